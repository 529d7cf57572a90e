#pragma once

#include "experiment/ledger.hpp"

namespace myrmex {

/// Rows of text under named columns. An empty entry has no value.
struct TextTable {
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> rows;

  /// With columns aligned, for a terminal.
  [[nodiscard]] std::string aligned() const;
};

/// Writes summary.csv: a row for each solver and grid point.
void write_summary(const std::filesystem::path& folder, const Experiment& experiment,
                   const Ledger& ledger);

/// The summary's main columns, and only the parameters that vary.
TextTable brief_summary(const Experiment& experiment, const Ledger& ledger);

}  // namespace myrmex
