#include "apps/arguments.hpp"
#include "apps/console.hpp"
#include "apps/experiment_console.hpp"

namespace myrmex::core::app {

int report_command(CommandLine line) {
  const auto arguments = Arguments::parse(
      line,
      {"DIR",
       "Merge the runs in a result folder, write its summary and report, and say what is missing.",
       {},
       "Example:\n  myrmex report results/curve\n"});
  if (!arguments) {
    return 0;
  }
  const std::filesystem::path folder = arguments->operands()[0];
  const Experiment experiment = read_manifest(folder);
  return show_findings(report_experiment(experiment, folder, warn), folder);
}

}  // namespace myrmex::core::app
