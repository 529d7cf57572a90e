#include "portfolio/start.hpp"

#include <algorithm>
#include <cmath>

#include "engines/cp/backtracker.hpp"
#include "engines/cp/general_network.hpp"

namespace myrmex::core {
namespace {

std::optional<Assignment> complete_by_search(const FlatModel& flat, std::span<const Pair> given,
                                             const Stop& stop) {
  GeneralNetwork network(flat, stop);
  if (!network.make_consistent() || !network.fix(given)) {
    return std::nullopt;
  }
  // Enough for a few dives, and little beside the search that follows.
  constexpr uint64_t kSpareNodes = 20'000;
  constexpr uint64_t kFirstRestart = 100;
  const uint64_t nodes = kSpareNodes + uint64_t{2} * flat.variables();
  return Backtracker(network, kFirstRestart).run(nodes, {}, stop) == Backtracker::Outcome::solution
             ? std::optional(network.solution())
             : std::nullopt;
}

}  // namespace

void offer_start(const Start& start, Pool& pool, const Stop& stop) {
  const Problem& problem = pool.problem();
  const Model& model = problem.model();
  Solution solution = start.values;
  solution.positions.resize(model.visible_count(), Start::kNotGiven);
  std::vector<Pair> given;
  for (uint32_t variable = 0; variable < model.visible_count(); ++variable) {
    if (solution.positions[variable] != Start::kNotGiven) {
      given.push_back({variable, solution.positions[variable]});
    }
  }
  std::replace(solution.positions.begin(), solution.positions.end(), Start::kNotGiven, 0U);
  if (given.size() < model.visible_count() && !why_not_exact(problem.flat(stop))) {
    solution.positions =
        complete_by_search(problem.flat(), given, stop).value_or(solution.positions);
  }
  std::replace_if(
      solution.reals.begin(), solution.reals.end(), [](double value) { return std::isnan(value); },
      0);
  solution.reals.resize(model.continuous.size());
  complete_helpers(model, solution);
  // Without its reals, it is left for a solver that has an LP to complete.
  if (problem.is_mixed() && !problem.check(solution.positions, solution.reals).feasible()) {
    solution.reals.clear();
  }
  pool.offer(std::move(solution), "start");
}

}  // namespace myrmex::core
