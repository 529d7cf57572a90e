// manifest.json: what a result folder holds, and what produced it.
#pragma once

#include <set>

#include "experiment/config/experiment.hpp"

namespace myrmex::core {

constexpr int kResultsVersion = 1;

struct Hardware {
  std::string backend;
  std::string device;
  unsigned threads = 1;
};

/// The experiment that the folder holds. Throws InputError if it is no result folder.
Experiment read_manifest(const std::filesystem::path& folder);

/// Writes the manifest, or brings it up to date. Throws InputError if the folder holds an
/// experiment of which this one is not an extension. Returns the back ends that it named before.
std::set<std::string> enrol_in_manifest(const std::filesystem::path& folder,
                                        const Experiment& experiment, const Hardware& hardware);

/// Adds to what a manifest says that the experiment has run on.
void add_to_manifest(const std::filesystem::path& folder, const Hardware& hardware);

}  // namespace myrmex::core
