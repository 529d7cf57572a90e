#include "engines/lp/relaxation.hpp"

#include <algorithm>
#include <cmath>

#include "engines/lp/dense_simplex.hpp"
#include "engines/lp/sparse_simplex.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

/// Beyond this, a pivot costs more than Clp takes to get ready.
constexpr size_t kMostDenseCells = 300'000;

/// With no range wider than `width`, each at its end nearest to 0.
Box cut_off_at(Box box, double width) {
  for (size_t column = 0; column < box.lower.size(); ++column) {
    const double centre = std::min(std::max(0.0, box.lower[column]), box.upper[column]);
    box.lower[column] = std::max(box.lower[column], centre - width);
    box.upper[column] = std::min(box.upper[column], centre + width);
  }
  return box;
}

bool is_link(const LinearRow& row) { return row.entries.size() == 2 && row.lower != row.upper; }

}  // namespace

Routine solve_in_steps(Simplex& simplex, double limit, Simplex::Outcome& outcome) {
  // Longer steps stop Clp less often, and make the other solvers wait longer.
  constexpr int kIterationsPerStep = 400;
  constexpr int kMostGrowth = 10'000;
  // Starting again too often can make the method cycle, so the stretches grow.
  for (int iterations = kIterationsPerStep;; iterations += std::min(iterations / 4, kMostGrowth)) {
    outcome = simplex.solve(iterations, limit);
    co_yield Step{};
    if (outcome != Simplex::Outcome::unfinished) {
      break;
    }
  }
}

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
  MYRMEX_ASSERT(box.lower.size() == program_.columns());
  simplex_->set_box(box);
  for (bool retried = false;;) {
    co_await solve_in_steps(*simplex_, limit - program_.constant, outcome_);
    if (outcome_ == Outcome::failed && is_dense_) {
      hand_over_to_clp(box);
    } else if (outcome_ == Outcome::failed && !std::exchange(retried, true)) {
      simplex_->start_afresh();
    } else if (outcome_ != Outcome::optimal || !add_violated_rows()) {
      break;
    }
  }
}

Routine Relaxation::solve_and_prove(const Box& box, const Box& reach) {
  for (bool retried = false;; retried = true) {
    co_await solve(box);
    if (prove(*simplex_, reach)) {
      co_return;
    }
    if (!is_dense_) {
      break;
    }
    retried ? hand_over_to_clp(box) : simplex_->start_afresh();
  }
  // With costs, Clp may come upon infeasibility by a way that leaves no valid ray.
  SparseSimplex costless(box, std::vector<double>(program_.columns()), stop_);
  costless.add_rows(active_);
  Outcome outcome = Outcome::failed;
  co_await solve_in_steps(costless, kLpInfinity, outcome);
  if (outcome == Outcome::infeasible) {
    prove(costless, reach);
  } else {
    simplex_->start_afresh();
    co_await solve(box);
    prove(*simplex_, reach);
  }
}

/// False if the multipliers are a ray that is no good, so that another may do better.
bool Relaxation::prove(const Simplex& simplex, const Box& reach) {
  const bool is_ray = outcome_ == Outcome::infeasible;
  const std::vector<double> multipliers = simplex.multipliers();
  MYRMEX_ASSERT(multipliers.size() == active_.size());
  proof_.emplace(program_, !is_ray);
  for (size_t row = 0; row < active_.size(); ++row) {
    proof_->add(*active_[row], multipliers[row]);
  }
  const double least = proof_->least_over(reach);
  proven_bound_ = !is_ray ? least : least > 0 ? kLpInfinity : -kLpInfinity;
  // A ray that fails only far out has met the limits of floating point, as any other would.
  constexpr double kNearby = 1e5;
  return !is_ray || least > 0 || proof_->least_over(cut_off_at(reach, kNearby)) > 0;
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

}  // namespace myrmex::core
