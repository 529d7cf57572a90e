#include "methods/iterated_simplex/pcsp_reduction.hpp"

#include <algorithm>
#include <cmath>

#include "lowering/pairwise.hpp"

namespace myrmex::core {
namespace {

/// The cost of violating the arc. Infinite if its finite costs are all 0, so that it must hold.
double violation_weight(const std::vector<double>& matrix) {
  double dearest = 0;
  for (const double cost : matrix) {
    dearest = std::isfinite(cost) ? std::max(dearest, cost) : dearest;
  }
  return dearest > 0 ? dearest : std::numeric_limits<double>::infinity();
}

class Reducer {
 public:
  Reducer(const FlatModel& flat, const PairwiseCosts& costs, bool by_arcs)
      : flat_(flat), by_arcs_(by_arcs) {
    for (const auto& unary : costs.unary) {
      ExactRow one_value{{}, 1, 1};
      map_.encodings.push_back({VariableColumns::Kind::one_hot, program_.columns(),
                                static_cast<uint32_t>(unary.size())});
      for (const double cost : unary) {
        one_value.entries.push_back({add_column(cost), 1});
        program_.is_integer.back() = 1;
      }
      program_.rows.push_back(std::move(one_value));
    }
    map_.first_continuous = program_.columns();
    program_.constant = std::isfinite(costs.constant) ? costs.constant : 0;
    if (std::isinf(costs.constant)) {
      program_.rows.push_back({{}, 1});
    }
  }

  void add_arc(uint32_t i, uint32_t j, const std::vector<double>& matrix) {
    const double weight = violation_weight(matrix);
    const uint32_t z = add_column(weight);
    const uint32_t height = flat_.size(i);
    const uint32_t width = flat_.size(j);
    const auto x = [&](uint32_t index) {
      return index < height ? map_.encodings[i].first + index
                            : map_.encodings[j].first + index - height;
    };
    // For each value of either end: x <= its supports + z.
    std::vector<ExactRow> supported;
    std::vector<ExactRow> excluded;
    for (uint32_t index = 0; index < height + width; ++index) {
      supported.push_back({{{x(index), 1}, {z, -1}}, -kInfinity, 0});
      excluded.push_back({{{x(index), 1}}, -kInfinity, 1});
    }
    ExactRow one_element{{{z, 1}}, 1, 1};
    for (uint32_t entry = 0; entry < matrix.size(); ++entry) {
      const uint32_t k = entry / width;
      const uint32_t l = height + entry % width;
      if (matrix[entry] < weight) {
        const uint32_t y = by_arcs_ ? add_column(matrix[entry]) : 0;
        one_element.entries.push_back({y, 1});
        supported[k].entries.push_back({by_arcs_ ? y : x(l), -1});
        supported[l].entries.push_back({by_arcs_ ? y : x(k), -1});
      } else if (matrix[entry] > weight) {  // No weight can pay for a forbidden pair.
        excluded[k].entries.push_back({x(l), 1});
      }
    }
    auto& rows = program_.rows;
    rows.insert(rows.end(), by_arcs_ ? 1 : 0, one_element);
    rows.insert(rows.end(), supported.begin(), supported.end());
    std::copy_if(excluded.begin(), excluded.end(), std::back_inserter(rows),
                 [](const auto& row) { return row.entries.size() > 1; });
  }

  LoweredProgram take() {
    // Its costs and its constant are sums in doubles, of no more terms than this.
    const auto terms =
        static_cast<Real>(flat_.edges.size() + flat_.nogoods.size() + flat_.variables() + 2);
    Real size = std::isinf(flat_.constant) ? 0 : std::abs(flat_.constant);
    for (uint32_t variable = 0; variable < flat_.variables(); ++variable) {
      const Real least = flat_.least_unary_cost(variable);
      size += std::isinf(least) ? 0 : std::abs(least);
    }
    for (const Real cost : program_.costs) {
      size += std::abs(cost);
    }
    const bool is_exact = flat_.cost_scale == 1 && is_whole(flat_.constant) && size < kLargestWhole;
    program_.doubt = is_exact ? 0 : terms * kUlp * size;
    return {std::move(program_), std::move(map_)};
  }

 private:
  uint32_t add_column(double cost) {
    return program_.add_column(0, std::isfinite(cost) ? 1 : 0, std::isfinite(cost) ? cost : 0,
                               false);
  }

  const FlatModel& flat_;
  bool by_arcs_;
  ExactProgram program_;
  ColumnMap map_;
};

}  // namespace

LoweredProgram reduce_partial_csp(const FlatModel& flat, Reduction reduction, const Stop& stop) {
  const PairwiseCosts costs = merge_pairwise(flat, stop);
  const bool weighted_pairs =
      std::any_of(costs.matrices.begin(), costs.matrices.end(), [](const auto& arc) {
        const double weight = violation_weight(arc.second);
        return std::any_of(arc.second.begin(), arc.second.end(),
                           [&](double cost) { return cost > 0 && cost < weight; });
      });
  Reducer reducer(flat, costs, weighted_pairs || reduction == Reduction::arcs);
  for (const auto& [scope, matrix] : costs.matrices) {
    stop.throw_if_requested();
    reducer.add_arc(scope.first, scope.second, matrix);
  }
  return reducer.take();
}

}  // namespace myrmex::core
