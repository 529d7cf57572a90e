#include "experiment/runner.hpp"

#include <thread>

#include "experiment/report/report.hpp"
#include "experiment/summary.hpp"
#include "experiment/worker.hpp"
#include "support/threads.hpp"

namespace myrmex::core {
namespace {

Ledger load_ledger(const Experiment& experiment, const std::filesystem::path& folder,
                   const Stop& stop, const Warn& warn) {
  Ledger ledger(experiment);
  StopPoller poller(stop);
  for_each_record(
      folder,
      [&](const Record& record) {
        poller.tick(256);
        ledger.add(record);
      },
      warn);
  return ledger;
}

Findings publish(const Experiment& experiment, const std::filesystem::path& folder, Ledger ledger) {
  Findings findings = analyse(experiment, folder, std::move(ledger));
  write_summary(folder, findings);
  write_report(folder, findings);
  return findings;
}

class Crew {
 public:
  Crew(const Experiment& experiment, const RunOptions& options, Coordinator& coordinator)
      : experiment_(experiment),
        options_(options),
        coordinator_(coordinator),
        workers_(std::max(options.threads, static_cast<unsigned>(options.devices.size()))),
        busy_(workers_ + (options.serve ? 1 : 0)) {}

  void run() {
    const auto caller = std::this_thread::get_id();
    const Stop stop = options_.stop.or_when(failed_);
    std::atomic<unsigned> next = 0;
    run_on_threads(busy_ + 1, failed_, [&] {
      const bool serves = options_.serve && std::this_thread::get_id() == caller;
      const unsigned number = serves ? 0 : next++;
      if (!serves && number == workers_) {
        keep_books();
        return;
      }
      if (serves) {
        options_.serve(coordinator_, stop);
      } else {
        work(experiment_, *options_.devices[number % options_.devices.size()], stop, options_.warn,
             [&](const Delivery& delivery) { return coordinator_.trade(delivery, stop); });
      }
      const std::scoped_lock lock(mutex_);
      --busy_;
      someone_left_.notify_one();
    });
    coordinator_.save(false);
  }

 private:
  /// Has a thread of its own, so that finished runs are saved while every worker is in a long one.
  void keep_books() {
    constexpr auto kPeriod = std::chrono::milliseconds(200);
    constexpr unsigned kPeriodsPerSync = 10;
    for (unsigned period = 1; true; ++period) {
      std::unique_lock lock(mutex_);
      if (someone_left_.wait_for(lock, kPeriod, [&] { return busy_ == 0 || failed_; })) {
        return;
      }
      lock.unlock();
      const auto [done, due] = coordinator_.save(period % kPeriodsPerSync == 0);
      if (options_.on_progress) {
        options_.on_progress(done, due);
      }
    }
  }

  const Experiment& experiment_;
  const RunOptions& options_;
  Coordinator& coordinator_;
  unsigned workers_;
  std::atomic<bool> failed_ = false;
  std::mutex mutex_;
  unsigned busy_;
  std::condition_variable someone_left_;
};

}  // namespace

Findings run_experiment(const Experiment& experiment, const RunOptions& options) {
  if (experiment.adaptive && options.shard.count > 1) {
    throw InputError(
        "an adaptive sweep needs all results to choose its next instances, so it cannot be "
        "sharded; use myrmex-mpi");
  }
  validate_instances(experiment, options.stop, options.warn);
  const Device& device = *options.devices.front();
  Store store(options.folder, experiment, options.shard,
              {device.name(), device.description(), options.threads});
  Ledger ledger = load_ledger(experiment, options.folder, options.stop, options.warn);
  Coordinator coordinator(experiment, store, ledger, options.shard, options.serve ? 0.05 : 0.01);
  try {
    Crew(experiment, options, coordinator).run();
  } catch (const DeviceFault&) {
    coordinator.save(false);
    throw;
  }
  // The last shard to finish should leave a report of them all.
  const auto lock = store.hold_reports();
  return publish(experiment, options.folder,
                 options.shard.count > 1 ? load_ledger(experiment, options.folder, {}, {})
                                         : std::move(ledger));
}

Findings report_experiment(const Experiment& experiment, const std::filesystem::path& folder,
                           const Warn& warn) {
  return publish(experiment, folder, load_ledger(experiment, folder, {}, warn));
}

}  // namespace myrmex::core
