#include "model/model.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace myrmex::core {

Domain Domain::of(std::vector<int64_t> values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  Domain domain(static_cast<uint32_t>(values.size()), values.front());
  if (domain.highest() != values.back()) {
    domain.listed_ = std::make_shared<std::vector<int64_t>>(std::move(values));
  }
  return domain;
}

std::optional<uint32_t> Domain::position_of(int64_t value) const {
  if (value < first_ || value > highest()) {
    return std::nullopt;
  }
  if (is_range()) {
    return static_cast<uint32_t>(value - first_);
  }
  const auto found = std::lower_bound(listed_->begin(), listed_->end(), value);
  return *found == value ? std::optional(static_cast<uint32_t>(found - listed_->begin()))
                         : std::nullopt;
}

bool Domain::operator==(const Domain& other) const {
  return first_ == other.first_ && size_ == other.size_ &&
         (listed_ == other.listed_ || (listed_ && other.listed_ && *listed_ == *other.listed_));
}

Cost Relation::highest_soft_cost() const {
  const auto soft = [](Cost cost) { return cost == kForbidden ? 0 : cost; };
  Cost highest = std::max(soft(default_cost), costs.empty() ? soft(listed_cost) : 0);
  for (const Cost cost : costs) {
    highest = std::max(highest, soft(cost));
  }
  return highest;
}

std::pair<Real, Real> Cardinality::true_pairs_allowed() const {
  const bool counts_true = kind == Kind::at_least_true || kind == Kind::at_most_true;
  const Real bound = counts_true ? count : static_cast<Real>(pairs.size()) - count;
  return kind == Kind::at_least_true || kind == Kind::at_most_false ? std::pair(bound, kInfinity)
                                                                    : std::pair(-kInfinity, bound);
}

std::string Model::name_of(uint32_t variable) const {
  const std::string& name = variables[variable].name;
  return name.empty() ? fmt::format("x{}", variable) : name;
}

std::shared_ptr<const Relation> differing_pairs(uint32_t size) {
  Relation relation{.arity = 2};
  for (uint32_t position = 0; position < size; ++position) {
    relation.tuples.insert(relation.tuples.end(), {position, position});
  }
  return std::make_shared<Relation>(std::move(relation));
}

}  // namespace myrmex::core
