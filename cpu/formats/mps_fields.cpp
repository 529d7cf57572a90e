#include "formats/mps_fields.hpp"

#include <algorithm>
#include <array>

namespace myrmex::core {
namespace {

bool is_mps_blank(char letter) { return letter == ' ' || letter == '\t'; }

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

}  // namespace

void split_at_blanks(std::string_view line, MpsFields& fields) {
  fields.clear();
  const char* const end = line.data() + line.size();
  for (const char* first = line.data(); (first = std::find_if_not(first, end, is_mps_blank)) != end;
       first += fields.back().size()) {
    fields.emplace_back(first, std::find_if(first, end, is_mps_blank));
  }
}

bool split_at_fixed_columns(std::string_view line, MpsFields& fields) {
  // A field lies between two of these. Beyond the last, punched cards had their number.
  constexpr std::array<size_t, 7> kGaps = {0, 3, 13, 23, 38, 48, 71};
  fields.clear();
  for (size_t gap = 0; gap < kGaps.size() && kGaps[gap] < line.size(); ++gap) {
    if (!is_mps_blank(line[kGaps[gap]])) {
      return fields.size() > 2 && fields.back().starts_with('$');
    }
    const size_t start = kGaps[gap] + 1;
    const size_t end = gap + 1 < kGaps.size() ? kGaps[gap + 1] : start;
    if (const auto field = trimmed(line.substr(start, end - start)); !field.empty()) {
      fields.push_back(field);
    }
  }
  return true;
}

}  // namespace myrmex::core
