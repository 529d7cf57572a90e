#include "lowering/view_checker.hpp"

namespace myrmex::core {

Verdict check(const BinaryView& view, const Assignment& assignment) {
  Verdict verdict = check_domains(assignment, view.shape.variables,
                                  [&](uint32_t variable) { return view.domain_size(variable); });
  if (!verdict.feasible()) {
    return verdict;
  }
  // Walks the tables in storage order, so it does not depend on the arcs that the solvers use.
  const uint32_t* rows = view.rows;
  for (const Edge& edge : std::span(view.edges, view.shape.edges)) {
    const uint32_t words = view.words(edge.first);
    if (test_bit(rows + size_t{assignment[edge.second]} * words, assignment[edge.first])) {
      add_violation(verdict, [&] {
        return fmt::format("x{} = {}, x{} = {} is forbidden", edge.first, assignment[edge.first],
                           edge.second, assignment[edge.second]);
      });
    }
    rows += view.domain_size(edge.second) * words +
            view.domain_size(edge.first) * view.words(edge.second);
  }
  return verdict;
}

}  // namespace myrmex::core
