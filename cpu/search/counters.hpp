#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <string>

namespace myrmex::core {

/// What the host counts for `--stats`. Any thread may add.
class Counters {
 public:
  struct Work {
    uint64_t steps = 0;
    double seconds = 0;
  };

  std::atomic<uint64_t> runs = 0;
  std::atomic<uint64_t> decided_on_device = 0;
  std::atomic<uint64_t> audited = 0;
  std::atomic<uint64_t> audits_given_up = 0;

  void add(const std::string& solver, Work work) {
    const std::scoped_lock lock(mutex_);
    Work& total = solvers_[solver];
    total = {total.steps + work.steps, total.seconds + work.seconds};
  }

  [[nodiscard]] std::map<std::string, Work> solvers() const {
    const std::scoped_lock lock(mutex_);
    return solvers_;
  }

 private:
  mutable std::mutex mutex_;
  std::map<std::string, Work> solvers_;
};

}  // namespace myrmex::core
