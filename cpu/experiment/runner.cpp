#include "experiment/runner.hpp"

#include <condition_variable>

#include "experiment/store.hpp"
#include "experiment/summary.hpp"
#include "experiment/worker.hpp"
#include "support/threads.hpp"

namespace myrmex {
namespace {

class Runner {
 public:
  Runner(const Experiment& experiment, Device& device, const RunOptions& options, Store& store,
         Ledger& ledger)
      : experiment_(experiment),
        device_(device),
        options_(options),
        store_(store),
        ledger_(ledger),
        dispatcher_(experiment, ledger, options.shard),
        working_(options.threads) {}

  void run() {
    std::atomic<bool> clerk_chosen = false;
    run_on_threads(options_.threads + 1, failed_,
                   [&] { clerk_chosen.exchange(true) ? work() : keep_books(); });
  }

 private:
  void work() {
    const Stop stop = options_.stop.or_when(failed_);
    Worker worker(experiment_, device_, stop);
    std::unique_lock lock(mutex_);
    while (!stop.requested()) {
      const auto order = dispatcher_.next([&](size_t cell) { return worker.appetite(cell); });
      if (!order) {
        break;
      }
      lock.unlock();
      const Delivery delivery = worker.carry_out(*order);
      lock.lock();
      store_.append(delivery.lines);
      for (const Record& record : delivery.records) {
        ledger_.add(record);
      }
      done_ += delivery.records.size();
    }
    --working_;
    worker_left_.notify_one();
  }

  /// Has a thread of its own, so that finished runs are saved while every worker is in a long one.
  void keep_books() {
    constexpr auto kPeriod = std::chrono::milliseconds(200);
    constexpr unsigned kPeriodsPerSync = 10;
    std::unique_lock lock(mutex_);
    for (unsigned period = 1; true; ++period) {
      const bool over =
          worker_left_.wait_for(lock, kPeriod, [&] { return working_ == 0 || failed_; });
      store_.flush();
      const uint64_t done = done_;
      lock.unlock();
      if (period % kPeriodsPerSync == 0) {
        store_.sync();
      }
      if (options_.on_progress) {
        options_.on_progress(done, dispatcher_.total());
      }
      if (over) {
        return;
      }
      lock.lock();
    }
  }

  const Experiment& experiment_;
  Device& device_;
  const RunOptions& options_;
  std::atomic<bool> failed_ = false;
  std::mutex mutex_;  ///< Guards all below.
  Store& store_;
  Ledger& ledger_;
  Dispatcher dispatcher_;
  unsigned working_;
  uint64_t done_ = 0;
  std::condition_variable worker_left_;
};

}  // namespace

Ledger run_experiment(const Experiment& experiment, Device& device, const RunOptions& options) {
  validate_instances(experiment, options.stop, options.warn);
  Store store(options.folder, experiment, options.shard,
              {device.name(), device.description(), options.threads});
  Ledger ledger(experiment);
  for_each_record(
      options.folder,
      [&](const Record& record) {
        options.stop.throw_if_requested();
        ledger.add(record);
      },
      options.warn);
  Runner(experiment, device, options, store, ledger).run();
  write_summary(options.folder, experiment, ledger);
  return ledger;
}

}  // namespace myrmex
