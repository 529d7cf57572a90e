#include <fmt/format.h>

#include "apps/arguments.hpp"
#include "portfolio/registry.hpp"

namespace myrmex::core::app {

int solvers_command(CommandLine line) {
  if (!Arguments::parse(
          line, {"", "List the solvers and their options.", {}, "Example:\n  myrmex solvers\n"})) {
    return 0;
  }
  fmt::print("auto\n  Chooses among the others by the model's shape (the default)\n");
  for (const Solver& solver : solvers()) {
    fmt::print("\n{}\n  {}\n  Runs {}; a step is {}.\n  --stats counts its {}.\n{}", solver.name,
               solver.help, solver.is_kernel() ? "as a kernel" : "on the host", solver.step,
               fmt::join(solver.counters, ", "), describe_options(solver.options));
  }
  return 0;
}

}  // namespace myrmex::core::app
