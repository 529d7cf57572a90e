#include "engines/lp/exact_simplex.hpp"

#include <algorithm>
#include <cmath>

#include "engines/lp/relaxation.hpp"

namespace myrmex::core {
namespace {

/// Nothing if it is infinite.
std::optional<Rational> exact_bound(Real bound, Real shift = 0) {
  return std::isinf(bound) ? std::nullopt
                           : std::optional<Rational>(rational_of(bound) + rational_of(shift));
}

/// A limit of more than 15 digits has been rounded, by the reader or by the program that wrote it.
Real doubt_of(Real limit) {
  return std::isinf(limit) || is_whole(limit) || Decimal(limit).is_short() ? 0
                                                                           : kUlp * std::abs(limit);
}

/// By how much the row must give way, so that no solution is lost with the digits of long numbers.
Real doubt_of(const ExactRow& row, const ExactBox& box) {
  Real doubt = row.doubt + std::max(doubt_of(row.lower), doubt_of(row.upper));
  for (const auto& [column, coefficient] : row.entries) {
    const Real size = std::max(-box.lower[column], box.upper[column]);
    doubt += std::isinf(size) ? 0 : size * lost_digits(coefficient);
  }
  return doubt;
}

}  // namespace

void ExactSimplex::Variable::rest_near(double wanted) {
  const bool is_upper_nearer =
      upper && (!lower || upper->get_d() - wanted < wanted - lower->get_d());
  value = is_upper_nearer ? *upper : lower.value_or(0);
}

ExactSimplex::ExactSimplex(const ExactProgram& program, const Stop& stop)
    : stop_(stop),
      meter_(stop),
      constant_(rational_of(program.constant)),
      rounded_(to_doubles(program)) {
  constexpr size_t kFewRows = 16;  // With no more, the pivots take less time than starting Clp.
  variables_.reserve(program.columns() + program.rows.size());
  for (uint32_t column = 0; column < program.columns(); ++column) {
    const Real lower = program.box.lower[column];
    const Real upper = program.box.upper[column];
    variables_.push_back({exact_bound(lower, -doubt_of(lower)), exact_bound(upper, doubt_of(upper)),
                          rational_of(program.costs[column])});
  }
  std::vector<const LinearRow*> rows;
  for (uint32_t row = 0; row < program.rows.size(); ++row) {
    stop.throw_if_requested();
    const ExactRow& given = program.rows[row];
    for (const auto& [column, coefficient] : given.entries) {
      variables_[column].entries.push_back({row, rational_of(coefficient)});
    }
    basis_.push_back(static_cast<uint32_t>(variables_.size()));
    const Real doubt = doubt_of(given, program.box);
    variables_.push_back(
        {exact_bound(given.lower, -doubt), exact_bound(given.upper, doubt), 0, {{row, -1}}});
    rows.push_back(&rounded_.rows[row]);
  }
  if (rows.size() > kFewRows) {
    clp_.emplace(rounded_.box, rounded_.costs, stop);
    clp_->tighten_tolerances();
    clp_->add_rows(rows);
  }
}

void ExactSimplex::set_bounds(uint32_t column, double lower, double upper) {
  variables_[column].lower = exact_bound(lower);
  variables_[column].upper = exact_bound(upper);
  rounded_.box.lower[column] = lower;
  rounded_.box.upper[column] = upper;
}

Routine ExactSimplex::solve(uint64_t work) {
  constexpr size_t kMostReplacements = 20;  // Their numbers are long, so fresh factors soon pay.
  meter_.allow(work);
  outcome_ = Outcome::unfinished;
  stalled_pivots_ = 0;
  try {
    meter_.count(variables_.size());
    for (Variable& variable : variables_) {
      if (variable.lower && variable.upper && *variable.lower > *variable.upper) {
        std::for_each(variables_.begin(), variables_.end(), [](Variable& each) { each.slope = 0; });
        objective_ = 1;
        outcome_ = Outcome::infeasible;
        co_return;
      }
      variable.rest_near(variable.value.get_d());
    }
    if (clp_) {
      co_await take_basis_from_clp();
    }
    factorise();
    solve_for_basic_values();
    while (outcome_ == Outcome::unfinished) {
      const bool is_feasible = price();
      if (const auto entering = choose_entering(); !entering) {
        conclude(is_feasible);
      } else if (!move(*entering)) {
        MYRMEX_ASSERT(is_feasible);
        outcome_ = Outcome::unbounded;
      } else if (factors_->replacements() == kMostReplacements) {
        factorise();
      }
      co_yield Step{};
    }
  } catch (const WorkMeter::Spent&) {
    // The next solve works the values out again, whatever state they are in.
  }
}

/// Any basis will do, so how Clp fares does not matter.
Routine ExactSimplex::take_basis_from_clp() {
  const uint32_t columns = rounded_.columns();
  clp_->set_box(rounded_.box);
  Simplex::Outcome ignored{};
  for (Routine solving = solve_in_steps(*clp_, kLpInfinity, ignored); solving.step();) {
    meter_.count(variables_.size());
    co_yield Step{};
  }
  std::vector<uint32_t> basis;
  for (uint32_t index = 0; index < variables_.size(); ++index) {
    const bool is_row = index >= columns;
    if (is_row ? clp_->is_basic_row(index - columns) : clp_->is_basic_column(index)) {
      basis.push_back(index);
    }
    variables_[index].rest_near(is_row ? rounded_.rows[index - columns].activity(clp_->values())
                                       : clp_->values()[index]);
  }
  if (basis.size() == basis_.size()) {
    basis_ = std::move(basis);
  }
}

void ExactSimplex::factorise() {
  do {
    std::vector<const RationalVector*> columns;
    columns.reserve(basis_.size());
    for (const uint32_t index : basis_) {
      columns.push_back(&variables_[index].entries);
    }
    factors_.emplace(columns, meter_);
    for (const auto& [place, row] : factors_->defects()) {
      basis_[place] = rounded_.columns() + row;
    }
  } while (!factors_->defects().empty());
  for (Variable& variable : variables_) {
    variable.is_basic = false;
  }
  for (const uint32_t index : basis_) {
    variables_[index].is_basic = true;
  }
}

void ExactSimplex::solve_for_basic_values() {
  std::vector<Rational> right(basis_.size());
  for (const Variable& variable : variables_) {
    if (!variable.is_basic) {
      for (const auto& [row, coefficient] : variable.entries) {
        meter_.subtract_product(right[row], coefficient, variable.value);
      }
    }
  }
  std::vector<Rational> values = factors_->solve(std::move(right));
  for (size_t place = 0; place < basis_.size(); ++place) {
    variables_[basis_[place]].value = std::move(values[place]);
  }
}

/// Sets the slopes: of the cost if the point is feasible, which it returns, and otherwise of the
/// sum by which it misses the bounds.
bool ExactSimplex::price() {
  const bool is_feasible = std::all_of(
      basis_.begin(), basis_.end(), [&](uint32_t index) { return variables_[index].side() == 0; });
  std::vector<Rational> costs;
  costs.reserve(basis_.size());
  for (const uint32_t index : basis_) {
    costs.push_back(is_feasible ? variables_[index].cost : Rational(variables_[index].side()));
  }
  const std::vector<Rational> multipliers = factors_->solve_transposed(std::move(costs));
  meter_.count(variables_.size());
  for (Variable& variable : variables_) {
    variable.slope = is_feasible && !variable.is_basic ? variable.cost : Rational();
    if (!variable.is_basic) {
      for (const auto& [row, coefficient] : variable.entries) {
        meter_.subtract_product(variable.slope, coefficient, multipliers[row]);
      }
    }
  }
  return is_feasible;
}

/// The steepest; but after many pivots without progress the first, which by Bland cannot cycle.
std::optional<uint32_t> ExactSimplex::choose_entering() const {
  constexpr uint32_t kMostStalledPivots = 30;
  std::optional<uint32_t> chosen;
  double steepest = -1;
  for (uint32_t index = 0; index < variables_.size(); ++index) {
    const Variable& variable = variables_[index];
    const auto& bound = sgn(variable.slope) < 0 ? variable.upper : variable.lower;
    if (sgn(variable.slope) == 0 || (bound && *bound == variable.value)) {
      continue;
    }
    if (stalled_pivots_ > kMostStalledPivots) {
      return index;
    }
    if (const double slope = std::abs(variable.slope.get_d()); slope > steepest) {
      steepest = slope;
      chosen = index;
    }
  }
  return chosen;
}

/// Moves the variable downhill until it or a basic one meets a bound. False if none ever does.
bool ExactSimplex::move(uint32_t entering) {
  Variable& moved = variables_[entering];
  const int direction = -sgn(moved.slope);
  std::vector<Rational> column(basis_.size());
  for (const auto& [row, coefficient] : moved.entries) {
    column[row] = coefficient;
  }
  const std::vector<Rational> rates = factors_->solve(std::move(column));  // Of their fall.
  std::optional<Rational> distance;
  if (const auto& own = direction > 0 ? moved.upper : moved.lower) {
    distance = abs(*own - moved.value);
  }
  std::optional<uint32_t> leaving;
  for (uint32_t place = 0; place < basis_.size(); ++place) {
    const Variable& basic = variables_[basis_[place]];
    const int heading = -direction * sgn(rates[place]);
    const int side = heading == 0 ? 0 : basic.side();
    const auto& bound = (side != 0 ? side : heading) > 0 ? basic.upper : basic.lower;
    if (heading == side || !bound) {
      continue;
    }
    const Rational room = abs((*bound - basic.value) / rates[place]);
    if (!distance || room < *distance ||
        (room == *distance && leaving && basis_[place] < basis_[*leaving])) {
      distance = room;
      leaving = place;
    }
  }
  if (!distance) {
    return false;
  }
  stalled_pivots_ = sgn(*distance) == 0 ? stalled_pivots_ + 1 : 0;
  const Rational change = direction * *distance;
  moved.value += change;
  for (size_t place = 0; place < basis_.size(); ++place) {
    meter_.subtract_product(variables_[basis_[place]].value, rates[place], change);
  }
  if (leaving) {
    variables_[std::exchange(basis_[*leaving], entering)].is_basic = false;
    moved.is_basic = true;
    factors_->replace(*leaving, rates);
  }
  return true;
}

void ExactSimplex::conclude(bool is_feasible) {
  objective_ = is_feasible ? constant_ : Rational();
  for (Variable& variable : variables_) {
    if (is_feasible) {
      objective_ += variable.cost * variable.value;
    } else if (const int side = variable.side(); side != 0) {
      variable.slope = -side;
      objective_ += abs(variable.value - (side < 0 ? variable.lower : variable.upper).value());
    }
  }
  outcome_ = is_feasible ? Outcome::optimal : Outcome::infeasible;
}

}  // namespace myrmex::core
