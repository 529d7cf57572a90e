#include "portfolio/registry.hpp"

#include "myrmex/error.hpp"
#include "solvers/kernel_calls.hpp"
#include "solvers/mac/mac.hpp"
#include "support/text.hpp"

namespace myrmex {
namespace {

std::optional<std::string> needs_binary_csp(const Problem& problem) {
  const auto reason = problem.why_not_binary();
  return reason ? std::optional("it takes only hard binary constraints, and " + *reason)
                : std::nullopt;
}

}  // namespace

std::span<const Solver> solvers() {
  static const std::vector<Solver> table = {
      {.name = "ant",
       .help = "The Ant System: colonies build assignments along pheromone trails",
       .step = "a cycle",
       .options = ant_options(),
       .refusal = needs_binary_csp,
       .round_steps = 4,
       .kernel = ant_call},
      {.name = "ant-mchc",
       .help = "The Ant System, with some of each cycle's ants refined by hill climbing",
       .step = "a cycle",
       .options = ant_mchc_options(),
       .refusal = needs_binary_csp,
       .round_steps = 2,
       .kernel = ant_mchc_call},
      {.name = "mchc",
       .help = "Min-conflicts hill climbing",
       .step = "a move",
       .options = mchc_options(),
       .refusal = needs_binary_csp,
       .round_steps = 8192,
       .kernel = mchc_call},
      {.name = "focused",
       .help = "Local search that always repairs a violated constraint",
       .step = "a move",
       .options = focused_options(),
       .refusal = needs_binary_csp,
       .round_steps = 8192,
       .kernel = focused_call},
      {.name = "mac",
       .help = "Complete search that maintains arc consistency",
       .step = "a decision",
       .options = mac_options(),
       .complete = true,
       .refusal = needs_binary_csp,
       .round_steps = 1024,
       .host = make_mac},
  };
  return table;
}

const Solver& find_solver(std::string_view name) {
  for (const Solver& solver : solvers()) {
    if (solver.name == name) {
      return solver;
    }
  }
  std::vector<std::string> known = names_of(solvers());
  known.insert(known.begin(), "auto");
  throw InputError(unknown_name("solver", name, known));
}

}  // namespace myrmex
