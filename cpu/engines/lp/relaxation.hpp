#pragma once

#include <deque>

#include "engines/lp/duality.hpp"
#include "engines/lp/simplex.hpp"
#include "search/routine.hpp"

namespace myrmex::core {

/// Solves to the end, and yields after every few hundred iterations and once more.
Routine solve_in_steps(Simplex& simplex, double limit, Simplex::Outcome& outcome);

/// A program's LP relaxation, over a box that changes. If most rows only tie two columns, as in
/// x <= y, each enters the LP when it is first violated: few ever are.
class Relaxation {
 public:
  using Outcome = Simplex::Outcome;

  /// For many short solves, a small program gets a DenseSimplex until that runs into trouble.
  enum class Use { few_solves, many_solves };

  /// The program must outlive it.
  Relaxation(const LinearProgram& program, const Stop& stop, Use use = Use::few_solves);

  /// It may stop as soon as the cost is sure to pass `limit`. The box must lie within the
  /// program's, and outlive the Routine.
  Routine solve(const Box& box, double limit = kLpInfinity);
  /// The same, and then works out what the multipliers prove about the solutions in `reach`, which
  /// is a part of the box. It tries again if they do not bear out an "infeasible".
  Routine solve_and_prove(const Box& box, const Box& reach);

  /// Of the last solve, and no proof. The cost and the values mean something if it is `optimal`,
  /// and last until the next solve.
  [[nodiscard]] Outcome outcome() const { return outcome_; }
  [[nodiscard]] double cost() const { return program_.constant + simplex_->cost(); }
  [[nodiscard]] std::span<const double> values() const { return simplex_->values(); }
  /// A solve may replace it.
  [[nodiscard]] Simplex& simplex() { return *simplex_; }

  /// After `solve_and_prove`: infinity if there is no solution, and minus infinity if nothing is
  /// known.
  [[nodiscard]] double proven_bound() const { return proven_bound_; }
  /// What that rests on, if the outcome is `optimal`.
  [[nodiscard]] const PricedObjective& proof() const { return *proof_; }

  /// They must hold for every solution in every later box, as bounds are proved from them.
  void add_cuts(std::vector<LinearRow> cuts);
  /// Takes the cuts and the deferred rows that do not bind out of the LP.
  void drop_slack_rows();

 private:
  bool prove(const Simplex& simplex, const Box& reach);
  bool add_violated_rows();
  void hand_over_to_clp(const Box& box);

  const LinearProgram& program_;
  Stop stop_;
  std::unique_ptr<Simplex> simplex_;
  bool is_dense_;
  Outcome outcome_ = Outcome::failed;
  std::optional<PricedObjective> proof_;
  double proven_bound_ = -kLpInfinity;
  std::vector<const LinearRow*> active_;
  size_t permanent_ = 0;
  std::vector<const LinearRow*> deferred_;
  std::deque<LinearRow> cuts_;
};

}  // namespace myrmex::core
