#include <algorithm>

#include "portfolio/schedulers.hpp"
#include "solvers/kernel_search.hpp"
#include "support/threads.hpp"

namespace myrmex {
namespace {

/// As many walkers as keep the hardware busy and fit in its memory.
uint32_t walkers_to_fill(const Member& member, const SearchContext& context, unsigned threads,
                         size_t rivals) {
  if (!member.is_kernel()) {
    return 1;
  }
  const Device& device = *context.device;
  const size_t bytes = walker_bytes(member.solver->kernel(*member.settings),
                                    context.tasks.front().pool->problem(), context.stop);
  const size_t affordable = device.free_memory() / 2 / rivals / std::max<size_t>(bytes, 1);
  return static_cast<uint32_t>(
      std::clamp<size_t>(affordable, 1, device.is_host() ? threads : device.capacity()));
}

class Race {
 public:
  Race(std::span<const Member> members, SearchContext context, unsigned threads)
      : outer_stop_(context.stop), context_(std::move(context)), threads_(threads) {
    context_.stop = outer_stop_.or_when(over_);
    for (const Member& member : members) {
      const uint32_t walkers =
          member.walkers(walkers_to_fill(member, context_, threads, members.size()));
      for (auto& search : make_searches(member, context_, walkers, threads)) {
        runners_.push_back({std::move(search)});
      }
    }
  }

  uint64_t run() {
    run_on_threads(std::min(threads_, static_cast<unsigned>(runners_.size())), over_, [&] {
      for (Runner* runner = next_runner(nullptr, 0); runner != nullptr;) {
        const auto start = Clock::now();
        give_slice(*runner);
        runner = next_runner(runner, seconds_since(start));
      }
    });
    uint64_t steps = 0;
    for (const Runner& runner : runners_) {
      steps += runner.search->steps(0);
    }
    return steps;
  }

 private:
  struct Runner {
    std::unique_ptr<Search> search;
    double seconds = 0;
    double report_seconds = 0;
    bool available = true;
  };

  /// Slices start short, so that an easy problem does not wait for the wrong method.
  void give_slice(Runner& runner) {
    const double seconds = std::clamp(runner.seconds / 4, 0.0005, 0.02);
    try {
      // Checking a candidate of a large model takes a while, and must not crowd out the search.
      runner.search->advance(~uint64_t{0},
                             context_.stop.within(std::max(seconds, 8 * runner.report_seconds)));
    } catch (const Interrupted&) {
      // What the search has found so far is still reported.
    }
    const auto start = Clock::now();
    runner.search->report();
    runner.report_seconds = seconds_since(start);
    if (context_.tasks.front().pool->settled()) {
      over_ = true;
    }
  }

  /// Takes back the runner that a thread had, and gives it another. Null ends the thread.
  Runner* next_runner(Runner* previous, double seconds) {
    const std::scoped_lock lock(mutex_);
    if (previous != nullptr) {
      previous->seconds += seconds;
      previous->available = !previous->search->finished();
    }
    Runner* next = nullptr;
    for (Runner& runner : runners_) {
      if (runner.available && (next == nullptr || runner.seconds < next->seconds)) {
        next = &runner;
      }
    }
    if (next == nullptr || context_.stop.requested()) {
      return nullptr;
    }
    next->available = false;
    return next;
  }

  std::atomic<bool> over_ = false;
  Stop outer_stop_;
  SearchContext context_;
  unsigned threads_;
  std::mutex mutex_;
  std::vector<Runner> runners_;
};

}  // namespace

Effort run_race(std::span<const Member> members, const SearchContext& context, unsigned threads) {
  const auto start = Clock::now();
  try {
    const uint64_t steps = Race(members, context, threads).run();
    return {steps, seconds_since(start)};
  } catch (const Interrupted&) {
    return {0, seconds_since(start)};
  }
}

}  // namespace myrmex
