#include "engines/lp/dense_simplex.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "lowering/lp_tolerances.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

/// By how much a basic variable may pass its bound, in its own unit.
constexpr double kPrimalTolerance = 1e-9;
/// Dividing by less would magnify the tableau's errors too much.
constexpr double kSmallestPivot = 1e-8;
/// Made-up prices start near 1. Among those this close, the largest pivot wins.
constexpr double kTieTolerance = 1e-3;
/// A check of accuracy takes a pass over all rows. Without one, errors build up unseen.
constexpr uint64_t kPivotsPerCheck = 100;

/// A power of two, so that scaling by it loses nothing.
double unit_near(double size) {
  // Sizes beyond these stand for zero or infinity, and say nothing of the scale.
  constexpr double kLeastSize = 1e-9;
  constexpr double kMostSize = 1e15;
  return size > kLeastSize && size < kMostSize ? std::ldexp(1.0, std::ilogb(size)) : 1;
}

/// From 1 to 2, and unlike those of other columns.
double tie_price(uint32_t column) {
  constexpr uint32_t kGoldenMultiplier = 2654435761U;  // Spreads neighbouring numbers apart.
  return 1 + (column * kGoldenMultiplier) * 0x1p-32;
}

}  // namespace

bool DenseSimplex::can_start(const Box& box, std::span<const double> costs) {
  constexpr double kFar = 1e9;  // A start from further out would leave the sums too few digits.
  for (size_t column = 0; column < costs.size(); ++column) {
    if (std::abs(costs[column] < 0 ? box.upper[column] : box.lower[column]) > kFar) {
      return false;
    }
  }
  return true;
}

DenseSimplex::DenseSimplex(const Box& box, std::span<const double> costs)
    : costs_(costs), box_(box), tableau_(columns()), values_(columns()), reduced_costs_(columns()) {
  // A wide range is seldom used in full, and as a unit it would loosen the primal tolerance.
  constexpr double kWidestUnit = 1024;
  // Reduced costs below this share of the largest cost count as 0.
  constexpr double kDualTolerance = 1e-11;
  double dearest = 0;
  for (uint32_t column = 0; column < columns(); ++column) {
    variables_.push_back({unit_near(std::min(box.upper[column] - box.lower[column], kWidestUnit))});
    dearest = std::max(dearest, std::abs(costs[column]) * variables_.back().unit);
  }
  dual_tolerance_ = dearest > 0 ? kDualTolerance * dearest : kDualTolerance;
  start_afresh();
}

void DenseSimplex::start_afresh() {
  tableau_.resize(0);
  tableau_.resize(kFirstRow);
  basic_.assign(kFirstRow, {0, -kLpInfinity, kLpInfinity});
  resting_.clear();
  for (uint32_t column = 0; column < columns(); ++column) {
    const double unit = variables_[column].unit;
    variables_[column] = {unit, false, column};
    tableau_.row(kCostRow)[column] = costs_[column] * unit;
    Place& place =
        resting_.emplace_back(Place{column, box_.lower[column] / unit, box_.upper[column] / unit});
    place.value = costs_[column] < 0 ? place.upper : place.lower;
    place.direction = place.lower == place.upper ? 0 : costs_[column] < 0 ? -1 : 1;
    tableau_.row(kTieRow)[column] = (costs_[column] < 0 ? -1 : 1) * tie_price(column);
    basic_[kCostRow].value += costs_[column] * unit * place.value;
  }
  tableau_.reserve(kFirstRow + rows_.size());
  for (uint32_t row = 0; row < rows_.size(); ++row) {
    express_row(row);
  }
  unchecked_pivots_ = 0;
}

void DenseSimplex::add_rows(std::span<const LinearRow* const> rows) {
  if (rows_.empty()) {
    constexpr size_t kSpareRows = 16;  // So that the first cuts do not move the tableau.
    tableau_.reserve(2 * rows.size() + kSpareRows);
  }
  for (const LinearRow* row : rows) {
    double largest = 0;
    for (const auto& [column, coefficient] : row->entries) {
      largest = std::max(largest, std::abs(coefficient) * variables_[column].unit);
    }
    variables_.push_back({unit_near(largest)});
    rows_.push_back(row);
    express_row(static_cast<uint32_t>(rows_.size() - 1));
  }
}

