// The table of solvers. The command line, configurations and help all come from it.
#pragma once

#include "search/search.hpp"
#include "support/options.hpp"

namespace myrmex::core {

struct Solver {
  std::string name;
  std::string help;
  std::string step;  ///< What `--steps` counts.
  std::vector<Option> options;
  /// It can prove that there is no solution, or no better one.
  bool complete = false;
  /// It finds values for continuous variables, also for the candidates of others.
  bool has_lp = false;
  /// A host solver that works around the pool's members, so that each thread can run a copy.
  bool replicable = false;
  /// Why it cannot take the problem; nothing if it can.
  std::optional<std::string> (*refusal)(const Problem&, const Stop&) = nullptr;
  /// A walker's steps in the first round of a repeatable schedule: a few milliseconds at most.
  uint64_t round_steps = 1;
  /// One of these two is set. Or both, if the kernel stops at one solution and the host can list
  /// them all.
  KernelCall (*kernel)(const Settings&) = nullptr;
  std::unique_ptr<Search> (*host)(SearchContext, const Settings&) = nullptr;
};

/// All but `auto`, which is a choice among them.
std::span<const Solver> solvers();
const Solver& find_solver(std::string_view name);

}  // namespace myrmex::core
