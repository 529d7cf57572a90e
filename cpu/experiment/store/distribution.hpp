#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace myrmex::core {

/// The costs of runs, in memory that does not grow with their number. A run that gave up is
/// censored: its true cost is only known to be higher. Costs keep 12 significant bits, so whole
/// numbers up to 4,096 are exact and others are within 0.02%.
class CostDistribution {
 public:
  void add(double cost, bool censored);

  struct Step {
    double cost;
    double finished;  ///< The share of runs that end at this cost or sooner.
  };
  /// The Kaplan-Meier estimate.
  [[nodiscard]] std::vector<Step> curve() const;

  /// The least cost at which this share of runs has ended. Nothing if too many gave up before.
  [[nodiscard]] std::optional<double> quantile(double share) const;

 private:
  struct Bin {
    float cost;
    uint32_t finished;
    uint32_t censored;
  };

  void merge_bins() const;

  mutable std::vector<Bin> bins_;
  mutable size_t merged_ = 0;  ///< The bins before this one are sorted and distinct.
};

}  // namespace myrmex::core
