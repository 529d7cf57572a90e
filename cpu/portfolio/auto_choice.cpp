#include "portfolio/auto_choice.hpp"

#include <algorithm>

#include "model/program.hpp"

namespace myrmex::core {
namespace {

/// As in colouring, where most constraints are one relation. Random CSPs have all theirs different.
bool repeats_relations(const Problem& problem) {
  if (problem.is_generated()) {
    return false;
  }
  const auto& tables = problem.model().tables;
  return !tables.empty() && tables[tables.size() / 2].relation.use_count() > 2;
}

/// Then an LP relaxation knows most of what there is to know.
bool is_mostly_linear(const FlatModel& flat) {
  return !flat.rows.empty() &&
         std::none_of(flat.edges.begin(), flat.edges.end(),
                      [](const CostEdge& edge) { return edge.matrix->soft > 0; });
}

}  // namespace

std::vector<Pick> pick_solvers(const Problem& problem, const Stop& stop) {
  if (!problem.why_not_binary()) {
    // Most small instances fall to mac before a kernel could even be set up.
    if (repeats_relations(problem)) {
      return {{"mac", 1}, {"breakout", 3, 0.001}, {"focused", 0.5, 0.001}};
    }
    return {{"mac", 1}, {"focused", 3, 0.0001}};
  }
  const FlatModel& flat = problem.flat(stop);
  if (problem.is_mixed()) {
    return {{"branch", 1},
            {"lns", 1.5},
            {"breakout", 0.02},
            {"minimal-conflict", 0.1, 0.05},
            {"iterated-simplex", 0.1, 0.05}};
  }
  if (flat.rows.empty() && !problem.has_objective()) {
    return {{"mac", 1}, {"breakout", 1}};
  }
  if (is_mostly_linear(flat)) {
    if (!problem.has_objective()) {
      return {{"mac", 1},
              {"breakout", 1},
              {"branch", 0.5, 0.01},
              {"nj", 0.1, 0.05},
              {"lpph", 0.05, 0.5}};
    }
    return {{"mac", 0.2},           {"breakout", 0.4},
            {"branch", 1, 0.001},   {"lns", 1.5, 0.001},
            {"lns-mac", 0.1, 0.01}, {"nj", flat.rows.size() <= 16 ? 0.2 : 0.02, 0.02},
            {"lpph", 0.02, 0.5}};
  }
  std::vector<Pick> picks = {
      {"mac", 0.5}, {"breakout", 2}, {"lns-mac", 1, 0.005}, {"ant-mchc", 0.05, 0.5}};
  // The LP of a cost network is large, and pays only while it is quick to solve.
  if (program_size(flat) < 100'000) {
    picks.insert(picks.end(),
                 {{"branch", 0.5, 0.01}, {"lns", 0.3, 0.05}, {"iterated-simplex", 0.1, 0.1}});
  }
  return picks;
}

}  // namespace myrmex::core
