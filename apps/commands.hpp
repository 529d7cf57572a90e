// The subcommands. Each takes its own name and arguments, and returns the exit status.
#pragma once

#include <span>

namespace myrmex::core::app {

using CommandLine = std::span<const char* const>;

constexpr int kExitFailed = 1;
constexpr int kExitBadInput = 2;
constexpr int kExitUnavailable = 3;
constexpr int kExitSignal = 128;

int solve_command(CommandLine line);
int run_command(CommandLine line);
int report_command(CommandLine line);
int schema_command(CommandLine line);
int check_command(CommandLine line);
int generate_command(CommandLine line);
int convert_command(CommandLine line);
int solvers_command(CommandLine line);
int selftest_command(CommandLine line);

}  // namespace myrmex::core::app
