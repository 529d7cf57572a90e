// The two ways in which searches share the machine. Both leave their answers in the pools.
#pragma once

#include "portfolio/portfolio.hpp"

namespace myrmex::core {

struct Effort {
  uint64_t steps = 0;
  double seconds = 0;
  const Device* also_on = nullptr;  ///< A GPU that has joined the CPU.
};

/// Repeatable. Members work in rounds of a fixed number of steps and report in a fixed order, so
/// unless the context's Stop ends it, the outcome is the same for any threads, device and batch.
/// Returns the effort for each task; a round's time is divided among the tasks that were open.
std::vector<Effort> run_in_lockstep(std::span<const Member> members, const SearchContext& context,
                                    uint64_t step_budget);

/// Fastest, for one task. Each thread gives a time slice to the search that is furthest behind its
/// claim on the machine. Returns the steps that were made.
uint64_t run_race(std::span<const Member> members, const SearchContext& context);

/// What the searches of one scheduler share. It must outlive them.
class Commons {
  WorkQueue own_queue_;
  ViewCopies own_copies_;

 public:
  explicit Commons(SearchContext given)
      : context(std::move(given)),
        work_queue(context.hooks.work_queue != nullptr ? *context.hooks.work_queue : own_queue_) {
    context.work_queue = &work_queue;
    context.hooks.view_copies =
        context.hooks.view_copies != nullptr ? context.hooks.view_copies : &own_copies_;
  }

  void count(const Member& member, Counters::Work work) const {
    if (context.hooks.counters != nullptr) {
      context.hooks.counters->add(member.solver->name, work);
    }
  }

  SearchContext context;  ///< The given one, with a work queue and a place for copies of views.
  WorkQueue& work_queue;
};

}  // namespace myrmex::core
