#include "engines/mip/lp_engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engines/mip/dive.hpp"

namespace myrmex::core {

Refusal needs_linear_program(const Problem& problem, const Stop& stop) {
  const FlatModel& flat = problem.flat(stop);
  // Clp cannot be interrupted while it sets a problem up, and beyond this that takes too long.
  constexpr size_t kMostEntries = 1'500'000;
  const size_t entries = program_size(flat);
  if (entries > kMostEntries) {
    return fmt::format("its linear program would have {} entries; the limit is {}", entries,
                       kMostEntries);
  }
  constexpr double kAsGoodAsInfinite = 1e20;  // To an LP solver. The message below quotes it.
  const auto too_large = [](Real number) { return std::abs(number) >= kAsGoodAsInfinite; };
  bool extreme = std::any_of(flat.real_costs.begin(), flat.real_costs.end(), too_large);
  for (const FlatRow& row : flat.rows) {
    extreme |= too_large(std::max(row.lower, 0.0L)) || too_large(std::min(row.upper, 0.0L));
    for (const ContinuousTerm& term : row.continuous) {
      extreme |= too_large(term.coefficient);
    }
  }
  for (const ContinuousVariable& variable : flat.continuous) {
    extreme |=
        too_large(std::max(variable.lower, 0.0L)) || too_large(std::min(variable.upper, 0.0L));
  }
  return extreme ? std::optional(
                       "it has numbers of 1e20 or more, which an LP cannot tell from infinity")
                 : std::nullopt;
}

PreparedProgram::PreparedProgram(LoweredProgram lowered, const Stop& stop)
    : map(std::move(lowered.map)),
      linear(to_doubles(std::move(lowered.program))),
      is_unbounded(has_improving_ray(linear, stop)) {
  if (is_unbounded) {
    std::fill(linear.costs.begin(), linear.costs.end(), 0);
  }
}

std::shared_ptr<const PreparedProgram> prepared_program(const Problem& problem, const Stop& stop) {
  return problem.derived<std::shared_ptr<const PreparedProgram>>([&] {
    const FlatModel& flat = problem.flat(stop);
    return std::make_shared<const PreparedProgram>(lower_to_program(flat, {}, stop), stop);
  });
}

LpEngine::LpEngine(const Task& task, const SearchContext& context)
    : LpEngine(task, context, prepared_program(task.pool->problem(), context.stop)) {}

LpEngine::LpEngine(const Task& task, const SearchContext& context, ProgramStyle style)
    : LpEngine(task, context,
               lower_to_program(task.pool->problem().flat(context.stop), style, context.stop)) {}

LpEngine::LpEngine(const Task& task, const SearchContext& context, LoweredProgram program)
    : LpEngine(task, context,
               std::make_shared<const PreparedProgram>(std::move(program), context.stop)) {}

LpEngine::LpEngine(const Task& task, const SearchContext& context,
                   std::shared_ptr<const PreparedProgram> program)
    : RoutineEngine(task, context),
      flat_(problem().flat()),
      program_(std::move(program)),
      propagator_(program_->linear) {
  if (program_->is_unbounded) {
    declare_unbounded();
  }
}

std::vector<double> LpEngine::columns_of(const Candidate& candidate) const {
  return encode(flat_, program_->map, candidate.solution);
}

Real LpEngine::propose_columns(std::span<const double> columns, const CandidatePtr& parent) {
  return propose(decode(flat_, program_->map, columns), parent);
}

void LpEngine::prove_lp_bound(double bound) {
  if (bound >= prune_level_of(linear(), ceiling()) &&
      (!program_->is_unbounded || ceiling() == kInfinity)) {
    prove_bound(cutoff());
  } else if (program_->is_unbounded || std::isinf(bound)) {
    return;
  } else if (linear().granularity > 0) {
    // In units of cost. A bound that is a trifle too high must not be rounded up by a whole one.
    constexpr Real kRoundingMargin = 1e-3L;
    prove_bound(flat_.constant +
                std::ceil((bound - flat_.constant) * flat_.cost_scale - kRoundingMargin) /
                    flat_.cost_scale);
  } else {
    prove_bound(bound);
  }
}

Routine LpEngine::complete(CandidatePtr candidate) {
  if (!candidate || !problem().is_mixed() || !candidate->solution.reals.empty()) {
    co_return;
  }
  Box box = linear().box;
  const std::vector<double> columns = columns_of(*candidate);
  for (uint32_t column = 0; column < columns.size(); ++column) {
    box.fix(column, columns[column]);
  }
  const auto submit = [&](std::span<const double> point) { propose_columns(point, candidate); };
  co_await solve_rest(linear(), std::move(box), propagator_, stop(), submit);
}

}  // namespace myrmex::core
