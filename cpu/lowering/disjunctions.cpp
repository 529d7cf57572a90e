#include "lowering/disjunctions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lowering/implied_bounds.hpp"
#include "model/rational.hpp"
#include "model/terms.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

/// The least and the most that each variable can be in a solution.
class VariableRanges {
 public:
  VariableRanges(const Model& model, const Stop& stop) : first_real_(model.variable_count()) {
    ExactProgram program;
    for (const Variable& variable : model.variables) {
      program.add_column(variable.domain.lowest(), variable.domain.highest(), 0, true);
    }
    for (const ContinuousVariable& variable : model.continuous) {
      program.add_column(variable.lower, variable.upper, 0, variable.integer);
    }
    auto& [lower, upper] = program.box;
    for (const SemiContinuous& semi : model.semi_continuous) {
      const uint32_t column = column_of(semi.variable);
      lower[column] = std::max(lower[column], std::min(semi.lower, 0.0L));
      upper[column] = std::min(upper[column], std::max(semi.upper, 0.0L));
    }
    for (const Row& row : model.rows) {
      ExactRow& copy = program.rows.emplace_back(ExactRow{{}, row.lower, row.upper});
      for (const auto& [coefficient, variable, position] : row.form.terms) {
        copy.entries.push_back(
            {position == Term::kByValue ? variable : program.add_column(0, 1, 0, true),
             coefficient});
      }
      for (const auto& [coefficient, variable] : row.form.continuous) {
        copy.entries.push_back({column_of({variable, true}), coefficient});
      }
    }
    box_ = implied_box(
        program.rows, program.box, [](const ExactBox&) { return false; }, stop);
    // Whole bounds keep whole rows whole.
    for (uint32_t column = 0; column < program.columns(); ++column) {
      const bool integer = program.is_integer[column] != 0;
      Real& least = box_.lower[column];
      Real& most = box_.upper[column];
      least = std::max(lower[column], integer ? std::ceil(least - kTolerance) : std::floor(least));
      most = std::min(upper[column], integer ? std::floor(most + kTolerance) : std::ceil(most));
    }
  }

  /// The upper end if `side` is 1, and the lower if it is -1.
  [[nodiscard]] Real end_of(AnyVariable variable, int side) const {
    return (side > 0 ? box_.upper : box_.lower)[column_of(variable)];
  }

 private:
  [[nodiscard]] uint32_t column_of(AnyVariable variable) const {
    return variable.index + (variable.continuous ? first_real_ : 0);
  }

  uint32_t first_real_;
  ExactBox box_;
};

class DisjunctionLowerer {
 public:
  DisjunctionLowerer(const Model& model, uint32_t first_switch, const Stop& stop)
      : model_(model), ranges_(model, stop), first_switch_(first_switch), poller_(stop) {}

  LoweredDisjunctions run() {
    for (size_t index = 0; index < model_.indicators.size(); ++index) {
      const Indicator& indicator = model_.indicators[index];
      const std::string user = "the indicator row " + title(indicator.row.name, index);
      add_side(indicator, 1, indicator.row.upper, user);
      add_side(indicator, -1, -indicator.row.lower, user);
    }
    for (const SemiContinuous& semi : model_.semi_continuous) {
      add_semi_continuous(semi);
    }
    for (size_t index = 0; index < model_.ordered_sets.size(); ++index) {
      const OrderedSet& set = model_.ordered_sets[index];
      add_set(set, fmt::format("the SOS{} set {}", set.width, title(set.name, index)));
    }
    return std::move(lowered_);
  }

 private:
  /// Of a big M, and of the integers beside it. Together they stay within what `validate` allows.
  static constexpr Real kLargestPart = 0x1p61L;

  static std::string title(const std::string& name, size_t index) {
    return name.empty() ? std::to_string(index + 1) : quote(name);
  }

  /// Stands for a decimal that is not below the number.
  static Real rounded_up(const Rational& number) {
    Real rounded = real_of(number);
    while (rational_of(rounded) < number) {
      rounded = std::nextafter(rounded, kInfinity);
    }
    return rounded;
  }

  [[nodiscard]] Real needed_end(AnyVariable variable, int side, const std::string& user) const {
    const Real end = ranges_.end_of(variable, side);
    if (side * end >= kLargestPart) {
      throw InputError(fmt::format("{} needs {} bound on {}{}, and none follows from the rows",
                                   user, side > 0 ? "an upper" : "a lower",
                                   quote(model_.name_of(variable)),
                                   std::isinf(end) ? "" : " of a size below 2^61"));
    }
    // Only rows without a solution push an end that far the other way.
    return side * std::max(side * end, -kLargestPart);
  }

