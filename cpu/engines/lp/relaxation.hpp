#pragma once

#include <deque>

#include "engines/lp/simplex.hpp"
#include "search/routine.hpp"

namespace myrmex::core {

/// A program's LP relaxation, over a box that changes. If most rows only tie two columns, as in
/// x <= y, each enters the LP when it is first violated: few ever are.
class Relaxation {
 public:
  using Outcome = Simplex::Outcome;

  /// For many short solves, a small program gets a DenseSimplex until that runs into trouble.
  enum class Use { few_solves, many_solves };

  /// The program must outlive it.
  Relaxation(const LinearProgram& program, const Stop& stop, Use use = Use::few_solves);

  /// Yields after every few hundred iterations, and once at the end. With `limit` it may stop as
  /// soon as the cost is sure to pass that; without, an "infeasible" that the ray does not prove
  /// is tried again. The box must lie within the program's, and outlive the Routine.
  Routine solve(const Box& box, double limit = kLpInfinity);

  /// Of the last solve, and no proof. The cost and the values mean something if it is `optimal`,
  /// and last until the next solve.
  [[nodiscard]] Outcome outcome() const { return outcome_; }
  [[nodiscard]] double cost() const { return program_.constant + simplex_->cost(); }
  [[nodiscard]] std::span<const double> values() const { return simplex_->values(); }
  /// A solve may replace it.
  [[nodiscard]] Simplex& simplex() { return *simplex_; }

  /// What the last solve's multipliers prove about the least cost in `box`: infinity if they prove
  /// that no point is feasible, and minus infinity if they prove nothing.
  /// `slopes` gets the reduced costs that go with the bound.
  [[nodiscard]] double proven_bound(const Box& box, std::vector<double>* slopes = nullptr) const;

  /// They must hold for every solution in every later box, as bounds are proved from them.
  void add_cuts(std::vector<LinearRow> cuts);
  /// Takes the cuts and the deferred rows that do not bind out of the LP.
  void drop_slack_rows();

 private:
  bool add_violated_rows();
  void hand_over_to_clp(const Box& box);

  const LinearProgram& program_;
  Stop stop_;
  std::unique_ptr<Simplex> simplex_;
  bool is_dense_;
  Outcome outcome_ = Outcome::failed;
  std::vector<const LinearRow*> active_;
  size_t permanent_ = 0;
  std::vector<const LinearRow*> deferred_;
  std::deque<LinearRow> cuts_;
};

/// Whether the cost can fall without end from any feasible point. The direction is verified.
bool has_improving_ray(const LinearProgram& program, const Stop& stop);

}  // namespace myrmex::core