/// Makes the row's sum basic, in a new row of the tableau.
void DenseSimplex::express_row(uint32_t row) {
  const uint32_t place = tableau_.rows();
  tableau_.resize(place + 1);
  const double unit = variables_[columns() + row].unit;
  variables_[columns() + row] = {unit, true, place};
  double sum = 0;
  for (const auto& [column, coefficient] : rows_[row]->entries) {
    const Variable& variable = variables_[column];
    const double factor = coefficient * variable.unit / unit;
    sum += factor * (variable.is_basic ? basic_ : resting_)[variable.place].value;
    if (variable.is_basic) {
      tableau_.add_multiple(place, factor, variable.place);
    } else {
      tableau_.row(place)[variable.place] += factor;
    }
  }
  basic_.push_back({columns() + row, rows_[row]->lower / unit, rows_[row]->upper / unit, sum});
}

void DenseSimplex::remove_rows(std::span<const int> rows) {
  MYRMEX_ASSERT(std::is_sorted(rows.begin(), rows.end()));
  for (const int row : rows) {
    MYRMEX_ASSERT(is_basic_row(row));
    const uint32_t place = variables_[columns() + row].place;
    tableau_.copy_row(tableau_.rows() - 1, place);
    tableau_.resize(tableau_.rows() - 1);
    basic_[place] = basic_.back();
    variables_[basic_[place].variable].place = place;
    basic_.pop_back();
    rows_[row] = nullptr;
  }
  uint32_t kept = columns();
  for (uint32_t row = 0; row < rows_.size(); ++row) {
    if (rows_[row] != nullptr) {
      const Variable variable = variables_[kept] = variables_[columns() + row];
      (variable.is_basic ? basic_ : resting_)[variable.place].variable = kept++;
    }
  }
  variables_.resize(kept);
  std::erase(rows_, nullptr);
}

void DenseSimplex::set_box(const Box& box) {
  MYRMEX_ASSERT(box.lower.size() == columns() && box.upper.size() == columns());
  bool is_dual_feasible = true;
  for (uint32_t column = 0; column < columns(); ++column) {
    if (box.lower[column] == box_.lower[column] && box.upper[column] == box_.upper[column]) {
      continue;
    }
    const Variable& variable = variables_[column];
    Place& place = (variable.is_basic ? basic_ : resting_)[variable.place];
    place.lower = (box_.lower[column] = box.lower[column]) / variable.unit;
    place.upper = (box_.upper[column] = box.upper[column]) / variable.unit;
    is_dual_feasible = is_dual_feasible && (variable.is_basic || rest_on_bound(variable.place));
  }
  if (!is_dual_feasible) {
    start_afresh();
  }
  pivots_in_solve_ = 0;
}

/// Moves the column to the bound that its reduced cost leans on. False if there is none.
bool DenseSimplex::rest_on_bound(uint32_t column) {
  Place& place = resting_[column];
  const double price = tableau_.row(kCostRow)[column];
  const bool at_upper = std::abs(price) > dual_tolerance_ ? price < 0 : place.value >= place.upper;
  const double bound = at_upper ? place.upper : place.lower;
  if (std::isinf(bound)) {
    return false;
  }
  if (bound != place.value) {
    shift(tableau_.scan_column(column), bound - std::exchange(place.value, bound));
  }
  place.direction = place.lower == place.upper ? 0 : at_upper ? -1 : 1;
  if (double& tie = tableau_.row(kTieRow)[column]; tie * place.direction < 0) {
    tie = place.direction * tie_price(column);
  }
  return true;
}

void DenseSimplex::shift(std::span<const Tableau::Cell> column, double distance) {
  for (const auto& [row, factor] : column) {
    basic_[row].value += factor * distance;
  }
}

Simplex::Outcome DenseSimplex::solve(int iterations, double limit) {
  // More pivots than these are taken for a cycle. Fewer would give up on solves that are only slow.
  constexpr size_t kBasePivots = 1000;
  constexpr size_t kPivotsPerVariable = 10;
  if constexpr (kChecked) {
    audit_basis();
  }
  hopeless_row_ = kCostRow;
  for (; iterations > 0; --iterations, ++unchecked_pivots_) {
    if (++pivots_in_solve_ > kBasePivots + kPivotsPerVariable * variables_.size()) {
      return Outcome::failed;  // It is going round in circles.
    }
    const uint32_t row = choose_leaving();
    const bool is_over = basic_[kCostRow].value > limit;
    if (row == kCostRow || is_over) {
      read_solution();
      if (unchecked_pivots_ < kPivotsPerCheck || is_accurate()) {
        unchecked_pivots_ = unchecked_pivots_ < kPivotsPerCheck ? unchecked_pivots_ : 0;
        return is_over ? Outcome::over_limit : Outcome::optimal;
      }
      start_afresh();
      continue;
    }
    const Place& leaving = basic_[row];
    const double bound = leaving.value < leaving.lower ? leaving.lower : leaving.upper;
    const auto column = choose_entering(row, bound - leaving.value);
    if (!column) {
      hopeless_row_ = row;
      return Outcome::infeasible;
    }
    exchange(row, *column, bound);
  }
  return Outcome::unfinished;
}

