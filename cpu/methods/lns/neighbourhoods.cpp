#include "methods/lns/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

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
    for (int sample = 0; sample < 3; ++sample) {
      uint32_t& other =
          frontier[next + random_.below(std::min<size_t>(frontier.size() - next, 64))];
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
  const size_t stride =
      random_.below(2) == 0 ? variables : variables / (2 + random_.below(size_t{4})) + 1;
  for (size_t variable = 0; variable < variables; ++variable) {
    order[variable] = kind == kStretch
                          ? static_cast<double>((variable + start) % variables % stride)
                          : random_.unit();
  }
  return order;
}

std::vector<double> Neighbourhoods::ranks(Kind kind, const Surroundings& around) {
  const std::vector<double> order = variable_order(kind, around.centre);
  const bool from_root = random_.below(2) == 0;
  std::vector<double> rank(variable_of_.size());
  for (uint32_t column = 0; column < rank.size(); ++column) {
    const auto differs = [&](std::span<const double> point) {
      return std::abs(point[column] - around.centre[column]) > 1e-3;
    };
    rank[column] = std::min(order[variable_of_[column]], 1e9);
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
      rank[column] = (price + 1e-6) * ((kind == kCheapLinked ? 3 : 0.2) + rank[column]);
    }
  }
  return rank;
}

size_t Neighbourhoods::freed_at(double size) const {
  return std::min(integer_columns(),
                  static_cast<size_t>(size * static_cast<double>(integer_columns())) + 3);
}

Box Neighbourhoods::draw(Kind kind, double size, const Surroundings& around) {
  Box box = program_.box;
  if (variable_of_.empty()) {
    return box;
  }
  const std::vector<double> rank = ranks(kind, around);
  std::vector<uint32_t> order(rank.size());
  std::iota(order.begin(), order.end(), 0);
  const auto kept = order.begin() + static_cast<ptrdiff_t>(freed_at(size));
  std::nth_element(order.begin(), kept, order.end(), [&](uint32_t a, uint32_t b) {
    return std::pair(rank[a], a) < std::pair(rank[b], b);
  });
  for (const uint32_t column : std::span(kept, order.end())) {
    const double value = around.centre[column];
    if (!is_one_hot(column) || value < 1e-6) {  // A variable's own value stays possible.
      box.lower[column] = std::max(std::floor(value + 1e-6), box.lower[column]);
      box.upper[column] = std::min(std::ceil(value - 1e-6), box.upper[column]);
    }
  }
  return box;
}

}  // namespace myrmex::core
