#include "kernels/focused/focused.hpp"

#include "search/solver.hpp"

namespace myrmex::core {
namespace {

KernelMethod focused_kernel(const Settings& /*settings*/) {
  return {KernelCall::of<Focused>({}), pairwise_view, on_generated_view};
}

}  // namespace

std::vector<Solver> focused_solvers() {
  return {{.name = "focused",
           .help = "Local search that always repairs a violated constraint",
           .step = "a move",
           .counters = {"improvements", "guided_starts"},
           .options = {walkers_option("walkers")},
           .refusal = needs_binary_csp,
           .round_steps = 8192,
           .kernel = focused_kernel}};
}

}  // namespace myrmex::core