/// kCostRow if all are within their bounds.
uint32_t DenseSimplex::choose_leaving() const {
  uint32_t chosen = kCostRow;
  double worst = 0;
  for (uint32_t row = kFirstRow; row < basic_.size(); ++row) {
    const Place& place = basic_[row];
    const double excess = std::max(place.lower - place.value, place.value - place.upper);
    if (excess > kPrimalTolerance && excess * excess > worst * place.weight) {
      worst = excess * excess / place.weight;
      chosen = row;
    }
  }
  return chosen;
}

/// Takes the entrants from the cheapest on, in groups whose ratios are equal within the tolerance,
/// until one can make up the shortfall. Those that fall short go before it, and reduce the
/// shortfall.
std::span<DenseSimplex::Entrant> DenseSimplex::decisive_group(std::span<Entrant> entrants,
                                                              double tolerance,
                                                              double& shortfall) const {
  // A few units in the last place, so that the entrant that sets the reach is within it.
  constexpr double kRatioError = 1e-15;
  while (!entrants.empty()) {
    double reach = kLpInfinity;
    for (const Entrant& each : entrants) {
      reach = std::min(reach, (each.price + tolerance) / each.pivot);
    }
    const std::span group(
        entrants.begin(),
        std::partition(entrants.begin(), entrants.end(), [&](const Entrant& each) {
          return !(each.price > reach * each.pivot * (1 + kRatioError));
        }));
    double left = shortfall;
    for (const Entrant& each : group) {
      left -= each.pivot * (resting_[each.column].upper - resting_[each.column].lower);
    }
    if (left <= kPrimalTolerance || group.empty()) {
      return group;
    }
    shortfall = left;
    entrants = entrants.subspan(group.size());
  }
  return entrants;
}

/// Sends the columns that are passed over to their other bounds.
std::optional<uint32_t> DenseSimplex::choose_entering(uint32_t row, double shortfall) {
  const double* prices = tableau_.row(kCostRow);
  const auto cells = tableau_.scan_row(row);
  entrants_.resize(std::max(entrants_.size(), cells.size()));
  auto first = entrants_.begin();
  auto last = first;
  for (const auto& [column, value] : cells) {
    const double direction = resting_[column].direction;
    *last = {column, std::max(prices[column] * direction, 0.0),
             (shortfall > 0 ? value : -value) * direction};
    last += last->pivot > kSmallestPivot ? 1 : 0;
  }
  double left = std::abs(shortfall);
  std::span<Entrant> group = decisive_group({first, last}, dual_tolerance_, left);
  if (group.size() > 1) {
    for (Entrant& each : group) {
      double& tie = tableau_.row(kTieRow)[each.column];
      const double direction = resting_[each.column].direction;
      tie = tie * direction > 0 ? tie : direction * kTieTolerance * tie_price(each.column);
      each.price = tie * direction;
    }
    const std::span<Entrant> first_of_them = decisive_group(group, kTieTolerance, left);
    group = first_of_them.empty() ? group : first_of_them;  // Empty only by rounding errors.
  }
  if (group.empty()) {
    return std::nullopt;
  }
  for (const Entrant& passed : std::span(entrants_.data(), group.data())) {
    Place& place = resting_[passed.column];
    const double bound = place.direction > 0 ? place.upper : place.lower;
    shift(tableau_.scan_column(passed.column), bound - std::exchange(place.value, bound));
    place.direction = -place.direction;
  }
  return std::max_element(group.begin(), group.end(),
                          [](const Entrant& a, const Entrant& b) { return a.pivot < b.pivot; })
      ->column;
}

