#pragma once

#include "experiment/analysis/findings.hpp"

namespace myrmex::core {

struct Rate {
  double share;
  Interval interval;
};

/// Undecided runs widen the interval upwards: they may well be satisfiable.
Rate satisfiable_rate(const Experiment& experiment, const Tally& tally);
/// Of runs that found a solution or proved that there is none.
Rate success_rate(const Experiment& experiment, const Tally& tally);

/// Rows of text under named columns. An empty entry has no value.
struct TextTable {
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> rows;

  /// With columns aligned, for a terminal.
  [[nodiscard]] std::string aligned() const;
};

/// Writes summary.csv, with a row for each solver and grid point, and thresholds.csv.
void write_summary(const std::filesystem::path& folder, const Findings& findings);

/// The summary's main columns, and only the parameters that vary.
TextTable brief_summary(const Findings& findings);

}  // namespace myrmex::core
