#include "portfolio/solve.hpp"

#include "apps/arguments.hpp"
#include "apps/console.hpp"
#include "apps/signals.hpp"
#include "formats/formats.hpp"
#include "formats/json_text.hpp"
#include "formats/solution.hpp"

namespace myrmex::app {
namespace {

Usage solve_usage() {
  return {"FILE",
          "Solve one instance. FILE may be compressed, or - for standard input.",
          {format_flag(),
           {"solver", "NAME[,NAME...]", "See 'myrmex solvers' (default auto)"},
           {"set", "SOLVER.OPTION=VALUE", "Set a solver's option; may be repeated"},
           {"time-limit", "SECONDS", "Wall time, reading included"},
           {"steps", "N", "Step budget; makes the result repeatable"},
           seed_flag(),
           threads_flag(),
           backend_flag(),
           simd_flag(),
           {"json", "", "Print the result as one JSON object"},
           {"output", "SOLUTION", "Also write that object to a file"}},
          "Examples:\n"
          "  myrmex solve hard.csp.xz --time-limit 10 --output hard.json\n"
          "  myrmex solve hard.csp --solver ant-mchc --set ant-mchc.ants=20 --steps 500 --json\n"};
}

Lineup read_lineup(const Arguments& arguments) {
  Lineup lineup(arguments.text("solver", "auto"));
  for (const std::string& setting : arguments.all("set")) {
    with_key_and_value(setting, [&](auto key, auto value) { lineup.set_from_text(key, value); });
  }
  lineup.validate();
  return lineup;
}

void print_plainly(const Result& result, const Model& model) {
  std::string text = fmt::format("status: {}\n", name_of(result.status));
  if (result.objective) {
    text += fmt::format("objective: {}\n", json_number(result.objective));
  }
  if (result.bound) {
    text += fmt::format("bound: {}\n", json_number(result.bound));
  }
  if (result.violations) {
    text += fmt::format("fewest violations: {}\n", *result.violations);
  }
  text += fmt::format("solver: {}\nbackend: {}\nsteps: {}\nseconds: {:.6f}\n", result.solver,
                      result.backend, result.steps, result.seconds);
  if (result.solution) {
    text += "solution:";
    for (uint32_t variable = 0; variable < model.variable_count(); ++variable) {
      text += fmt::format(" {}={}", model.name_of(variable),
                          model.variables[variable].domain.value((*result.solution)[variable]));
    }
    text += '\n';
  }
  fmt::print("{}", text);
}

}  // namespace

int solve_command(CommandLine line) {
  const auto arguments = Arguments::parse(line, solve_usage());
  if (!arguments) {
    return 0;
  }
  const auto time_limit = arguments->real("time-limit", 0, 1e9);
  const SolveOptions options{.seed = arguments->seed(),
                             .threads = arguments->threads(),
                             .steps = arguments->integer("steps", 0, 9e18),
                             .stop = stop_on_signals().within(time_limit.value_or(1e9))};
  const Lineup lineup = read_lineup(*arguments);
  const Backend backend = arguments->open_backend();
  std::optional<OutputFile> output;  // Opened now, so that a bad path does not cost a search.
  if (arguments->has("output")) {
    output.emplace(arguments->text("output"));
  }

  const std::string& path = arguments->operands()[0];
  Result result;
  result.solver = lineup.name();
  result.backend = backend.device->name();
  auto problem = std::make_unique<Problem>(Model{});
  try {
    problem =
        std::make_unique<Problem>(read_model(path, arguments->text("format"), options.stop, warn));
    note("back end: " + backend.explanation);
    if (!time_limit && !options.steps) {
      note("no limit: running until the problem is settled or you interrupt");
    }
    try {
      result = solve(*problem, lineup, *backend.device, options);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", path, error.what()));
    }
  } catch (const Interrupted&) {
    note("stopped while reading " + path);
  }

  const bool as_json = arguments->has("json");
  const std::string json = as_json || output ? result_to_json(result, problem->model()) : "";
  if (as_json) {
    fmt::print("{}\n", json);
  } else {
    print_plainly(result, problem->model());
  }
  if (output) {
    std::fflush(stdout);
    output->print("{}\n", json);
    output->commit();
  }
#ifndef __SANITIZE_ADDRESS__
  // Freeing a model of millions of tables one by one would overrun the time limit.
  std::ignore = problem.release();
#endif
  return 0;
}

}  // namespace myrmex::app
