#include <fmt/format.h>

#include <array>

#include "apps/commands.hpp"
#include "apps/console.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core::app {
namespace {

struct Command {
  std::string_view name;
  std::string_view summary;
  int (*run)(CommandLine);
};

constexpr std::array kCommands = {
    Command{"solve", "Solve one instance", solve_command},
    Command{"run", "Run the experiment that a JSON file describes", run_command},
    Command{"report", "Merge a result folder, and write its report", report_command},
    Command{"check", "Check a solution against its instance", check_command},
    Command{"generate", "Write a random instance", generate_command},
    Command{"convert", "Write an instance in another format", convert_command},
    Command{"solvers", "List the solvers and their options", solvers_command},
    Command{"schema", "Print the JSON Schema of configurations", schema_command},
    Command{"selftest", "Test a back end against the CPU", selftest_command},
};

void print_usage(std::FILE* stream) {
  fmt::print(stream, "Usage: myrmex COMMAND [ARGUMENTS]\n\nCommands:\n");
  for (const Command& command : kCommands) {
    fmt::print(stream, "  {:<10}{}\n", command.name, command.summary);
  }
  fmt::print(stream, "\n'myrmex COMMAND --help' shows a command's options and examples.\n");
}

int dispatch(CommandLine line) {
  if (line.empty()) {
    print_usage(stderr);
    return kExitBadInput;
  }
  const std::string_view name = line.front();
  if (name == "--help" || name == "-h" || name == "help") {
    print_usage(stdout);
    return 0;
  }
  if (name == "--version") {
    fmt::print("myrmex {}\n", MYRMEX_VERSION);
    return 0;
  }
  for (const Command& command : kCommands) {
    if (command.name == name) {
      return command.run(line);
    }
  }
  throw InputError(unknown_name("command", name, names_of(kCommands)));
}

}  // namespace
}  // namespace myrmex::core::app

int main(int argc, char** argv) {
  using namespace myrmex::core::app;
  return leave(exit_status_of([&] { return dispatch(CommandLine(argv + 1, argv + argc)); }));
}
