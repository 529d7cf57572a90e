#include "engines/cp/cost_bound.hpp"

#include <algorithm>
#include <cmath>

#include "support/assert.hpp"

namespace myrmex::core {

CostBound::CostBound(const FlatModel& flat, BitDomains& domains, StopPoller& poller)
    : flat_(flat),
      domains_(domains),
      poller_(poller),
      least_(flat.variables()),
      highest_(flat.variables()),
      stale_(flat.variables()),
      arcs_(flat.variables()),
      nogoods_of_(flat.variables()),
      undecided_in_(flat.nogoods.size()),
      value_of_(flat.variables(), kUndecided) {
  for (const CostEdge& edge : flat.edges) {
    if (edge.matrix->soft > 0) {
      arcs_[edge.first].push_back({edge.second, soft_part(*edge.matrix, false)});
      arcs_[edge.second].push_back({edge.first, soft_part(*edge.matrix, true)});
    }
  }
  for (uint32_t index = 0; index < flat.nogoods.size(); ++index) {
    poller_.tick(8);
    for (const Literal& literal : flat.nogoods[index].literals) {
      auto& list = nogoods_of_[literal.variable];
      if (flat.nogoods[index].cost != kForbidden && (list.empty() || list.back() != index)) {
        list.push_back(index);
        ++undecided_in_[index];
      }
    }
  }
  for (uint32_t variable = 0; variable < flat.variables(); ++variable) {
    first_cost_.push_back(costs_.size());
    bool priced = degree(variable) > 0;
    for (uint32_t value = 0; value < flat.size(variable); ++value) {
      poller_.tick(4);
      const Real cost = flat.unary_cost(variable, value);
      costs_.push_back(cost < kInfinity ? scaled(cost) : 0);
      priced |= costs_.back() != 0;
      if (cost == kInfinity) {
        domains_.remove(variable, value);
      }
    }
    if (priced) {
      priced_.push_back(variable);
    }
    stale_.push(variable);
  }
}

Cost CostBound::scaled(Real cost) const {
  return cost == 0 ? 0 : std::llround(cost * flat_.cost_scale);
}

const Cost* CostBound::soft_part(const CostMatrix& matrix, bool turned) {
  auto& part = soft_parts_[{&matrix, turned}];
  if (part.empty()) {
    part.resize(matrix.costs.size());
    poller_.tick(4 * part.size());
    const size_t rows = part.size() / matrix.columns;
    const auto scale = static_cast<Cost>(flat_.cost_scale);
    for (size_t entry = 0; entry < part.size(); ++entry) {
      const size_t place = turned ? entry % matrix.columns * rows + entry / matrix.columns : entry;
      part[place] = matrix.costs[entry] == kForbidden ? 0 : matrix.costs[entry] * scale;
    }
  }
  return part.data();
}

void CostBound::note_decided(uint32_t variable) {
  MYRMEX_ASSERT(domains_.size(variable) == 1);
  if (value_of_[variable] == kUndecided && degree(variable) > 0) {
    value_of_[variable] = domains_.first(variable);
    decided_.push_back(variable);
    project(variable, 1);
  }
}

void CostBound::restore() {
  MYRMEX_ASSERT(!marks_.empty() && marks_.back() <= decided_.size());
  for (; decided_.size() > marks_.back(); decided_.pop_back()) {
    project(decided_.back(), -1);
    value_of_[decided_.back()] = kUndecided;
  }
  marks_.pop_back();
}

void CostBound::project(uint32_t variable, Cost sign) {
  for (const SoftArc& arc : arcs_[variable]) {
    if (value_of_[arc.neighbour] == kUndecided) {
      const size_t size = flat_.size(arc.neighbour);
      const Cost* row = arc.rows + value_of_[variable] * size;
      Cost* costs = &costs_[first_cost_[arc.neighbour]];
      for (size_t value = 0; value < size; ++value) {
        costs[value] += sign > 0 ? row[value] : -row[value];
      }
      stale_.push(arc.neighbour);
    }
  }
  for (const uint32_t index : nogoods_of_[variable]) {
    if ((sign > 0 ? --undecided_in_[index] : undecided_in_[index]++) == 1) {
      project(flat_.nogoods[index], sign);
    }
  }
}

void CostBound::project(const Nogood& nogood, Cost sign) {
  const Literal* open = nogood.literals.data();  // The literals of the one undecided variable.
  size_t open_count = 0;
  for (const Literal& literal : nogood.literals) {
    if (value_of_[literal.variable] == kUndecided) {
      open = open_count++ == 0 ? &literal : open;
    } else if (!literal.holds(value_of_[literal.variable])) {
      return;
    }
  }
  MYRMEX_ASSERT(open_count > 0 && open[open_count - 1].variable == open->variable);
  const Cost amount = sign * nogood.cost * static_cast<Cost>(flat_.cost_scale);
  Cost* costs = &costs_[first_cost_[open->variable]];
  if (open->equal) {
    costs[open->position] += amount;
  } else {  // Adding to all values and taking it back from the spared ones could overflow.
    const Literal* spared = open;
    for (uint32_t value = 0; value < flat_.size(open->variable); ++value) {
      if (spared != open + open_count && spared->position == value) {
        ++spared;
      } else {
        costs[value] += amount;
      }
    }
  }
  stale_.push(open->variable);
}

bool CostBound::prune(Cost most) {
  if (priced_.empty()) {
    return most >= 0;
  }
  // Until all are updated, a cost that has moved to another variable may count twice.
  __int128_t bound = bound_;
  while (!stale_.empty()) {
    const uint32_t variable = stale_.pop();
    const Cost* costs = &costs_[first_cost_[variable]];
    Cost least = kForbidden;
    Cost highest = -kForbidden;
    domains_.for_each_value(variable, [&](uint32_t value) {
      least = std::min(least, costs[value]);
      highest = std::max(highest, costs[value]);
    });
    bound += __int128_t{least} - least_[variable];
    least_[variable] = least;
    highest_[variable] = highest;
  }
  bound_ = static_cast<Cost>(bound);
  if (audits_.is_due()) {
    audit();
  }
  if (bound_ > most || most == kNoLimit) {
    return bound_ <= most;
  }
  poller_.tick(priced_.size());
  for (const uint32_t variable : priced_) {
    const Cost others = bound_ - least_[variable];
    if (others + highest_[variable] > most) {
      domains_.for_each_value(variable, [&](uint32_t value) {
        if (others + costs_[first_cost_[variable] + value] > most) {
          domains_.remove(variable, value);
        }
      });
    }
  }
  return true;
}

/// A constraint's costs lie on the variable that was decided last, or is the only one undecided.
std::vector<Cost> CostBound::costs_from_scratch() const {
  std::vector<uint32_t> turn(flat_.variables(), kUndecided);
  for (uint32_t index = 0; index < decided_.size(); ++index) {
    turn[decided_[index]] = index;
  }
  std::vector<Cost> costs;
  costs.reserve(costs_.size());
  for (uint32_t variable = 0; variable < flat_.variables(); ++variable) {
    for (uint32_t value = 0; value < flat_.size(variable); ++value) {
      const Real cost = flat_.unary_cost(variable, value);
      costs.push_back(cost < kInfinity ? scaled(cost) : 0);
    }
  }
  const auto charge = [&](uint32_t variable, const auto& cost_of) {
    for (uint32_t value = 0; value < flat_.size(variable); ++value) {
      const Cost cost = cost_of(value);
      costs[first_cost_[variable] + value] +=
          cost == kForbidden ? 0 : cost * static_cast<Cost>(flat_.cost_scale);
    }
  };
  for (const CostEdge& edge : flat_.edges) {
    if (turn[edge.first] < turn[edge.second]) {
      charge(edge.second,
             [&](uint32_t value) { return edge.matrix->at(value_of_[edge.first], value); });
    } else if (turn[edge.second] < turn[edge.first]) {
      charge(edge.first,
             [&](uint32_t value) { return edge.matrix->at(value, value_of_[edge.second]); });
    }
  }
  for (const Nogood& nogood : flat_.nogoods) {
    const auto& literals = nogood.literals;
    const uint32_t last =
        std::max_element(literals.begin(), literals.end(), [&](const Literal& a, const Literal& b) {
          return turn[a.variable] < turn[b.variable];
        })->variable;
    charge(last, [&](uint32_t value) {
      const auto holds = [&](const Literal& literal) {
        const uint32_t actual = literal.variable == last ? value : value_of_[literal.variable];
        return actual != kUndecided && literal.holds(actual);
      };
      return std::all_of(literals.begin(), literals.end(), holds) ? nogood.cost : 0;
    });
  }
  return costs;
}

void CostBound::audit() const {
  MYRMEX_ASSERT(costs_ == costs_from_scratch());
  Cost bound = 0;
  for (uint32_t variable = 0; variable < flat_.variables(); ++variable) {
    MYRMEX_ASSERT(degree(variable) == 0 ||
                  value_of_[variable] ==
                      (domains_.size(variable) == 1 ? domains_.first(variable) : kUndecided));
    bound += costs_[first_cost_[variable] + cheapest_value(variable)];
  }
  MYRMEX_ASSERT(bound_ == bound);
}

uint32_t CostBound::cheapest_value(uint32_t variable) const {
  std::pair<Cost, uint32_t> best{kNoLimit, kUndecided};
  domains_.for_each_value(variable, [&](uint32_t value) {
    best = std::min(best, {costs_[first_cost_[variable] + value], value});
  });
  return best.second;
}

}  // namespace myrmex::core
