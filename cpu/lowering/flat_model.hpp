// The normal form from which the views of a general model are made. Whatever the file said, it
// has only four kinds of constraint: unary costs, cost matrices, nogoods and rows.
#pragma once

#include "model/model.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// "The variable has this value", or with `equal` false, "has another".
struct Literal {
  uint32_t variable;
  uint32_t position;
  bool equal = true;

  [[nodiscard]] bool holds(uint32_t actual) const { return (actual == position) == equal; }
  auto operator<=>(const Literal&) const = default;  // NOLINT(modernize-use-nullptr): false alarm
};

/// Costs this much if all its literals hold. They are sorted, and none implies or contradicts
/// another.
struct Nogood {
  std::vector<Literal> literals;
  Cost cost = kForbidden;
};

struct CostMatrix {
  uint32_t columns = 0;
  std::vector<Cost> costs;
  size_t forbidden = 0;  ///< Entries that are.
  size_t soft = 0;       ///< Entries that are positive and not forbidden.

  [[nodiscard]] Cost at(uint32_t row, uint32_t column) const {
    return costs[size_t{row} * columns + column];
  }
};

/// Two different variables. Several edges may join the same two.
struct CostEdge {
  uint32_t first;
  uint32_t second;
  std::shared_ptr<const CostMatrix> matrix;
};

/// All that one variable adds to a sum: a multiple of its value, and amounts for certain values.
struct Summand {
  struct Amount {
    uint32_t position;
    Real amount;
  };

  uint32_t variable = 0;
  Real slope = 0;
  std::vector<Amount> amounts = {};  ///< Sorted.

  [[nodiscard]] Real amount_for(uint32_t position) const;
  [[nodiscard]] Real at(const Domain& domain, uint32_t position) const {
    return slope * domain.value(position) + amount_for(position);
  }

  /// Calls visit(position, amount) for each value that adds something.
  template <class Visit>
  void for_each_amount(const Domain& domain, const Visit& visit) const {
    for (uint32_t index = 0; index < (slope != 0 ? domain.size() : amounts.size()); ++index) {
      const uint32_t position = slope != 0 ? index : amounts[index].position;
      if (const Real amount = slope != 0 ? at(domain, index) : amounts[index].amount; amount != 0) {
        visit(position, amount);
      }
    }
  }
};

struct FlatRow {
  std::vector<Summand> summands;  ///< One per variable.
  std::vector<ContinuousTerm> continuous = {};
  Real lower = -kInfinity;
  Real upper = kInfinity;
  /// It has only whole numbers, if need be after multiplying by a power of ten, `scale`.
  bool whole = false;
  Real scale = 1;
  /// The row of the model that it stands for, if any.
  std::optional<uint32_t> origin = {};
};

/// Switches in a row, of which the one at the first member that is not 0 is on, or else the last.
/// None is on if all members are 0.
struct SwitchGroup {
  std::vector<AnyVariable> members;
  uint32_t first;
  uint32_t count;
};

/// The cost to minimise is `constant`, plus the unary, matrix and nogood costs, plus `real_costs`.
struct FlatModel {
  /// The model's variables, then a selector for each table that lists what it allows: its value
  /// is the number of a tuple, and an edge ties it to each variable of the scope. Last come the
  /// `switches`, 0-1 variables that let semi-continuous variables and members of sets leave 0.
  std::vector<Domain> domains;
  uint32_t model_variables = 0;
  uint32_t switches = 0;
  std::vector<SwitchGroup> switch_groups;
  std::vector<Summand> unary;  ///< One per variable. An infinite amount forbids the value.
  std::vector<CostEdge> edges;
  std::vector<Nogood> nogoods;
  std::vector<FlatRow> rows;
  std::vector<ContinuousVariable> continuous;
  std::vector<Real> real_costs;
  Real constant = 0;  ///< Infinite if something forbids every assignment.
  /// Solutions cost less than this.
  Real ceiling = kInfinity;
  /// Multiplying by this power of ten makes every cost whole. 0 if none does.
  Real cost_scale = 1;

  [[nodiscard]] uint32_t variables() const { return static_cast<uint32_t>(domains.size()); }
  [[nodiscard]] uint32_t size(uint32_t variable) const { return domains[variable].size(); }
  [[nodiscard]] Real unary_cost(uint32_t variable, uint32_t position) const {
    return unary[variable].at(domains[variable], position);
  }
  [[nodiscard]] Real least_unary_cost(uint32_t variable) const;
  [[nodiscard]] uint32_t largest_domain() const;
  [[nodiscard]] size_t values() const;

  /// Adds the best values of the selectors and switches to an assignment of the model's variables.
  /// Without `reals`, the continuous variables count as 0.
  [[nodiscard]] Assignment with_selectors(Assignment assignment,
                                          std::span<const double> reals = {}) const;
  /// The bounds that a row leaves its summands, whatever its continuous variables are.
  [[nodiscard]] std::pair<Real, Real> discrete_bounds(const FlatRow& row) const;
};

/// Of a model with no objective or a sum. Throws InputError if a table is too large, or if a
/// disjunction needs a bound that is missing.
FlatModel flatten(const Model& model, const Stop& stop = {});

/// Why a search in whole numbers, over explicit domains, cannot hold the model; nothing if it can.
std::optional<std::string> why_not_exact(const FlatModel& flat);

/// The row "not all of the nogood's literals hold".
FlatRow row_of(const Nogood& nogood);

}  // namespace myrmex::core
