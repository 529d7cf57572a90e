#pragma once

#include "experiment/order.hpp"

namespace myrmex::core {

/// Carries out orders on the calling thread and a device until there are no more. A run that fails
/// is delivered with its error. Runs that `stop` cut short are left out.
void work(const Experiment& experiment, Device& device, const Stop& stop, const Warn& warn,
          const Trade& trade);

/// Reads every instance file, and throws InputError if one is bad or a solver cannot take it.
void validate_instances(const Experiment& experiment, const Stop& stop, const Warn& warn);

}  // namespace myrmex::core
