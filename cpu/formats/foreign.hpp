// Formats that are not read, but that users are likely to bring, so that a refusal can name them.
#pragma once

#include <optional>
#include <string_view>

namespace myrmex::core {

/// Each gives a phrase such as "the FlatZinc format". A suffix is in lower case, without its dot.
std::optional<std::string_view> foreign_format_by_suffix(std::string_view suffix);
std::optional<std::string_view> foreign_format_by_content(std::string_view text);

/// It shares its suffix with the CPLEX form, and its first words with OPB.
bool looks_like_lp_solve(std::string_view text);

}  // namespace myrmex::core
