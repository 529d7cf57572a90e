#include "portfolio/auto_choice.hpp"

#include <algorithm>

#include "lowering/program_lowering.hpp"
#include "portfolio/registry.hpp"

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

std::vector<Pick> pick_for_random_csp(const BinaryHeader& shape) {
  return {{!shape.fits_tree() ? "mac" : "lookahead", 1}, {"focused", 3, 0.0001}};
}

std::vector<Pick> pick_solvers(const Problem& problem, const Stop& stop) {
  if (!problem.why_not_binary()) {
    // Most small instances fall to mac before a kernel could even be set up.
    if (repeats_relations(problem)) {
      return {{"mac", 1}, {"breakout", 3, 0.001}, {"focused", 0.5, 0.001}};
    }
    const std::byte* const view = problem.binary(stop).host;
    if (view == nullptr) {
      return {{"mac", 1}};
    }
    const BinaryHeader shape = BinaryView(view).shape;
    std::vector<Pick> picks = pick_for_random_csp(shape);
    // A file that is large or sparse may well have a structure that weights will find.
    if (!problem.is_generated() && !shape.has_small_table && shape.fits_tree()) {
      picks.insert(picks.begin(), {"mac", 1});
    }
    return picks;
  }
  const FlatModel& flat = problem.flat(stop);
  // About the seconds that a solver takes to set itself up, so none does before that could pay.
  const auto size = static_cast<double>(program_size(flat));
  const double set_up = 1e-6 * size;
  if (problem.is_mixed()) {
    return {{"facility", std::min(0.1 + 10 * set_up, 3.0)},
            {"branch", 1, size > 1e5 ? set_up : 0},
            {"lns", 1.5, size > 1e5 ? set_up : 0},
            {"breakout", 0.02, 10 * set_up},
            {"minimal-conflict", 0.05, 0.05 + 50 * set_up},
            {"iterated-simplex", 0.05, 0.05 + 50 * set_up}};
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
    std::vector<Pick> picks = {{"branch", 1, 0.001},
                               {"lns", 2, 0.001},
                               {"mac", 0.1},
                               {"breakout", 0.2},
                               {"lns-mac", 0.05, 0.01 + 5 * set_up},
                               {"nj", flat.rows.size() <= 16 ? 0.1 : 0.02, 0.02 + 5 * set_up},
                               {"lpph", 0.02, 0.5}};
    if (flat.values() > 5000) {
      picks.push_back({"facility", 0.5});
    }
    return picks;
  }
  std::vector<Pick> picks = {
      {"mac", 0.5}, {"breakout", 2}, {"lns-mac", 1, 0.005}, {"ant-mchc", 0.05, 0.5}};
  // The LP of a cost network is large, and pays only while it is quick to solve.
  if (size < 1e5) {
    picks.insert(picks.end(),
                 {{"branch", 0.5, 0.01}, {"lns", 0.3, 0.05}, {"iterated-simplex", 0.1, 0.1}});
  }
  return picks;
}

const Solver& reference_solver() { return find_solver("mac"); }

}  // namespace myrmex::core
