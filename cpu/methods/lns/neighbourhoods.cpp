#include "methods/lns/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "lowering/lp_tolerances.hpp"
#include "support/assert.hpp"

namespace myrmex::core {

Neighbourhoods::Neighbourhoods(const LinearProgram& program,
                               std::span<const VariableColumns> encodings,
                               const BoundPropagator& columns, Random& random)
    : program_(program), encodings_(encodings), columns_(columns), random_(random) {
  for (uint32_t variable = 0; variable < encodings.size(); ++variable) {
    variable_of_.resize(variable_of_.size() + encodings[variable].count, variable);
  }
}

bool Neighbourhoods::is_one_hot(uint32_t column) const {
  return column < variable_of_.size() &&
         encodings_[variable_of_[column]].kind == VariableColumns::Kind::one_hot;
}

/// The order in which a walk along shared rows reaches the variables.
std::vector<double> Neighbourhoods::linked_order(std::span<const double> centre) {
  std::vector<double> order(encodings_.size(), kLpInfinity);
  std::vector<uint8_t> seen(program_.columns());
  std::vector<uint8_t> row_seen(program_.rows.size());
  std::vector<uint32_t> frontier;
  double time = 0;
  const auto reach = [&](uint32_t column) {
    if (column < variable_of_.size() && order[variable_of_[column]] == kLpInfinity) {
      order[variable_of_[column]] = time + random_.unit();
    }
    if (std::exchange(seen[column], 1) == 0) {
      const auto rows = columns_.rows_of(column);
      std::copy_if(rows.begin(), rows.end(), std::back_inserter(frontier),
                   [&](uint32_t row) { return std::exchange(row_seen[row], 1) == 0; });
    }
  };
  const uint32_t seed = random_.below(static_cast<uint32_t>(variable_of_.size()));
  reach(seed);
  for (size_t next = 0; next < frontier.size(); ++next, ++time) {
    // Of a few rows that wait, the shortest says most about what belongs together.
    constexpr int kSamples = 3;
    constexpr size_t kWindow = 64;  // From the front, so that the walk stays near its seed.
    for (int sample = 0; sample < kSamples; ++sample) {
      uint32_t& other =
          frontier[next + random_.below(std::min<size_t>(frontier.size() - next, kWindow))];
      if (sample == 0 ||
          program_.rows[other].entries.size() < program_.rows[frontier[next]].entries.size()) {
        std::swap(other, frontier[next]);
      }
    }
    for (const LinearEntry& entry : program_.rows[frontier[next]].entries) {
      // A variable is tied to others by the value that it has.
      if (!is_one_hot(entry.column) || centre[entry.column] != 0) {
        reach(entry.column);
      }
    }
  }
  return order;
}

std::vector<double> Neighbourhoods::variable_order(Kind kind, std::span<const double> centre) {
  if (kind == kLinked || kind == kCheapLinked) {
    return linked_order(centre);
  }
  const size_t variables = encodings_.size();
  std::vector<double> order(variables);
  const size_t start = random_.below(variables);
  constexpr size_t kStretchCounts = 4;  // One stretch, or 2 to 5, as in the rows of a matrix.
  const size_t stride =
      random_.below(2) == 0 ? variables : variables / (2 + random_.below(kStretchCounts)) + 1;
  for (size_t variable = 0; variable < variables; ++variable) {
    order[variable] = kind == kStretch
                          ? static_cast<double>((variable + start) % variables % stride)
                          : random_.unit();
  }
  return order;
}

std::vector<double> Neighbourhoods::ranks(Kind kind, const Surroundings& around) {
  constexpr double kDifferent = 1e-3;  // Well above an LP's errors.
  constexpr double kUnreached = 1e9;   // Last in the order, but finite, so that prices still count.
  constexpr double kLeastPrice = 1e-6;  // So that the order still ranks the columns that are free.
  // The larger the offset, the more the price counts beside the order.
  constexpr double kLinkedOffset = 3;
  constexpr double kRandomOffset = 0.2;
  const std::vector<double> order = variable_order(kind, around.centre);
  const bool from_root = random_.below(2) == 0;
  std::vector<double> rank(variable_of_.size());
  for (uint32_t column = 0; column < rank.size(); ++column) {
    const auto differs = [&](std::span<const double> point) {
      return std::abs(point[column] - around.centre[column]) > kDifferent;
    };
    rank[column] = std::min(order[variable_of_[column]], kUnreached);
    if (kind == kCrossover) {
      rank[column] -= differs(around.other) ? 1 : 0;
    } else if (kind == kRelaxed) {
      rank[column] -= differs(from_root ? around.relaxed->root : around.relaxed->latest) ? 1 : 0;
    } else if (kind > kRelaxed && is_one_hot(column) && around.centre[column] > 0) {
      rank[column] = kLpInfinity;  // It stays possible anyway.
    } else if (kind > kRelaxed) {
      // What it would cost to move the column off its value, in the relaxation's eyes.
      const double price =
          differs(around.relaxed->root) ? 0 : std::abs(around.relaxed->reduced_costs[column]);
      rank[column] = (price + kLeastPrice) *
                     ((kind == kCheapLinked ? kLinkedOffset : kRandomOffset) + rank[column]);
    }
  }
  return rank;
}

size_t Neighbourhoods::freed_at(double size) const {
  constexpr size_t kAlwaysFreed = 3;  // With fewer, hardly any move is possible.
  return std::min(
      integer_columns(),
      static_cast<size_t>(size * static_cast<double>(integer_columns())) + kAlwaysFreed);
}

Box Neighbourhoods::draw(Kind kind, double size, const Surroundings& around) {
  Box box = program_.box;
  if (variable_of_.empty()) {
    return box;
  }
  MYRMEX_ASSERT(around.centre.size() >= integer_columns());
  MYRMEX_ASSERT(kind != kCrossover || around.other.size() >= integer_columns());
  MYRMEX_ASSERT(kind < kRelaxed || around.relaxed != nullptr);
  const std::vector<double> rank = ranks(kind, around);
  std::vector<uint32_t> order(rank.size());
  std::iota(order.begin(), order.end(), 0);
  const auto kept = order.begin() + static_cast<ptrdiff_t>(freed_at(size));
  std::nth_element(order.begin(), kept, order.end(), [&](uint32_t a, uint32_t b) {
    return std::pair(rank[a], a) < std::pair(rank[b], b);
  });
  for (const uint32_t column : std::span(kept, order.end())) {
    const double value = around.centre[column];
    if (!is_one_hot(column) ||
        value < lp::kIntegrality) {  // A variable's own value stays possible.
      box.lower[column] = std::max(std::floor(value + lp::kIntegrality), box.lower[column]);
      box.upper[column] = std::min(std::ceil(value - lp::kIntegrality), box.upper[column]);
    }
  }
  return box;
}

}  // namespace myrmex::core
