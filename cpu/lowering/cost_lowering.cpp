#include "lowering/cost_lowering.hpp"

#include <cmath>

#include "kernels/common/binary_view.hpp"
#include "lowering/pairwise.hpp"
#include "lowering/view_block.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

/// Turns costs into the kernels' integers.
class CostRounder {
 public:
  CostRounder(const PairwiseCosts& costs, const FlatModel& flat) {
    std::vector<uint32_t> degrees(flat.variables(), 1);
    double total = 0;
    double sum = 0;
    double count = 0;
    const auto survey = [&](const std::vector<double>& entries) {
      double highest = 0;
      for (const double cost : entries) {
        const bool soft = cost > 0 && std::isfinite(cost);
        highest = soft ? std::max(highest, cost) : highest;
        sum += soft ? cost : 0;
        count += soft ? 1 : 0;
      }
      total += highest;
    };
    std::for_each(costs.unary.begin(), costs.unary.end(), survey);
    uint32_t degree = 1;
    for (const auto& [scope, matrix] : costs.matrices) {
      survey(matrix);
      degree = std::max({degree, ++degrees[scope.first], ++degrees[scope.second]});
    }
    constexpr double kMostSum = 0x1p30;  // Of the costs at one variable. It leaves a bit to spare.
    constexpr double kScaleOfReals = 1e6;  // Keeps six decimals of costs that no scale makes whole.
    const double room = std::floor(kMostSum / degree);
    const double wanted =
        flat.cost_scale > 0 ? static_cast<double>(flat.cost_scale) : kScaleOfReals;
    factor_ = total > 0 ? std::min(wanted, room / total) : 1;
    forbidden_ = static_cast<uint32_t>(total * factor_) + 1;
    typical_ = count > 0 ? (*this)(sum / count) : 1;
  }

  uint32_t operator()(double cost) const {
    return std::isinf(cost) ? forbidden_
           : cost > 0       ? std::max(static_cast<uint32_t>(std::lround(cost * factor_)), 1U)
                            : 0;
  }
  [[nodiscard]] uint32_t typical() const { return typical_; }

 private:
  double factor_;
  uint32_t forbidden_;
  uint32_t typical_;
};

}  // namespace

Block lower_to_costs(const FlatModel& flat, const Stop& stop) {
  const PairwiseCosts costs = merge_pairwise(flat, stop);
  const CostRounder rounded(costs, flat);
  constexpr size_t kPadding = 32;  // The last row is loaded as a whole word of lanes.
  size_t words = flat.values() + kPadding;
  for (const auto& [scope, matrix] : costs.matrices) {
    words += 2 * matrix.size();
  }
  require_view_fits(words * sizeof(uint32_t));
  const BinaryHeader shape{.variables = flat.variables(),
                           .edge_capacity = static_cast<uint32_t>(costs.matrices.size()),
                           .row_words = static_cast<uint32_t>(words),
                           .values = static_cast<uint32_t>(flat.values()),
                           .largest_domain = flat.largest_domain(),
                           .typical_cost = rounded.typical()};
  Block block(BinaryDraft::bytes_for(shape));
  const BinaryDraft draft(shape, Arena(block.data()));
  uint32_t* cell = draft.rows;
  for (uint32_t variable = 0; variable < flat.variables(); ++variable) {
    draft.first_value[variable] = static_cast<uint32_t>(cell - draft.rows);
    cell =
        std::transform(costs.unary[variable].begin(), costs.unary[variable].end(), cell, rounded);
  }
  draft.first_value[flat.variables()] = shape.values;
  Edge* edge = draft.edges;
  StopPoller poller(stop);
  for (const auto& [scope, matrix] : costs.matrices) {
    poller.tick(4 * matrix.size());
    *edge++ = {scope.first, scope.second};
    const uint32_t columns = flat.size(scope.second);
    for (uint32_t column = 0; column < columns; ++column) {
      for (size_t entry = column; entry < matrix.size(); entry += columns) {
        *cell++ = rounded(matrix[entry]);
      }
    }
    cell = std::transform(matrix.begin(), matrix.end(), cell, rounded);
  }
  MYRMEX_ASSERT(cell + kPadding == draft.rows + words);
  std::fill_n(cell, kPadding, 0);
  draft.link_arcs(shape.edge_capacity);
  return block;
}

}  // namespace myrmex::core
