#include "portfolio/descent.hpp"

#include "problems/colouring/colouring_descent.hpp"

namespace myrmex::core {
namespace {

/// The finder of the start that a question takes over from the one before.
constexpr const char* kCarriedOver = "the descent";

std::unique_ptr<DescentSteps> steps_for(const Model& model, const Stop& stop) {
  return model.objective->kind == Objective::Kind::colours ? colouring_descent(model, stop)
                                                           : extremum_descent(model);
}

}  // namespace

bool needs_descent(const Problem& problem) {
  return problem.has_objective() && problem.model().objective->kind != Objective::Kind::sum;
}

void descend(Pool& pool, const Stop& stop, const std::function<void(Pool&)>& search) {
  const auto steps = steps_for(pool.problem().model(), stop);
  if (const auto bound = steps->first_bound()) {
    pool.prove_bound(bound->cost, bound->prover);
  }
  if (auto guess = pool.settled() ? std::nullopt : steps->first_guess(stop)) {
    pool.offer({std::move(guess->positions)}, guess->finder);
  }
  while (!pool.settled() && !stop.requested()) {
    const Real cutoff = pool.cutoff();
    const Problem question(steps->question(cutoff));
    Pool answers(question, {.log = pool.log().with_prefix("for the question, ")});
    pool.log()("the descent asks for a solution{}",
               cutoff < kInfinity ? " that beats the best" : "");
    const CandidatePtr previous = pool.best();
    if (previous) {
      const auto& [positions, reals] = previous->solution;
      answers.offer({steps->start_for(cutoff, positions), reals}, kCarriedOver);
    }
    if (!answers.settled()) {
      search(answers);
    }
    Result result = answers.result();
    if (result.status == Status::unsatisfiable) {
      pool.prove_bound(cutoff, result.solver);
    }
    if (!result.solution) {
      return;
    }
    result.solution->positions = steps->polished(std::move(result.solution->positions));
    pool.offer(*result.solution, result.solver == kCarriedOver ? previous->finder : result.solver,
               previous);
    MYRMEX_ASSERT(pool.cutoff() < cutoff);  // Or the same question would be asked again.
  }
}

}  // namespace myrmex::core
