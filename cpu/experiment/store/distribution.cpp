#include "experiment/store/distribution.hpp"

#include <algorithm>
#include <bit>

namespace myrmex::core {

void CostDistribution::add(double cost, bool censored) {
  constexpr uint32_t kDropped = 1U << 12U;
  const auto bits = std::bit_cast<uint32_t>(static_cast<float>(cost));
  const auto rounded = std::bit_cast<float>((bits + kDropped / 2) / kDropped * kDropped);
  const auto sorted_end = bins_.begin() + static_cast<ptrdiff_t>(merged_);
  const auto known = std::partition_point(bins_.begin(), sorted_end,
                                          [&](const Bin& bin) { return bin.cost < rounded; });
  if (known != sorted_end && known->cost == rounded) {
    ++(censored ? known->censored : known->finished);
    return;
  }
  bins_.push_back({rounded, censored ? 0U : 1U, censored ? 1U : 0U});
  if (bins_.size() > merged_ + merged_ / 2 + 64) {
    merge_bins();
  }
}

void CostDistribution::merge_bins() const {
  if (merged_ == bins_.size()) {
    return;
  }
  const auto cheaper = [](const Bin& a, const Bin& b) { return a.cost < b.cost; };
  const auto middle = bins_.begin() + static_cast<ptrdiff_t>(merged_);
  std::sort(middle, bins_.end(), cheaper);
  std::inplace_merge(bins_.begin(), middle, bins_.end(), cheaper);
  merged_ = 0;
  for (const Bin& bin : bins_) {
    if (merged_ > 0 && bins_[merged_ - 1].cost == bin.cost) {
      bins_[merged_ - 1].finished += bin.finished;
      bins_[merged_ - 1].censored += bin.censored;
    } else {
      bins_[merged_++] = bin;
    }
  }
  bins_.resize(merged_);
}

std::vector<CostDistribution::Step> CostDistribution::curve() const {
  merge_bins();
  double running = 0;
  for (const Bin& bin : bins_) {
    running += bin.finished + bin.censored;
  }
  std::vector<Step> steps;
  double survival = 1;
  for (const Bin& bin : bins_) {
    if (bin.finished > 0) {
      survival *= 1 - bin.finished / running;
      steps.push_back({bin.cost, 1 - survival});
    }
    running -= bin.finished + bin.censored;
  }
  return steps;
}

std::optional<double> CostDistribution::quantile(double share) const {
  constexpr double kRoundingError = 1e-11;
  for (const Step& step : curve()) {
    if (step.finished >= share - kRoundingError) {
      return step.cost;
    }
  }
  return std::nullopt;
}

}  // namespace myrmex::core
