#include "lowering/flat_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/limits.hpp"

namespace myrmex::core {

Real Summand::amount_for(uint32_t position) const {
  const auto found = std::lower_bound(
      amounts.begin(), amounts.end(), position,
      [](const Amount& entry, uint32_t wanted) { return entry.position < wanted; });
  return found != amounts.end() && found->position == position ? found->amount : 0;
}

Real FlatModel::least_unary_cost(uint32_t variable) const {
  Real least = std::min(unary_cost(variable, 0), unary_cost(variable, size(variable) - 1));
  // Between the listed values the cost is linear, so their neighbours are the other candidates.
  for (const auto& entry : unary[variable].amounts) {
    for (const uint32_t position : {entry.position - 1, entry.position, entry.position + 1}) {
      least = position < size(variable) ? std::min(least, unary_cost(variable, position)) : least;
    }
  }
  return least;
}

uint32_t FlatModel::largest_domain() const {
  uint32_t largest = 0;
  for (const Domain& domain : domains) {
    largest = std::max(largest, domain.size());
  }
  return largest;
}

size_t FlatModel::values() const {
  size_t sum = 0;
  for (const Domain& domain : domains) {
    sum += domain.size();
  }
  return sum;
}

Assignment FlatModel::with_selectors(Assignment assignment, std::span<const double> reals) const {
  assignment.resize(variables());
  for (size_t index = 0; index < edges.size();) {
    const uint32_t selector = edges[index].first;
    if (selector < model_variables) {
      ++index;
      continue;
    }
    std::vector<uint32_t> mismatches(size(selector));
    for (; index < edges.size() && edges[index].first == selector; ++index) {
      for (uint32_t tuple = 0; tuple < size(selector); ++tuple) {
        mismatches[tuple] += edges[index].matrix->at(tuple, assignment[edges[index].second]) != 0;
      }
    }
    assignment[selector] = static_cast<uint32_t>(
        std::min_element(mismatches.begin(), mismatches.end()) - mismatches.begin());
  }
  const auto is_in_use = [&](AnyVariable member) {
    return member.continuous ? !reals.empty() && std::abs(reals[member.index]) > kTolerance
                             : domains[member.index].value(assignment[member.index]) != 0;
  };
  for (const auto& [members, first, count] : switch_groups) {
    std::fill_n(assignment.begin() + first, count, 0);
    if (const auto used = std::find_if(members.begin(), members.end(), is_in_use);
        used != members.end()) {
      assignment[first + std::min<size_t>(used - members.begin(), count - 1)] = 1;
    }
  }
  return assignment;
}

std::pair<Real, Real> FlatModel::discrete_bounds(const FlatRow& row) const {
  std::pair<Real, Real> bounds{row.lower, row.upper};
  for (const auto& [coefficient, variable] : row.continuous) {
    const Real at_lower = coefficient * continuous[variable].lower;
    const Real at_upper = coefficient * continuous[variable].upper;
    bounds.first -= std::max(at_lower, at_upper);
    bounds.second -= std::min(at_lower, at_upper);
  }
  return bounds;
}

FlatRow row_of(const Nogood& nogood) {
  FlatRow row{.summands = {}, .upper = -1, .whole = true};
  for (const Literal& literal : nogood.literals) {
    if (row.summands.empty() || row.summands.back().variable != literal.variable) {
      row.summands.push_back({literal.variable});
    }
    row.summands.back().amounts.push_back({literal.position, literal.equal ? 1.0L : -1.0L});
    row.upper += literal.equal ? 1 : 0;
  }
  return row;
}

std::optional<std::string> why_not_exact(const FlatModel& flat) {
  constexpr size_t kBytesPerValue = 32;  // An allowance for a search's costs and trail.
  if (!flat.continuous.empty()) {
    return "it has continuous variables or wide integers";
  }
  if (flat.largest_domain() > limits::kDomainSize ||
      flat.values() > limits::kViewBytes / kBytesPerValue) {
    return fmt::format("it has {} values, and {} in one domain", flat.values(),
                       flat.largest_domain());
  }
  if (flat.cost_scale == 0 || !std::all_of(flat.rows.begin(), flat.rows.end(),
                                           [](const FlatRow& row) { return row.whole; })) {
    return "it has coefficients with more than five decimals";
  }
  return std::nullopt;
}

}  // namespace myrmex::core
