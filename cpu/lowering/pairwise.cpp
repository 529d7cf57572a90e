#include "lowering/pairwise.hpp"

#include <algorithm>

#include "lowering/view_block.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

double as_double(Cost cost) { return cost == kForbidden ? kNever : static_cast<double>(cost); }

}  // namespace

std::optional<std::string> why_not_pairwise(const FlatModel& flat) {
  if (!flat.continuous.empty()) {
    return "it has continuous variables";
  }
  for (const FlatRow& row : flat.rows) {
    if (row.summands.size() > 2) {
      return "a linear or counting constraint has " + std::to_string(row.summands.size()) +
             " variables";
    }
  }
  for (const Nogood& nogood : flat.nogoods) {
    const auto& literals = nogood.literals;
    if (std::any_of(literals.begin(), literals.end(), [&](const Literal& literal) {
          return literal.variable != literals.front().variable &&
                 literal.variable != literals.back().variable;
        })) {
      return "a clause or table has more than two variables";
    }
  }
  return std::nullopt;
}

PairwiseCosts merge_pairwise(const FlatModel& flat, const Stop& stop) {
  StopPoller poller(stop);
  PairwiseCosts merged{{}, {}, static_cast<double>(flat.constant)};
  size_t entries = flat.values();
  require_view_fits(entries * sizeof(double));
  for (uint32_t variable = 0; variable < flat.variables(); ++variable) {
    const Real least = flat.least_unary_cost(variable);
    merged.constant += static_cast<double>(least);
    auto& costs = merged.unary.emplace_back(flat.size(variable), kNever);
    for (uint32_t position = 0; position < costs.size() && least < kInfinity; ++position) {
      poller.tick(4);
      costs[position] = static_cast<double>(flat.unary_cost(variable, position) - least);
    }
  }
  const auto matrix_of = [&](uint32_t low, uint32_t high) {
    MYRMEX_ASSERT(low < high);
    auto& matrix = merged.matrices[{low, high}];
    if (matrix.empty()) {
      entries += size_t{flat.size(low)} * flat.size(high);
      require_view_fits(entries * sizeof(double));
      matrix.resize(size_t{flat.size(low)} * flat.size(high));
    }
    poller.tick(64);
    return matrix.data();
  };
  const auto add = [&](uint32_t low, uint32_t high, const auto& cost_at) {
    double* entry = matrix_of(low, high);
    for (uint32_t a = 0; a < flat.size(low); ++a) {
      poller.tick(flat.size(high));
      for (uint32_t b = 0; b < flat.size(high); ++b) {
        *entry++ += cost_at(a, b);
      }
    }
  };
  for (const CostEdge& edge : flat.edges) {
    const bool turned = edge.first > edge.second;
    add(std::min(edge.first, edge.second), std::max(edge.first, edge.second),
        [&](uint32_t a, uint32_t b) {
          return as_double(turned ? edge.matrix->at(b, a) : edge.matrix->at(a, b));
        });
  }
  for (const Nogood& nogood : flat.nogoods) {
    const auto& literals = nogood.literals;
    const uint32_t low = literals.front().variable;
    add(low, literals.back().variable, [&](uint32_t a, uint32_t b) {
      const bool holds = std::all_of(literals.begin(), literals.end(), [&](const Literal& literal) {
        return literal.holds(literal.variable == low ? a : b);
      });
      return holds ? as_double(nogood.cost) : 0;
    });
  }
  for (const FlatRow& row : flat.rows) {
    const auto part = [&](size_t index, uint32_t position) {
      return row.summands[index].at(flat.domains[row.summands[index].variable], position);
    };
    const auto cost_of = [&](Real sum) {
      return sum - row.lower >= -kTolerance && row.upper - sum >= -kTolerance ? 0 : kNever;
    };
    const uint32_t low = row.summands.front().variable;
    if (row.summands.size() == 2) {
      add(low, row.summands[1].variable,
          [&](uint32_t a, uint32_t b) { return cost_of(part(0, a) + part(1, b)); });
    }
    for (uint32_t a = 0; row.summands.size() == 1 && a < flat.size(low); ++a) {
      merged.unary[low][a] += cost_of(part(0, a));
    }
  }
  return merged;
}

}  // namespace myrmex::core
