#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/assert.hpp"

namespace myrmex::core {

/// Chooses among kinds of neighbourhood by their gain per unit of work, and sizes each so that
/// about half of its searches finish. Work is counted, not timed, so the choices can be repeated.
class NeighbourhoodBandit {
 public:
  NeighbourhoodBandit(size_t count, double first_size) : arms_(count, {first_size}) {}

  /// Among those for which `usable(arm)` holds. Arm 0 must always be.
  template <class Usable>
  size_t choose(const Usable& usable) {
    size_t best = 0;
    for (size_t arm = 1; arm < arms_.size(); ++arm) {
      if (!usable(arm)) {
        arms_[arm].charged = std::max(arms_[arm].charged, arms_[0].charged);
      } else if (arms_[arm].charged <= arms_[best].charged) {
        best = arm;
      }
    }
    return best;
  }

  /// The share of the variables to set free.
  [[nodiscard]] double size(size_t arm) const { return arms_[arm].size; }

  /// After a search of this kind. `finished` says that it saw the whole neighbourhood. `work` is in
  /// any unit that is the same for all kinds.
  void learn(size_t index, bool improved, bool finished, double work) {
    MYRMEX_ASSERT(index < arms_.size() && work >= 0);
    Arm& arm = arms_[index];
    arm.success += kLearningRate * ((improved ? 1 : 0) - arm.success);
    arm.charged += work / (kLeastSuccess + arm.success);
    const double factor = 1 + std::max(1 / std::sqrt(++arm.uses + 2.0), kLeastResizing);
    if (!improved || !finished) {
      arm.size = std::clamp(finished ? arm.size * factor : arm.size / factor, kLeastSize, 1.0);
    }
  }

 private:
  static constexpr double kFirstSuccess = 0.3;   ///< Hopeful, so that every kind gets some turns.
  static constexpr double kLearningRate = 0.2;   ///< About the last five searches count.
  static constexpr double kLeastSuccess = 0.05;  ///< No kind is starved: its luck may turn.
  static constexpr double kLeastResizing = 0.1;  ///< The right size drifts as the search goes on.
  static constexpr double kLeastSize = 1e-6;     ///< From 0, no factor would lead back.

  struct Arm {
    double size;
    double success = kFirstSuccess;
    double charged = 0;
    double uses = 0;
  };

  std::vector<Arm> arms_;
};

}  // namespace myrmex::core
