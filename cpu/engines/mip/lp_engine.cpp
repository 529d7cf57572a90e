#include "engines/mip/lp_engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engines/lp/improving_ray.hpp"
#include "engines/lp/planted.hpp"
#include "engines/mip/dive.hpp"
#include "engines/mip/tidying.hpp"
#include "model/rational.hpp"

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
  for (const Domain& domain : flat.domains) {
    if (domain.size() > 2 &&
        std::max(-Real(domain.lowest()), Real(domain.highest())) > kLargestWhole) {
      return "it has integers beyond 2^53, which an LP cannot tell apart";
    }
  }
  return extreme ? std::optional(
                       "it has numbers of 1e20 or more, which an LP cannot tell from infinity")
                 : std::nullopt;
}

PreparedProgram::PreparedProgram(LoweredProgram lowered, const Stop& stop)
    : map(std::move(lowered.map)),
      is_unbounded(has_improving_ray(lowered.program, stop)),
      linear(to_doubles(std::move(lowered.program))) {
  for (LinearRow& row : linear.rows) {
    shrink_big_m(row, linear);
    MYRMEX_ASSERT(!planted::is_in(linear) || planted::meets(linear, row));
  }
  if (is_unbounded) {
    std::fill(linear.costs.begin(), linear.costs.end(), 0);
    linear.planted.clear();
  }
}

std::shared_ptr<const PreparedProgram> prepared_program(const Problem& problem, const Stop& stop) {
  return problem.derived<std::shared_ptr<const PreparedProgram>>([&] {
    return std::make_shared<const PreparedProgram>(program_to_solve(problem, {}, stop), stop);
  });
}

LpEngine::LpEngine(const Task& task, const SearchContext& context)
    : LpEngine(task, context, prepared_program(task.pool->problem(), context.stop)) {}

LpEngine::LpEngine(const Task& task, const SearchContext& context, ProgramStyle style)
    : LpEngine(task, context, program_to_solve(task.pool->problem(), style, context.stop)) {}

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
  Solution solution = decode(flat_, program_->map, columns);
  if (solution.reals.empty()) {
    return propose(std::move(solution), parent);
  }
  const Verdict verdict = problem().check(solution.positions, solution.reals);
  if (!verdict.feasible()) {
    return kInfinity;
  }
  return propose(verdict.cost < cutoff() ? tidied(problem().model(), solution, verdict.cost)
                                         : std::move(solution),
                 parent);
}

void LpEngine::prove_lp_bound(double bound) {
  const Real step = problem().cost_step();
  const double level = PruneLevels(linear(), ceiling()).proof;
  if (program_->is_unbounded && !(bound == kLpInfinity && ceiling() == kInfinity)) {
    return;
  }
  if (bound >= level) {
    prove_bound(step > 0 ? cutoff() : level);
  } else if (step > 0 && std::isfinite(bound)) {
    const Rational origin = rational_of(std::isinf(flat_.constant) ? 0 : flat_.constant);
    const Rational steps = ceiling_of((Rational(bound) - origin) / rational_of(step));
    prove_bound(std::min(refined(real_of(origin + steps * rational_of(step))), cutoff()));
  } else {
    prove_bound(bound);
  }
}

Settler::Rules LpEngine::settler_rules(ProgramStyle style) {
  return {.lower =
              [this, style] {
                ExactProgram exact = program_to_solve(problem(), style, stop()).program;
                if (program_->is_unbounded) {
                  std::fill(exact.costs.begin(), exact.costs.end(), 0);
                }
                return exact;
              },
          .cutoff = [this] { return ceiling(); },
          .submit =
              [this](std::span<const double> point) {
                return propose(decode(flat_, program_->map, point), nullptr);
              },
          .on_unbounded = [this] { declare_unbounded(); }};
}

Routine LpEngine::complete(CandidatePtr candidate) {
  if (!candidate || !problem().is_mixed() || !candidate->solution.reals.empty()) {
    co_return;
  }
  Box box = linear().box;
  const std::vector<double> columns = columns_of(*candidate);
  for (const auto& [kind, first, count] : encodings().first(flat_.variables() - flat_.switches)) {
    for (uint32_t column = first; column < first + count; ++column) {
      box.fix(column, columns[column]);
    }
  }
  const auto submit = [&](std::span<const double> point) { propose_columns(point, candidate); };
  co_await solve_rest(linear(), std::move(box), propagator_, stop(), submit);
}

}  // namespace myrmex::core
