#pragma once

#include <array>

#include "engines/cp/audit_schedule.hpp"
#include "kernels/common/binary_view.hpp"
#include "model/model.hpp"

namespace myrmex::core {

/// dom/wdeg for a network of at most 256 variables, with at most 32 values each. The view must
/// outlive it. Weights survive backtracking.
class DenseWeights {
 public:
  explicit DenseWeights(const BinaryView& view) : view_(view), weights_(view.shape.edges, 1) {}

  /// Takes a bit for each undecided variable. Nothing if no constraint joins two of them.
  std::optional<uint32_t> choose(std::span<const uint64_t> undecided, const uint8_t* sizes);
  /// The constraint on this arc of the variable has emptied a domain.
  void blame(uint32_t variable, const Arc& arc);

 private:
  void count_only(std::span<const uint64_t> variables);
  void audit() const;
  [[nodiscard]] uint64_t is_counted(uint32_t variable) const {
    return counted_[variable / 64] >> (variable % 64) & 1U;
  }

  const BinaryView& view_;
  std::vector<uint64_t> weights_;
  std::array<uint64_t, 256> degrees_{};  ///< Of the constraints to the counted variables.
  std::array<uint64_t, 4> counted_{};
  AuditSchedule audits_;
};

}  // namespace myrmex::core
