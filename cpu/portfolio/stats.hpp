// What `--stats` writes.
#pragma once

#include "device/late_gpus.hpp"
#include "search/counters.hpp"

namespace myrmex::core {

constexpr int kStatsVersion = 1;

/// The members "device", summed over the devices, and "solvers" of a JSON object.
std::string work_to_json(const Counters& counters, const Devices& devices);

/// The content of stats.json.
std::string stats_to_json(const Counters& counters, const Devices& devices);

}  // namespace myrmex::core
