#include "engines/lp/relaxation.hpp"

#include <algorithm>
#include <cmath>

#include "engines/lp/dense_simplex.hpp"
#include "engines/lp/duality.hpp"
#include "engines/lp/sparse_simplex.hpp"
#include "lowering/lp_tolerances.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

/// Beyond this, a pivot costs more than Clp takes to get ready.
constexpr size_t kMostDenseCells = 300'000;

bool is_link(const LinearRow& row) { return row.entries.size() == 2 && row.lower != row.upper; }

}  // namespace

Relaxation::Relaxation(const LinearProgram& program, const Stop& stop, Use use)
    : program_(program), stop_(stop) {
  // Without a row that bounds it, a column could make the smaller LP unbounded.
  const auto can_wait = [&](const LinearRow& row) {
    return is_link(row) &&
           std::all_of(row.entries.begin(), row.entries.end(), [&](const LinearEntry& entry) {
             return std::isfinite(program.box.upper[entry.column] -
                                  program.box.lower[entry.column]);
           });
  };
  const auto links =
      static_cast<size_t>(std::count_if(program.rows.begin(), program.rows.end(), can_wait));
  // Each round of added links costs Clp a factorisation, so they wait only if they are many, and
  // most of the rows.
  constexpr size_t kFewLinks = 300;
  constexpr size_t kLinkQuarters = 3;
  const bool defer = links > kFewLinks && 4 * links > kLinkQuarters * program.rows.size();
  // A guess that two links in three never enter.
  const size_t likely_rows = program.rows.size() - links * 2 / 3;
  is_dense_ = use == Use::many_solves && likely_rows * program.columns() <= kMostDenseCells &&
              DenseSimplex::can_start(program.box, program.costs);
  if (is_dense_) {
    simplex_ = std::make_unique<DenseSimplex>(program.box, program.costs);
  } else {
    simplex_ = std::make_unique<SparseSimplex>(program.box, program.costs, stop);
  }
  for (const LinearRow& row : program.rows) {
    ((defer || is_dense_) && can_wait(row) ? deferred_ : active_).push_back(&row);
  }
  permanent_ = active_.size();
  simplex_->add_rows(active_);
}

Routine Relaxation::solve(const Box& box, double limit) {
  // Longer steps stop Clp less often, and make the other solvers wait longer.
  constexpr int kIterationsPerStep = 400;
  constexpr int kMostGrowth = 10'000;
  // Starting again too often can make the method cycle, so the stretches grow.
  int iterations = kIterationsPerStep;
  MYRMEX_ASSERT(box.lower.size() == program_.columns());
  simplex_->set_box(box);
  for (bool retried = false;;) {
    outcome_ = simplex_->solve(iterations, limit - program_.constant);
    co_yield Step{};
    const bool doubtful =
        outcome_ == Outcome::failed || (outcome_ == Outcome::infeasible && limit == kLpInfinity &&
                                        proven_bound(box) < kLpInfinity);
    if (outcome_ == Outcome::unfinished) {
      iterations += std::min(iterations / 4, kMostGrowth);
    } else if (doubtful && is_dense_ && (retried || outcome_ == Outcome::failed)) {
      hand_over_to_clp(box);
    } else if (doubtful && !std::exchange(retried, true)) {
      simplex_->start_afresh();
    } else if (outcome_ != Outcome::optimal || !add_violated_rows()) {
      break;
    }
  }
}

void Relaxation::hand_over_to_clp(const Box& box) {
  is_dense_ = false;
  simplex_ = std::make_unique<SparseSimplex>(box, program_.costs, stop_);
  simplex_->add_rows(active_);
}

bool Relaxation::add_violated_rows() {
  constexpr double kViolation = 1e-7;  // As much as Clp allows the rows that it has.
  const size_t before = active_.size();
  const auto point = values();
  std::erase_if(deferred_, [&](const LinearRow* row) {
    const double activity = row->activity(point);
    const bool violated = activity > row->upper + kViolation || activity < row->lower - kViolation;
    if (violated) {
      active_.push_back(row);
    }
    return violated;
  });
  if (active_.size() > before) {
    simplex_->add_rows(std::span(active_).subspan(before));
  }
  return active_.size() > before;
}

