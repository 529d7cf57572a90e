#include "portfolio/registry.hpp"

#include <fmt/format.h>

#include "engines/cp/general_network.hpp"
#include "engines/mip/lp_engine.hpp"
#include "engines/mip/lp_solvers.hpp"
#include "kernels/lpph/lagrange_lowering.hpp"
#include "lowering/pairwise.hpp"
#include "methods/mac/mac.hpp"
#include "methods/nj/attributes.hpp"
#include "methods/nj/nj.hpp"
#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "search/kernel_calls.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

using Refusal = std::optional<std::string>;

Refusal because(const char* need, const Refusal& reason) {
  return reason ? Refusal(fmt::format("it takes only {}, and here {}", need, *reason))
                : std::nullopt;
}

Refusal needs_binary_csp(const Problem& problem, const Stop& /*stop*/) {
  return because("hard binary constraints", problem.why_not_binary());
}

Refusal needs_small_binary_csp(const Problem& problem, const Stop& stop) {
  if (Refusal not_binary = needs_binary_csp(problem, stop)) {
    return not_binary;
  }
  const std::byte* view = problem.binary(stop).host;
  return view != nullptr ? why_no_tree(BinaryView(view).shape) : std::nullopt;
}

Refusal needs_small_domains(const Problem& problem, const Stop& stop) {
  if (!problem.why_not_binary()) {
    return std::nullopt;
  }
  const FlatModel& flat = problem.flat(stop);
  if (flat.largest_domain() > limits::kDomainSize || flat.values() > limits::kViewBytes / 64) {
    return fmt::format("it has {} values, and {} in one domain; the limits are {} and {}",
                       flat.values(), flat.largest_domain(), limits::kViewBytes / 64,
                       limits::kDomainSize);
  }
  return std::nullopt;
}

Refusal needs_binary_network(const Problem& problem, const Stop& stop) {
  if (Refusal too_large = needs_small_domains(problem, stop);
      too_large || !problem.why_not_binary()) {
    return too_large;
  }
  return because("constraints on one or two variables", why_not_pairwise(problem.flat(stop)));
}

Refusal needs_short_steps(const Problem& problem, const Stop& stop) {
  if (Refusal too_large = needs_small_domains(problem, stop)) {
    return too_large;
  }
  const size_t terms = lagrange_size(problem.flat(stop));
  return terms > limits::kLagrangeTerms ? Refusal(fmt::format("it has {} terms; the limit is {}",
                                                              terms, limits::kLagrangeTerms))
                                        : std::nullopt;
}

Refusal needs_exact_model(const Problem& problem, const Stop& stop) {
  return problem.why_not_binary() ? why_not_exact(problem.flat(stop)) : std::nullopt;
}

Refusal needs_linear_program(const Problem& problem, const Stop& stop) {
  return why_not_linear(problem.flat(stop));
}

Refusal needs_facilities(const Problem& problem, const Stop& stop) {
  const Refusal too_large = needs_linear_program(problem, stop);
  return too_large ? too_large : why_not_facility(problem, stop);
}

Refusal needs_attributes(const Problem& problem, const Stop& stop) {
  return why_no_attributes(problem.flat(stop));
}

}  // namespace

std::span<const Solver> solvers() {
  static const std::vector<Solver> table = {
      {.name = "ant",
       .help = "The Ant System: colonies build assignments along pheromone trails",
       .step = "a cycle",
       .options = ant_options(),
       .refusal = needs_binary_network,
       .round_steps = 4,
       .kernel = ant_call},
      {.name = "ant-mchc",
       .help = "The Ant System, with some of each cycle's ants refined by hill climbing",
       .step = "a cycle",
       .options = ant_mchc_options(),
       .refusal = needs_binary_network,
       .round_steps = 2,
       .kernel = ant_mchc_call},
      {.name = "mchc",
       .help = "Min-conflicts hill climbing",
       .step = "a move",
       .options = mchc_options(),
       .refusal = needs_binary_network,
       .round_steps = 8192,
       .kernel = mchc_call},
      {.name = "focused",
       .help = "Local search that always repairs a violated constraint",
       .step = "a move",
       .options = focused_options(),
       .refusal = needs_binary_csp,
       .round_steps = 8192,
       .kernel = focused_call},
      {.name = "breakout",
       .help = "Min-conflicts on any model, with weights that rise at local minima",
       .step = "a move or a rise of weights",
       .options = breakout_options(),
       .refusal = needs_small_domains,
       .round_steps = 2048,
       .kernel = breakout_call},
      {.name = "lpph",
       .help = "Lagrange networks: all variable-value pairs move at once, between 0 and 1",
       .step = "an Euler step of 32 trajectories",
       .options = lpph_options(),
       .refusal = needs_short_steps,
       .round_steps = 64,
       .kernel = lpph_call},
      {.name = "mac",
       .help = "Complete search that maintains arc consistency",
       .step = "a decision",
       .options = mac_options(),
       .complete = true,
       .refusal = needs_exact_model,
       .round_steps = 1024,
       .host = make_mac},
      {.name = "lookahead",
       .help = "Complete search for binary CSPs, which weighs each value before it branches",
       .step = "a decision",
       .options = mac_options(),
       .complete = true,
       .refusal = needs_small_binary_csp,
       .round_steps = 1024,
       .kernel = lookahead_call,
       .host = make_mac},
      {.name = "iterated-simplex",
       .help = "Solves the LP relaxation, rounds what is nearly whole, and repeats",
       .step = "a solve of the LP, or some hundred iterations of a long one",
       .options = iterated_simplex_options(),
       .has_lp = true,
       .refusal = needs_linear_program,
       .round_steps = 8,
       .host = make_iterated_simplex},
      {.name = "minimal-conflict",
       .help = "Flips 0-1 variables out of the conflicts that LP duals reveal",
       .step = "a flip",
       .options = minimal_conflict_options(),
       .complete = true,
       .has_lp = true,
       .refusal = needs_linear_program,
       .round_steps = 16,
       .host = make_minimal_conflict},
      {.name = "nj",
       .help = "Complete search that learns nogood justifications",
       .step = "a new NJ or a solution",
       .options = nj_options(),
       .complete = true,
       .refusal = needs_attributes,
       .round_steps = 256,
       .host = make_nj},
      {.name = "branch",
       .help = "Branch and bound on the LP relaxation, with rounding cuts",
       .step = "a solve of the LP, or some hundred iterations of a long one",
       .options = branch_options(),
       .complete = true,
       .has_lp = true,
       .refusal = needs_linear_program,
       .round_steps = 8,
       .host = make_branch},
      {.name = "lns",
       .help = "Branch and bound on neighbourhoods of the pool's members",
       .step = "a solve of the LP, or some hundred iterations of a long one",
       .options = lns_options(),
       .has_lp = true,
       .replicable = true,
       .refusal = needs_linear_program,
       .round_steps = 8,
       .host = make_lns},
      {.name = "facility",
       .help = "Dives on the Lagrangian relaxation of facility location",
       .step = "a change of prices, or a solve of the LP",
       .options = facility_options(),
       .has_lp = true,
       .refusal = needs_facilities,
       .round_steps = 64,
       .host = make_facility},
      {.name = "lns-mac",
       .help = "mac on neighbourhoods of the pool's members",
       .step = "a neighbourhood",
       .options = lns_mac_options(),
       .replicable = true,
       .refusal = needs_exact_model,
       .round_steps = 4,
       .host = make_lns_mac},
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

}  // namespace myrmex::core
