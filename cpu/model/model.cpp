#include "model/model.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace myrmex {

std::optional<uint32_t> Domain::position_of(int64_t value) const {
  const uint64_t offset = static_cast<uint64_t>(value) - static_cast<uint64_t>(first_);
  return value >= first_ && offset < size_ ? std::optional(static_cast<uint32_t>(offset))
                                           : std::nullopt;
}

bool Relation::is_hard() const {
  const auto hard = [](Cost cost) { return cost == 0 || cost == kForbidden; };
  return hard(default_cost) &&
         (costs.empty() ? hard(listed_cost) : std::all_of(costs.begin(), costs.end(), hard));
}

std::string Model::name_of(uint32_t variable) const {
  const std::string& name = variables[variable].name;
  return name.empty() ? fmt::format("x{}", variable) : name;
}

}  // namespace myrmex
