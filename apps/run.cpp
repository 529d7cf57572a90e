#include <fmt/format.h>

#include "apps/arguments.hpp"
#include "apps/console.hpp"
#include "apps/signals.hpp"
#include "experiment/configuration.hpp"
#include "experiment/runner.hpp"
#include "experiment/summary.hpp"
#include "experiment/worker.hpp"
#include "support/text.hpp"

namespace myrmex::app {
namespace {

Usage run_usage() {
  return {"CONFIG.json",
          "Run the experiment that a JSON file describes. The same command resumes it.",
          {{"output", "DIR", "The result folder"},
           threads_flag(),
           backend_flag(),
           simd_flag(),
           {"shard", "I/N", "Make only part I of N, counted from 0"},
           {"dry-run", "", "Validate, and print the grid and the number of runs"}},
          "Example:\n  myrmex run configs/phase-transition.json --output results/curve\n"};
}

Shard read_shard(const std::string& text) {
  constexpr int64_t kMostShards = 100'000;
  const auto parts = split(text, '/');
  const int64_t index = parse_integer(parts.front()).value_or(-1);
  const int64_t count = parse_integer(parts.back()).value_or(-1);
  if (parts.size() != 2 || index < 0 || index >= count || count > kMostShards) {
    throw InputError(fmt::format("--shard: expected I/N with 0 <= I < N <= {}, found {}",
                                 kMostShards, quote(text)));
  }
  return {static_cast<uint32_t>(index), static_cast<uint32_t>(count)};
}

std::string spell_out(const Parameters& parameters) {
  std::string text;
  for (const auto& [name, value] : parameters) {
    text += fmt::format(" {}={}", name, to_text(value));
  }
  return text;
}

void print_plan(const Experiment& experiment) {
  fmt::print("instances:\n");
  for (const Point& point : experiment.points) {
    fmt::print(" {}{}\n", point.recipe ? " " + experiment.generator : "",
               spell_out(point.parameters));
  }
  fmt::print("solvers:\n");
  for (const Variant& variant : experiment.variants) {
    fmt::print("  {}{}\n", variant.label, spell_out(variant.parameters));
  }
  fmt::print("{} runs: {} grid points x {} instances x {} solvers x {} repeats\n",
             experiment.cells() * experiment.runs_per_cell(), experiment.points.size(),
             experiment.count, experiment.variants.size(), experiment.repeats);
}

}  // namespace

int run_command(CommandLine line) {
  const auto arguments = Arguments::parse(line, run_usage());
  if (!arguments) {
    return 0;
  }
  const Experiment experiment = read_configuration(arguments->operands()[0], warn);
  RunOptions options{.folder = {},
                     .threads = arguments->threads(),
                     .shard = read_shard(arguments->text("shard", "0/1")),
                     .warn = warn};
  if (arguments->has("dry-run")) {
    validate_instances(experiment, {}, warn);
    print_plan(experiment);
    return 0;
  }
  options.folder = arguments->required("output");
  options.stop = stop_on_signals();
  const Backend backend = arguments->open_backend();
  note("back end: " + backend.explanation);

  std::optional<Ledger> ledger;
  try {
    ProgressBar bar;
    options.on_progress = [&](uint64_t done, uint64_t due) { bar.show(done, due); };
    ledger.emplace(run_experiment(experiment, *backend.device, options));
  } catch (const Interrupted&) {
    return kExitSignal + caught_signal();
  }
  note(fmt::format("{} of {} runs are in {}", ledger->runs(),
                   experiment.cells() * experiment.runs_per_cell(), options.folder.string()));
  fmt::print("{}", brief_summary(experiment, *ledger).aligned());
  if (caught_signal() != 0) {
    note("interrupted; the same command goes on from here");
    return kExitSignal + caught_signal();
  }
  if (ledger->errors() > 0) {
    fmt::print("{} runs failed; their lines give the error\n", ledger->errors());
    return kExitFailed;
  }
  return 0;
}

}  // namespace myrmex::app
