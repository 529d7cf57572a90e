#include "support/threads.hpp"

#include <sched.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

#include "myrmex/error.hpp"

namespace myrmex::core {

unsigned available_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return static_cast<unsigned>(CPU_COUNT(&allowed));
  }
  return std::max(1U, std::thread::hardware_concurrency());
}

void run_on_threads(unsigned threads, std::atomic<bool>& failed,
                    const std::function<void()>& work) {
  std::mutex mutex;
  std::exception_ptr first_error;
  const auto guarded = [&] {
    try {
      work();
    } catch (...) {
      const std::scoped_lock lock(mutex);
      if (!first_error) {
        first_error = std::current_exception();
      }
      failed = true;
    }
  };
  {
    std::vector<std::jthread> helpers;
    try {
      for (unsigned helper = 1; helper < threads; ++helper) {
        helpers.emplace_back(guarded);
      }
    } catch (const std::system_error& error) {
      failed = true;
      throw ResourceError("cannot start " + std::to_string(threads) + " threads: " + error.what());
    }
    guarded();
  }
  if (first_error) {
    std::rethrow_exception(first_error);
  }
}

}  // namespace myrmex::core