  /// sign * row <= limit, if the condition holds.
  void add_side(const Indicator& indicator, int sign, Real limit, const std::string& user) {
    if (limit == kInfinity) {
      return;
    }
    LinearForm form = indicator.row.form;
    poller_.tick(256 * (1 + form.terms.size() + form.continuous.size()));
    sort_and_merge(form.continuous, [](const ContinuousTerm& term) { return term.variable; });
    Rational excess = -rational_of(limit);
    Real integer_size = 0;
    const auto add_most = [&](Real coefficient, AnyVariable variable) {
      const Real end = needed_end(variable, coefficient > 0 ? 1 : -1, user);
      excess += rational_of(coefficient) * rational_of(end);
    };
    for (auto& [coefficient, variable, position] : form.terms) {
      coefficient *= sign;
      const Domain& domain = model_.variables[variable].domain;
      if (position == Term::kByValue) {
        add_most(coefficient, {variable});
        integer_size += std::abs(coefficient) *
                        std::max({std::abs(Real(domain.lowest())), Real(domain.highest()), 1.0L});
      } else {
        excess += rational_of(std::max(coefficient, 0.0L));
        integer_size += std::abs(coefficient);
      }
    }
    for (auto& [coefficient, variable] : form.continuous) {
      coefficient *= sign;
      add_most(coefficient, {variable, true});
    }
    if (excess <= 0) {
      return;
    }
    const Real big_m = real_of(ceiling_of(excess));
    if (std::max(big_m, integer_size) >= kLargestPart) {
      throw InputError(
          fmt::format("{} needs narrower bounds: it can reach {:.3g}, and the limit is 2^61", user,
                      std::max(big_m, integer_size)));
    }
    form.terms.push_back({big_m, indicator.condition.variable, indicator.condition.position});
    lowered_.rows.push_back(
        {std::move(form), -kInfinity, rounded_up(rational_of(limit) + rational_of(big_m))});
  }

  uint32_t add_group(std::vector<AnyVariable> members, uint32_t count) {
    const uint32_t first = first_switch_ + lowered_.switches;
    lowered_.switches += count;
    lowered_.groups.push_back({std::move(members), first, count});
    return first;
  }

  /// On this side, the variable ends at `end` if a switch from `first` to `last` is on, else at 0.
  void add_link(AnyVariable variable, int side, Real end, uint32_t first, uint32_t last) {
    poller_.tick(64);
    Row row{{}, side > 0 ? -kInfinity : 0, side > 0 ? 0 : kInfinity};
    if (variable.continuous) {
      row.form.continuous.push_back({1, variable.index});
    } else {
      row.form.terms.push_back({1, variable.index});
    }
    for (uint32_t each = first; each <= last; ++each) {
      row.form.terms.push_back({-end, each});
    }
    lowered_.rows.push_back(std::move(row));
  }

  void add_semi_continuous(const SemiContinuous& semi) {
    const AnyVariable variable = semi.variable;
    const bool integer = !variable.continuous || model_.continuous[variable.index].integer;
    const Real lower = integer ? std::ceil(semi.lower - kTolerance) : semi.lower;
    const Real upper = integer ? std::floor(semi.upper + kTolerance) : semi.upper;
    if (lower <= 0 && upper >= 0) {  // No gap, and so no switch.
      const LinearForm alone = variable.continuous ? LinearForm{{}, {{1, variable.index}}}
                                                   : LinearForm{{{1, variable.index}}};
      lowered_.rows.push_back({alone, lower, upper});
      return;
    }
    const std::string user = "a semi-continuous variable";
    const Real least = std::max(lower, lower > 0 ? 0 : needed_end(variable, -1, user));
    const Real most = std::min(upper, upper < 0 ? 0 : needed_end(variable, 1, user));
    const bool can_be_on = least <= most;
    const uint32_t in_use = add_group({variable}, 1);
    add_link(variable, -1, can_be_on ? least : 0, in_use, in_use);
    add_link(variable, 1, can_be_on ? most : 0, in_use, in_use);
  }

  /// A switch for each run of `width` members, of which at most one is on.
  void add_set(const OrderedSet& set, const std::string& user) {
    const auto size = static_cast<uint32_t>(set.members.size());
    if (size <= set.width) {
      return;
    }
    const uint32_t count = size - set.width + 1;
    const uint32_t first = add_group(set.members, count);
    Row at_most_one{{}, -kInfinity, 1};
    for (uint32_t run = 0; run < count; ++run) {
      at_most_one.form.terms.push_back({1, first + run});
    }
    lowered_.rows.push_back(std::move(at_most_one));
    for (uint32_t place = 0; place < size; ++place) {
      for (const int side : {-1, 1}) {
        // An end of 0 already says all that the link would.
        if (const Real end = needed_end(set.members[place], side, user); end != 0) {
          add_link(set.members[place], side, end, first + place - std::min(place, set.width - 1),
                   first + std::min(place, count - 1));
        }
      }
    }
  }

  const Model& model_;
  VariableRanges ranges_;
  uint32_t first_switch_;
  StopPoller poller_;
  LoweredDisjunctions lowered_;
};

}  // namespace

LoweredDisjunctions lower_disjunctions(const Model& model, uint32_t first_switch,
                                       const Stop& stop) {
  return DisjunctionLowerer(model, first_switch, stop).run();
}

}  // namespace myrmex::core
