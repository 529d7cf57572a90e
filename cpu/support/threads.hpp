#pragma once

#include <atomic>
#include <functional>

namespace myrmex::core {

/// The cores that this process may use, which a scheduler or `taskset` may have narrowed.
unsigned available_cores();

/// Runs `work` on `threads` threads, the caller's among them, and waits for all. If one throws,
/// `failed` is raised so that the others can leave, and the first exception is rethrown.
void run_on_threads(unsigned threads, std::atomic<bool>& failed, const std::function<void()>& work);

}  // namespace myrmex::core
