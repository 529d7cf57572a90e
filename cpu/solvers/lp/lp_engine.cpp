#include "solvers/lp/lp_engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace myrmex::core {

std::optional<std::string> why_not_linear(const FlatModel& flat) {
  // Clp cannot be interrupted while it sets a problem up, and beyond this that takes too long.
  constexpr size_t kMostEntries = 1'500'000;
  const size_t entries = program_size(flat);
  if (entries > kMostEntries) {
    return fmt::format("its linear program would have {} entries; the limit is {}", entries,
                       kMostEntries);
  }
  const auto too_large = [](double number) { return std::abs(number) >= 1e20; };
  bool extreme = std::any_of(flat.real_costs.begin(), flat.real_costs.end(), too_large);
  for (const FlatRow& row : flat.rows) {
    extreme |= too_large(static_cast<double>(std::max(row.lower, 0.0L))) ||
               too_large(static_cast<double>(std::min(row.upper, 0.0L)));
    for (const ContinuousTerm& term : row.continuous) {
      extreme |= too_large(term.coefficient);
    }
  }
  for (const ContinuousVariable& variable : flat.continuous) {
    extreme |= too_large(std::max(variable.lower, 0.0)) || too_large(std::min(variable.upper, 0.0));
  }
  return extreme ? std::optional(
                       "it has numbers of 1e20 or more, which an LP cannot tell from infinity")
                 : std::nullopt;
}

LpEngine::LpEngine(const Task& task, const SearchContext& context, ProgramStyle style)
    : LpEngine(task, context,
               lower_to_program(task.pool->problem().flat(context.stop), style, context.stop)) {}

LpEngine::LpEngine(const Task& task, const SearchContext& context, Program program)
    : RoutineEngine(task, context),
      flat_(problem().flat()),
      program_(std::move(program)),
      linear_(to_linear_program(program_, flat_)) {
  program_.constraints = {};
  propagator_.emplace(linear_);
  is_unbounded_ = has_improving_ray(linear_, stop());
  if (is_unbounded_) {  // All that is left to find out is whether there is a solution at all.
    std::fill(linear_.costs.begin(), linear_.costs.end(), 0);
    declare_unbounded();
  }
}

std::vector<double> LpEngine::columns_of(const Candidate& candidate) const {
  return encode(flat_, program_, candidate.solution.positions);
}

Real LpEngine::propose_columns(std::span<const double> columns, const CandidatePtr& parent) {
  return propose(decode(flat_, program_, columns), parent);
}

void LpEngine::prove_lp_bound(double bound) {
  if (bound >= linear_.prune_level(ceiling()) && (!is_unbounded_ || ceiling() == kInfinity)) {
    prove_bound(cutoff());
  } else if (is_unbounded_ || std::isinf(bound)) {
    return;
  } else if (linear_.granularity > 0) {
    prove_bound(flat_.constant +
                std::ceil((bound - flat_.constant) * flat_.cost_scale - 1e-3L) / flat_.cost_scale);
  } else {
    prove_bound(bound);
  }
}

Routine LpEngine::complete(CandidatePtr candidate) {
  if (!candidate || !problem().is_mixed() || !candidate->solution.reals.empty()) {
    co_return;
  }
  Box box = linear_.box;
  const std::vector<double> columns = columns_of(*candidate);
  for (uint32_t column = 0; column < columns.size(); ++column) {
    box.fix(column, columns[column]);
  }
  const auto rest = presolve(linear_, std::move(box), *propagator_);
  if (!rest) {
    co_return;
  }
  Relaxation relaxation(rest->program, stop());
  for (Routine solving = relaxation.solve(rest->program.box, 1e30); solving.step();) {
    co_yield Step{};
  }
  if (relaxation.outcome() == Relaxation::Outcome::optimal) {
    propose_columns(rest->expand(relaxation.values()), candidate);
  }
}

}  // namespace myrmex::core
