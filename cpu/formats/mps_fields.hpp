// A line of an MPS file, cut into its fields.
#pragma once

#include <string_view>
#include <vector>

namespace myrmex::core {

using MpsFields = std::vector<std::string_view>;

/// Replaces `fields` with the words of the line.
void split_at_blanks(std::string_view line, MpsFields& fields);

/// Replaces `fields` with those of the fixed layout that are not empty, in which a name may contain
/// blanks. False if the line has text between two fields.
bool split_at_fixed_columns(std::string_view line, MpsFields& fields);

}  // namespace myrmex::core
