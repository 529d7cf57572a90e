#include "portfolio/descent.hpp"

#include "problems/colouring/colouring.hpp"

namespace myrmex::core {
namespace {

/// The model without its objective, and with the constraint that it beats `cutoff`.
Model better_than(const Model& model, Real cutoff) {
  Model question = model;
  question.objective.reset();
  const Objective& objective = *model.objective;
  const bool all_must = (objective.kind == Objective::Kind::maximum) != objective.maximise;
  Cardinality some_must{Cardinality::Kind::at_least_true, 1, {}};
  for (const uint32_t variable : cutoff < kInfinity ? objective.over : std::vector<uint32_t>()) {
    const Domain& domain = model.variables[variable].domain;
    Relation too_bad{.arity = 1};
    for (uint32_t position = 0; position < domain.size(); ++position) {
      if (Real(domain.value(position)) * (objective.maximise ? -1 : 1) < cutoff) {
        some_must.pairs.push_back({variable, position});
      } else {
        too_bad.tuples.push_back(position);
      }
    }
    if (all_must) {
      question.tables.push_back({{variable}, std::make_shared<Relation>(std::move(too_bad))});
    }
  }
  if (!all_must && cutoff < kInfinity) {
    question.cardinalities.push_back(std::move(some_must));
  }
  return question;
}

}  // namespace

bool needs_descent(const Problem& problem) {
  return problem.has_objective() && problem.model().objective->kind != Objective::Kind::sum;
}

void descend(Pool& pool, const Stop& stop, const std::function<void(Pool&)>& search) {
  const Model& model = pool.problem().model();
  std::optional<ColouringGraph> graph;
  if (model.objective->kind == Objective::Kind::colours) {
    graph.emplace(model, stop);
    const size_t clique = graph->clique().size();
    pool.prove_bound(clique > 0 && clique > model.domain_size(0) ? kInfinity : clique, "clique");
    if (!pool.settled()) {
      pool.offer({graph->greedy(stop)}, "greedy");
    }
  }
  while (!pool.settled() && !stop.requested()) {
    const Real cutoff = pool.cutoff();
    const uint32_t colours = !graph || model.variables.empty() ? 1
                             : cutoff < kInfinity              ? static_cast<uint32_t>(cutoff) - 1
                                                               : model.domain_size(0);
    const Problem question(graph ? graph->with_colours(colours) : better_than(model, cutoff));
    Pool answers(question);
    if (const CandidatePtr last = pool.best()) {
      Solution start = last->solution;
      if (graph) {
        start.positions = graph->squeezed(graph->compacted(start.positions), colours);
      }
      answers.offer(std::move(start), "descent");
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
    if (graph) {
      result.solution->positions = graph->compacted(result.solution->positions);
    }
    const CandidatePtr previous = pool.best();
    pool.offer(*result.solution, result.solver == "descent" ? previous->finder : result.solver,
               previous);
  }
}

}  // namespace myrmex::core
