#pragma once

#include "engines/lp/relaxation.hpp"
#include "engines/mip/presolve.hpp"
#include "engines/mip/settler.hpp"
#include "lowering/program_lowering.hpp"
#include "search/refusals.hpp"

namespace myrmex::core {

/// Why the model is too large to go into an LP; nothing if it is not.
Refusal needs_linear_program(const Problem& problem, const Stop& stop);

/// A lowered program as the LP solvers take it.
struct PreparedProgram {
  ColumnMap map;
  /// Then its costs are 0: all that is left to find out is whether there is a solution at all.
  bool is_unbounded;
  LinearProgram linear;

  PreparedProgram(LoweredProgram lowered, const Stop& stop);
};

/// The usual one of a problem, which all its solvers share.
std::shared_ptr<const PreparedProgram> prepared_program(const Problem& problem, const Stop& stop);

/// What the solvers that use an LP have in common: the program, and the way from its columns and
/// bounds to the pool's. `needs_linear_program` must have no objection to the problem.
class LpEngine : public RoutineEngine {
 public:
  LpEngine(const Task& task, const SearchContext& context);

 protected:
  /// Uses this program in place of the model's usual one. Its first columns are the encodings'.
  LpEngine(const Task& task, const SearchContext& context, LoweredProgram program);
  LpEngine(const Task& task, const SearchContext& context, ProgramStyle style);

  [[nodiscard]] const FlatModel& flat() const { return flat_; }
  [[nodiscard]] const LinearProgram& linear() const { return program_->linear; }
  [[nodiscard]] std::span<const VariableColumns> encodings() const {
    return program_->map.encodings;
  }
  [[nodiscard]] BoundPropagator& propagator() { return propagator_; }
  /// As by `encode`.
  [[nodiscard]] std::vector<double> columns_of(const Candidate& candidate) const;

  /// The cost to beat: that of the best solution, or else the model's `top`.
  [[nodiscard]] Real ceiling() const { return std::min(cutoff(), flat_.ceiling); }
  /// Rounds the point and checks it. Returns its cost, or infinity if it is no solution.
  Real propose_columns(std::span<const double> columns, const CandidatePtr& parent);
  /// Takes a proved bound, which may be infinity, on the solutions below the ceiling's level of
  /// proof.
  void prove_lp_bound(double bound);
  /// For a program of this style.
  [[nodiscard]] Settler::Rules settler_rules(ProgramStyle style);

  /// If the candidate lacks its reals, fixes its discrete part and lets the LP find them.
  Routine complete(CandidatePtr candidate);

 private:
  LpEngine(const Task& task, const SearchContext& context,
           std::shared_ptr<const PreparedProgram> program);

  const FlatModel& flat_;
  std::shared_ptr<const PreparedProgram> program_;
  BoundPropagator propagator_;
};

}  // namespace myrmex::core
