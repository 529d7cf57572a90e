#include "methods/minimal_conflict/fixed_part_lp.hpp"

#include <algorithm>
#include <cmath>

#include "support/assert.hpp"

namespace myrmex::core {

FixedPartLp::FixedPartLp(const LinearProgram& program, const Stop& stop)
    : program_(program),
      flags_(static_cast<uint32_t>(
          std::count(program.is_integer.begin(), program.is_integer.end(), 1))),
      values_(program.columns()) {
  MYRMEX_ASSERT(std::is_sorted(program.is_integer.rbegin(), program.is_integer.rend()));
  std::vector<LinearRow> lp_rows;
  for (const LinearRow& row : program.rows) {
    LinearRow rest;
    for (const auto& [column, coefficient] : row.entries) {
      if (column >= flags_) {
        rest.entries.push_back({column - flags_, coefficient});
      }
    }
    if (rest.entries.empty()) {
      pure_rows_.push_back(&row);
    } else if (rest.entries.size() == 1) {
      bounding_rows_.push_back({&row, rest.entries[0].column, rest.entries[0].coefficient});
    } else {
      coupling_rows_.push_back(&row);
      lp_rows.push_back(std::move(rest));
    }
  }
  derive_bounds();
  if (flags_ < program.columns()) {
    simplex_.emplace(Box{{program.box.lower.begin() + flags_, program.box.lower.end()},
                         {program.box.upper.begin() + flags_, program.box.upper.end()}},
                     std::span(program.costs).subspan(flags_), stop);
    std::vector<const LinearRow*> rows;
    std::transform(lp_rows.begin(), lp_rows.end(), std::back_inserter(rows),
                   [](const LinearRow& row) { return &row; });
    simplex_->add_rows(rows);
  }
}

const LinearRow* FixedPartLp::most_violated_pure_row() const {
  const LinearRow* worst = nullptr;
  double most = kTolerance;
  for (const LinearRow* row : pure_rows_) {
    const double activity = row->activity(values_);
    if (const double excess = std::max(activity - row->upper, row->lower - activity);
        excess > most) {
      most = excess;
      worst = row;
    }
  }
  return worst;
}

std::optional<uint32_t> FixedPartLp::derive_bounds() {
  // Bounds that cross by less are taken to meet, but for rounding.
  constexpr double kCrossing = 1e-8;
  box_.lower.assign(program_.box.lower.begin() + flags_, program_.box.lower.end());
  box_.upper.assign(program_.box.upper.begin() + flags_, program_.box.upper.end());
  lower_sources_.assign(box_.lower.size(), nullptr);
  upper_sources_.assign(box_.lower.size(), nullptr);
  for (const Bounding& bounding : bounding_rows_) {
    const auto& [row, column, coefficient] = bounding;
    const double fixed = row->activity(values_);
    const double lower = ((coefficient > 0 ? row->lower : row->upper) - fixed) / coefficient;
    const double upper = ((coefficient > 0 ? row->upper : row->lower) - fixed) / coefficient;
    // A row wins a tie with the column's own bound, as it says more about other points.
    if (lower >= box_.lower[column] && std::isfinite(lower)) {
      box_.lower[column] = lower;
      lower_sources_[column] = &bounding;
    }
    if (upper <= box_.upper[column] && std::isfinite(upper)) {
      box_.upper[column] = upper;
      upper_sources_[column] = &bounding;
    }
  }
  for (uint32_t column = 0; column < box_.lower.size(); ++column) {
    if (box_.lower[column] > box_.upper[column] + kCrossing) {
      return column;
    }
    box_.lower[column] = std::min(box_.lower[column], box_.upper[column]);
  }
  return std::nullopt;
}

FixedPartLp::Evaluation FixedPartLp::conclude(const PricedObjective& priced) const {
  Evaluation evaluation{.solution = {}, .constant = priced.least_over(reach_)};
  for (uint32_t column = 0; column < flags_; ++column) {
    evaluation.slopes.push_back(priced.slope(column).lowest());
  }
  return evaluation;
}

FixedPartLp::Evaluation FixedPartLp::price(std::span<const double> multipliers,
                                           bool with_costs) const {
  PricedObjective priced(program_, with_costs);
  for (size_t row = 0; row < multipliers.size(); ++row) {
    priced.add(*coupling_rows_[row], multipliers[row]);
  }
  // What is left of a column's slope is the multiplier of the bound that it leans on.
  for (uint32_t column = 0; column < box_.lower.size(); ++column) {
    const double slope = priced.slope(flags_ + column).value;
    if (const Bounding* source = (slope > 0 ? lower_sources_ : upper_sources_)[column]) {
      priced.add(*source->row, slope / source->coefficient);
    }
  }
  return conclude(priced);
}

FixedPartLp::Evaluation FixedPartLp::from_crossed_bounds(uint32_t column) const {
  PricedObjective priced(program_, false);
  if (const Bounding* source = lower_sources_[column]) {
    priced.add(*source->row, 1 / source->coefficient);
  }
  if (const Bounding* source = upper_sources_[column]) {
    priced.add(*source->row, -1 / source->coefficient);
  }
  return conclude(priced);
}

FixedPartLp::Evaluation FixedPartLp::evaluate(const std::vector<uint8_t>& point, const Box& reach) {
  reach_ = reach;
  std::fill_n(reach_.lower.begin(), flags_, 0);
  std::fill_n(reach_.upper.begin(), flags_, 0);
  MYRMEX_ASSERT(point.size() == flags_);
  std::copy(point.begin(), point.end(), values_.begin());
  if (const LinearRow* row = most_violated_pure_row()) {
    PricedObjective priced(program_, false);
    priced.add(*row, row->activity(values_) > row->upper ? -1 : 1);
    return conclude(priced);
  }
  if (!simplex_) {
    Evaluation evaluation = price({}, true);
    evaluation.solution = values_;
    return evaluation;
  }
  if (const auto column = derive_bounds()) {
    return from_crossed_bounds(*column);
  }
  simplex_->set_box(box_);
  for (uint32_t row = 0; row < coupling_rows_.size(); ++row) {
    const double fixed = coupling_rows_[row]->activity(values_);
    simplex_->set_row_bounds(row, coupling_rows_[row]->lower - fixed,
                             coupling_rows_[row]->upper - fixed);
  }
  for (bool retried = false;; retried = true) {
    const bool optimal =
        simplex_->solve(std::numeric_limits<int>::max(), kLpInfinity) == Simplex::Outcome::optimal;
    Evaluation evaluation = price(simplex_->multipliers(), optimal);
    if (optimal) {
      evaluation.solution = values_;
      std::copy(simplex_->values().begin(), simplex_->values().end(),
                evaluation.solution->begin() + flags_);
    }
    if (optimal || retried || minimal_conflict(evaluation, point, kAboveZero)) {
      return evaluation;
    }
    simplex_->start_afresh();
  }
}

std::optional<Conflict> minimal_conflict(const FixedPartLp::Evaluation& evaluation,
                                         const std::vector<uint8_t>& point, double level) {
  // With every column at its cheaper value, the bound is at its lowest. Each assumption of a dearer
  // value raises it, so the largest rises make the smallest set.
  Real bound = evaluation.constant;
  Real size = std::abs(bound);
  std::vector<std::pair<double, Assumption>> rises;
  for (uint32_t column = 0; column < point.size(); ++column) {
    const double slope = evaluation.slopes[column];
    bound += std::min(slope, 0.0);
    size += std::abs(slope);
    if (point[column] == 1 ? slope > 0 : slope < 0) {
      rises.emplace_back(std::abs(slope), 2 * column + point[column]);
    }
  }
  bound -= std::numeric_limits<Real>::epsilon() * static_cast<Real>(point.size() + 1) * size;
  std::sort(rises.begin(), rises.end(), std::greater());
  Conflict conflict;
  for (; !(bound >= level); bound += rises[conflict.size() - 1].first) {
    if (conflict.size() == rises.size()) {
      return std::nullopt;
    }
    conflict.push_back(rises[conflict.size()].second);
  }
  return conflict;
}

}  // namespace myrmex::core
