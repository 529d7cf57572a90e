// What `myrmex run`, `myrmex report` and `myrmex-mpi` show of an experiment.
#pragma once

#include "experiment/run/runner.hpp"
#include "warp/backend.hpp"

namespace myrmex::core::app {

/// Prints the table and the remarks, and returns the exit status.
int show_findings(const Findings& findings, const std::filesystem::path& folder);

/// Runs with a progress bar, shows the findings, and returns the exit status.
int run_and_show(const Experiment& experiment, RunOptions options);

/// Validates, and prints the grid and the number of runs.
void show_plan(const Experiment& experiment);

Workforce workforce_of(const Backend& backend, unsigned threads, const Stop& stop);

}  // namespace myrmex::core::app
