#pragma once

#include "experiment/analysis/findings.hpp"

namespace myrmex::core {

/// Writes report.html: one file, with its data and its plotting library inside.
void write_report(const std::filesystem::path& folder, const Findings& findings);

}  // namespace myrmex::core