double Relaxation::proven_bound(const Box& box, std::vector<double>* slopes) const {
  const bool from_ray = outcome_ == Outcome::infeasible;
  PricedObjective priced(from_ray ? std::span<const double>() : program_.costs, program_.columns(),
                         from_ray ? 0 : program_.constant);
  const std::vector<double> multipliers = simplex_->multipliers();
  MYRMEX_ASSERT(multipliers.size() == active_.size());
  for (size_t row = 0; row < active_.size(); ++row) {
    priced.add(*active_[row], multipliers[row]);
  }
  if (slopes != nullptr) {
    slopes->assign(priced.slopes().begin(), priced.slopes().end());
  }
  const double least = priced.least_over(box);
  return from_ray            ? (least > lp::kRayViolation ? kLpInfinity : -kLpInfinity)
         : std::isnan(least) ? -kLpInfinity
                             : least;
}

void Relaxation::add_cuts(std::vector<LinearRow> cuts) {
  const size_t before = active_.size();
  for (LinearRow& cut : cuts) {
    active_.push_back(&cuts_.emplace_back(std::move(cut)));
  }
  simplex_->add_rows(std::span(active_).subspan(before));
}

void Relaxation::drop_slack_rows() {
  std::vector<int> dropped;
  size_t kept = permanent_;
  for (size_t row = permanent_; row < active_.size(); ++row) {
    const bool is_own = std::greater_equal()(active_[row], program_.rows.data()) &&
                        std::less()(active_[row], program_.rows.data() + program_.rows.size());
    if (simplex_->is_basic_row(static_cast<uint32_t>(row))) {
      dropped.push_back(static_cast<int>(row));
      deferred_.insert(deferred_.end(), is_own ? 1 : 0, active_[row]);
    } else {
      active_[kept++] = active_[row];
    }
  }
  active_.resize(kept);
  if (!dropped.empty()) {
    simplex_->remove_rows(dropped);
  }
}

bool has_improving_ray(const LinearProgram& program, const Stop& stop) {
  bool possible = false;
  for (uint32_t column = 0; column < program.columns(); ++column) {
    const double cost = program.costs[column];
    possible |=
        cost != 0 && std::isinf(cost > 0 ? program.box.lower[column] : program.box.upper[column]);
  }
  if (!possible) {
    return false;
  }
  LinearProgram cone = program;
  cone.constant = 0;
  for (uint32_t column = 0; column < cone.columns(); ++column) {
    cone.box.lower[column] = std::isinf(cone.box.lower[column]) ? -1 : 0;
    cone.box.upper[column] = std::isinf(cone.box.upper[column]) ? 1 : 0;
  }
  for (LinearRow& row : cone.rows) {
    row.lower = std::isinf(row.lower) ? row.lower : 0;
    row.upper = std::isinf(row.upper) ? row.upper : 0;
  }
  Relaxation relaxation(cone, stop);
  for (Routine solving = relaxation.solve(cone.box); solving.step();) {
  }
  std::vector<double> direction(relaxation.values().begin(), relaxation.values().end());
  double slope = 0;
  double scale = 0;
  for (uint32_t column = 0; column < cone.columns(); ++column) {
    direction[column] =
        std::clamp(direction[column], cone.box.lower[column], cone.box.upper[column]);
    slope += cone.costs[column] * direction[column];
    scale += std::abs(cone.costs[column] * direction[column]);
  }
  // Shares of the terms' sizes. Any true violation grows without end along a ray, so the rows are
  // allowed little more than rounding, and the cost must fall by far more than that.
  constexpr double kLeastDescent = 1e-7;
  constexpr double kRowError = 1e-12;
  return slope < -kLeastDescent * scale &&
         std::all_of(cone.rows.begin(), cone.rows.end(), [&](const LinearRow& row) {
           double size = 0;
           for (const auto& [column, coefficient] : row.entries) {
             size += std::abs(coefficient * direction[column]);
           }
           const double activity = row.activity(direction);
           return activity >= row.lower - kRowError * size &&
                  activity <= row.upper + kRowError * size;
         });
}

}  // namespace myrmex::core
