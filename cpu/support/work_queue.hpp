#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace myrmex::core {

/// Work that any number of threads can join.
class SharedWork {
 public:
  virtual ~SharedWork() = default;
  /// Does a short piece of it. False if none is free just now.
  virtual bool help() = 0;
};

/// Where threads that have run out of work find that of others. Any thread may call.
class WorkQueue {
 public:
  void post(std::shared_ptr<SharedWork> work);
  /// A piece that a helper has begun may still go on afterwards.
  void withdraw(const SharedWork* work);
  [[nodiscard]] bool has_work() const;
  /// Some thread is in `help_until`.
  [[nodiscard]] bool has_helpers() const { return helpers_ > 0; }

  /// Helps, or sleeps, until `is_over`. Whoever makes that true should call `wake`.
  void help_until(const std::function<bool()>& is_over);
  void wake();

 private:
  std::atomic<unsigned> helpers_ = 0;
  std::condition_variable news_;

  mutable std::mutex mutex_;  ///< Guards all below.
  std::vector<std::shared_ptr<SharedWork>> posted_;
  size_t turn_ = 0;
  uint64_t news_count_ = 0;
};

}  // namespace myrmex::core
