#include "kernels/breakout/breakout.hpp"

#include "kernels/breakout/penalty_lowering.hpp"
#include "search/solver.hpp"

namespace myrmex::core {
namespace {

constexpr DrawnOption kPeriod{
    "period", {30, 1000}, 1, 1e9, "Local minima between two decays of the weights"};
constexpr DrawnOption kMemory{
    "memory", {0.3F, 0.95F}, 0, 1, "Share of its gained weight that a decay leaves a constraint"};
constexpr DrawnOption kSoftStep{
    "soft_step", {0.05F, 1}, 1e-4, 100, "Relative rise of a soft constraint's weight"};

std::vector<Option> breakout_options() {
  return {kPeriod.option(), kMemory.option(), kSoftStep.option(),
          Option::integer("patience", 1, 1e9,
                          "Decays without a gain before the parameters are drawn again")
              .by_default(int64_t{30}),
          walkers_option("walkers")};
}

ViewAddress penalty_view(const Problem& problem, const Stop& stop) {
  return problem.flat_view<lower_to_penalties>(stop);
}

KernelMethod breakout_kernel(const Settings& settings) {
  return {KernelCall::of<Breakout>({kPeriod.in(settings), kMemory.in(settings),
                                    kSoftStep.in(settings), settings.integer("patience")}),
          penalty_view};
}

}  // namespace

std::vector<Solver> breakout_solvers() {
  return {{.name = "breakout",
           .help = "Min-conflicts on any model, with weights that rise at local minima",
           .step = "a move or a rise of weights",
           .counters = {"local_minima", "decays"},
           .options = breakout_options(),
           .refusal = needs_small_domains,
           .round_steps = 2048,
           .kernel = breakout_kernel}};
}

}  // namespace myrmex::core
