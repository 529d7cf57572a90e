#pragma once

#include "support/stop.hpp"

namespace myrmex::core::app {

/// From now on SIGINT and SIGTERM make the returned Stop ask for an end, instead of ending the
/// process.
Stop stop_on_signals();

/// The signal that came, or 0.
int caught_signal();

}  // namespace myrmex::core::app