/// The row's variable comes to rest on `bound`, and the column's takes its place.
void DenseSimplex::exchange(uint32_t row, uint32_t column, double bound) {
  constexpr double kMostTiePrice = 1e3;  // They start near 1.
  constexpr double kMostWeight = 1e6;    // One small pivot must not hide a row from Devex.
  MYRMEX_ASSERT(row >= kFirstRow && resting_[column].direction != 0);
  const double pivot = tableau_.row(row)[column];
  const double distance = (bound - basic_[row].value) / pivot;
  // A price on the wrong side of 0 would hand its error, magnified, to all the others.
  if (double& price = tableau_.row(kCostRow)[column]; price * resting_[column].direction < 0) {
    price = 0;
  }
  // Nor must the made-up cost grow out of bounds where it has had no say.
  if (double& tie = tableau_.row(kTieRow)[column]; std::abs(tie) > kMostTiePrice) {
    tie = std::copysign(1.0, tie);
  }
  const auto cells = tableau_.scan_column(column);
  shift(cells, distance);
  const double weight = std::min(basic_[row].weight / (pivot * pivot), kMostWeight);
  for (const auto& [other, factor] : cells) {
    basic_[other].weight =
        std::max(basic_[other].weight, std::min(factor * factor * weight, kMostWeight));
  }
  tableau_.pivot(row, column);

  std::swap(basic_[row], resting_[column]);
  Place& entered = basic_[row];
  Place& left = resting_[column];
  entered.value += distance;
  entered.weight = std::max(weight, 1.0);
  left.value = bound;
  left.direction = left.lower == left.upper ? 0 : bound == left.lower ? 1 : -1;
  variables_[entered.variable] = {variables_[entered.variable].unit, true, row};
  variables_[left.variable] = {variables_[left.variable].unit, false, column};
}

void DenseSimplex::read_solution() {
  const double* prices = tableau_.row(kCostRow);
  double cost = 0;
  for (uint32_t column = 0; column < columns(); ++column) {
    const auto [unit, is_basic, place] = variables_[column];
    values_[column] = (is_basic ? basic_ : resting_)[place].value * unit;
    reduced_costs_[column] = is_basic ? 0 : prices[place] / unit;
    cost += costs_[column] * values_[column];
  }
  basic_[kCostRow].value = cost_ = cost;
  for (Place& place : basic_) {
    place.weight = 1;
  }
}

/// Errors in the tableau show as rows whose sums are not what it says.
bool DenseSimplex::is_accurate() const {
  for (uint32_t row = 0; row < rows_.size(); ++row) {
    const auto [unit, is_basic, place] = variables_[columns() + row];
    const double sum = (is_basic ? basic_ : resting_)[place].value;
    if (!(std::abs(rows_[row]->activity(values_) / unit - sum) <
          kPrimalTolerance * (1 + std::abs(sum)))) {
      return false;
    }
  }
  return true;
}

/// Only what is exact. The values may drift from the rows by any amount in a badly scaled program,
/// which is no fault: `is_accurate` deals with that.
void DenseSimplex::audit_basis() const {
  MYRMEX_ASSERT(variables_.size() == columns() + rows_.size() && resting_.size() == columns());
  MYRMEX_ASSERT(basic_.size() == kFirstRow + rows_.size() && basic_.size() == tableau_.rows());
  for (uint32_t index = 0; index < variables_.size(); ++index) {
    const Variable& variable = variables_[index];
    const std::vector<Place>& places = variable.is_basic ? basic_ : resting_;
    MYRMEX_ASSERT(variable.place < places.size() && places[variable.place].variable == index);
    const Place& place = places[variable.place];
    MYRMEX_ASSERT(variable.is_basic
                      ? variable.place >= kFirstRow
                      : place.value == (place.direction < 0 ? place.upper : place.lower));
    MYRMEX_ASSERT(index >= columns() || (place.lower == box_.lower[index] / variable.unit &&
                                         place.upper == box_.upper[index] / variable.unit));
  }
}

std::vector<double> DenseSimplex::multipliers() const {
  const bool is_ray = hopeless_row_ != kCostRow;
  const double sign = is_ray && basic_[hopeless_row_].value < basic_[hopeless_row_].lower ? -1 : 1;
  std::vector<double> multipliers(rows_.size());
  double largest = lp::kLeastRayScale;
  for (uint32_t row = 0; row < rows_.size(); ++row) {
    const auto [unit, is_basic, place] = variables_[columns() + row];
    const double cell = !is_basic                ? tableau_.row(hopeless_row_)[place]
                        : place == hopeless_row_ ? -1
                                                 : 0;
    multipliers[row] = sign * cell / unit;
    largest = std::max(largest, std::abs(multipliers[row]));
  }
  for (uint32_t row = 0; is_ray && row < rows_.size(); ++row) {
    multipliers[row] /= largest;
  }
  return multipliers;
}

}  // namespace myrmex::core
