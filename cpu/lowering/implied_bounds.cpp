#include "lowering/implied_bounds.hpp"

#include <cmath>
#include <utility>

namespace myrmex::core {
namespace {

/// Narrows the columns of sign * row <= limit. True if one became much narrower.
template <class Note>
bool narrow_by(const ExactRow& row, int sign, Real limit, ExactBox& box, const Note& note) {
  if (std::isinf(limit)) {
    return false;
  }
  const auto least_of = [&](const ExactEntry& entry) {
    return entry.coefficient == 0
               ? 0
               : sign * entry.coefficient *
                     (sign * entry.coefficient > 0 ? box.lower : box.upper)[entry.column];
  };
  Real least = 0;
  Real size = std::abs(limit);
  size_t unlimited = 0;
  for (const ExactEntry& entry : row.entries) {
    if (const Real own = least_of(entry); std::isfinite(own)) {
      least += own;
      size += std::abs(own);
    } else {
      ++unlimited;
    }
  }
  // Each number may be a double's rounding away from its decimal, and each addition rounds.
  const Real error = size * (0x1p-48L + 0x1p-63L * static_cast<Real>(row.entries.size()));
  bool narrowed = false;
  for (const ExactEntry& entry : row.entries) {
    const Real own = least_of(entry);
    if (entry.coefficient == 0 || unlimited > (std::isfinite(own) ? 0U : 1U)) {
      continue;
    }
    const Real room = limit - least + (std::isfinite(own) ? own : 0) + kTolerance + error;
    const Real bound = room / (sign * entry.coefficient);
    const bool is_upper = sign * entry.coefficient > 0;
    Real& old = (is_upper ? box.upper : box.lower)[entry.column];
    if (std::isfinite(bound) && (is_upper ? bound < old : bound > old)) {
      narrowed |= std::abs(old - bound) > 1 + std::abs(bound);
      old = bound;
      note(entry.column);
    }
  }
  return narrowed;
}

}  // namespace

ExactBox implied_box(std::span<const ExactRow> rows, ExactBox box,
                     const std::function<bool(const ExactBox&)>& is_enough, const Stop& stop,
                     const std::function<void(uint32_t row, uint32_t column)>& on_narrowed) {
  constexpr int kMostPasses = 1000;  // Two rows can narrow each other without end.
  StopPoller poller(stop);
  bool narrowed = true;
  for (int pass = 0; pass < kMostPasses && std::exchange(narrowed, false) && !is_enough(box);
       ++pass) {
    for (uint32_t index = 0; index < rows.size(); ++index) {
      const ExactRow& row = rows[index];
      const auto note = [&](uint32_t column) {
        if (on_narrowed) {
          on_narrowed(index, column);
        }
      };
      poller.tick(8 * row.entries.size());
      narrowed |= narrow_by(row, 1, row.upper, box, note);
      narrowed |= narrow_by(row, -1, -row.lower, box, note);
    }
  }
  return box;
}

}  // namespace myrmex::core
