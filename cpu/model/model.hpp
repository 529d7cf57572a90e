// The one description of a problem. It knows no solver and no file format, and is never changed
// once built, so any number of threads may read it.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace myrmex {

using Cost = int64_t;
/// The cost of a tuple that no solution may take.
constexpr Cost kForbidden = std::numeric_limits<Cost>::max();

/// For each variable, the position of its value in its domain.
using Assignment = std::vector<uint32_t>;

/// The integers that a variable can take, in ascending order.
class Domain {
 public:
  explicit Domain(uint32_t size, int64_t first = 0) : first_(first), size_(size) {}

  [[nodiscard]] uint32_t size() const { return size_; }
  [[nodiscard]] int64_t value(uint32_t position) const { return first_ + position; }
  [[nodiscard]] std::optional<uint32_t> position_of(int64_t value) const;

 private:
  int64_t first_;
  uint32_t size_;
};

struct Variable {
  Domain domain;
  std::string name = {};  ///< Empty where the file has none.
};

/// Costs of tuples of value positions. Of a tuple that is listed twice, the last entry counts.
struct Relation {
  uint32_t arity = 0;
  std::vector<uint32_t> tuples = {};  ///< One after the other, `arity` positions each.
  std::vector<Cost> costs = {};       ///< One per tuple, or none if all cost `listed_cost`.
  Cost listed_cost = kForbidden;
  Cost default_cost = 0;

  [[nodiscard]] size_t size() const { return arity == 0 ? costs.size() : tuples.size() / arity; }
  [[nodiscard]] std::span<const uint32_t> tuple(size_t index) const {
    return {tuples.data() + index * arity, arity};
  }
  [[nodiscard]] Cost cost(size_t index) const { return costs.empty() ? listed_cost : costs[index]; }
  /// Whether every cost is 0 or forbidden.
  [[nodiscard]] bool is_hard() const;
};

/// A relation laid over variables. A variable may occur in the scope more than once.
struct Table {
  std::vector<uint32_t> scope;
  std::shared_ptr<const Relation> relation;
};

/// The sum of the tables' costs, to be minimised.
struct Objective {
  Cost top = kForbidden;  ///< A total of this or more is forbidden.
};

struct Model {
  std::vector<Variable> variables;
  std::vector<Table> tables;
  std::optional<Objective> objective;

  [[nodiscard]] uint32_t variable_count() const { return static_cast<uint32_t>(variables.size()); }
  [[nodiscard]] uint32_t domain_size(uint32_t variable) const {
    return variables[variable].domain.size();
  }
  /// The file's name for the variable, or x0, x1, ...
  [[nodiscard]] std::string name_of(uint32_t variable) const;
};

}  // namespace myrmex
