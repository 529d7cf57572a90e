#include "engines/mip/thinning.hpp"

#include <algorithm>

namespace myrmex::core {

Thinning::Thinning(const LinearProgram& program, BoundPropagator& propagator)
    : program_(program), propagator_(propagator) {
  size_t covered = 0;
  for (const LinearRow& row : program.rows) {
    if (is_choice_row(row, program.box) &&
        std::none_of(row.entries.begin(), row.entries.end(), [&](const LinearEntry& entry) {
          return program.is_integer[entry.column] != 0;
        })) {
      choices_.push_back(&row);
      covered += row.entries.size();
    }
  }
  if (2 * covered < program.columns()) {  // Too little to gain for what may be lost.
    choices_.clear();
  }
}

std::vector<uint8_t> Thinning::tied_to_free_integers(const Box& box) const {
  std::vector<uint8_t> tied(program_.columns());
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    if (program_.is_integer[column] != 0 && !box.is_fixed(column)) {
      for (const uint32_t row : propagator_.rows_of(column)) {
        if (const auto& entries = program_.rows[row].entries; entries.size() == 2) {
          tied[entries[0].column] = tied[entries[1].column] = 1;
        }
      }
    }
  }
  return tied;
}

bool Thinning::narrow(Box& box, const Rules& rules) {
  constexpr double kInUse = 1e-9;  // Less is an LP's way of writing 0.
  if (choices_.empty()) {
    return true;
  }
  if (!propagator_.propagate_all(box)) {
    return false;
  }
  const std::vector<uint8_t> tied = tied_to_free_integers(box);
  std::vector<std::pair<double, uint32_t>> sources;
  for (const LinearRow* row : choices_) {
    sources.clear();
    size_t in_use = 0;
    for (const auto& [column, coefficient] : row->entries) {
      const bool used =
          box.lower[column] > 0 || (!rules.centre.empty() && rules.centre[column] > kInUse);
      if (box.upper[column] > 0) {
        sources.emplace_back(used ? -kLpInfinity : rules.prices[column] / coefficient, column);
        in_use += used ? 1 : 0;
      }
    }
    std::sort(sources.begin(), sources.end());
    const auto end_after = [&](size_t count) {
      return sources.begin() +
             static_cast<ptrdiff_t>(std::min(std::max(count, in_use), sources.size()));
    };
    const bool idle = std::none_of(sources.begin(), end_after(rules.kept),
                                   [&](const auto& source) { return tied[source.second] != 0; });
    std::for_each(end_after(idle ? rules.kept_when_idle : rules.kept), sources.end(),
                  [&](const auto& source) { box.fix(source.second, 0); });
  }
  return true;
}

}  // namespace myrmex::core
