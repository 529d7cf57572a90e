#include "search/host_search.hpp"

#include <algorithm>
#include <utility>

namespace myrmex::core {
namespace {

class HostSearch final : public Search {
 public:
  HostSearch(SearchContext context, EngineFactory factory)
      : context_(std::move(context)), factory_(std::move(factory)), slots_(context_.tasks.size()) {}

  bool advance(uint64_t step_target, const Stop& pause) override {
    for (size_t index = 0; index < slots_.size(); ++index) {
      Slot& slot = slots_[index];
      const Task& task = context_.tasks[index];
      if (slot.finished || task.pool->settled()) {
        continue;
      }
      const uint64_t target = slot.target.raise(step_target, context_, priority(index));
      if (!slot.engine) {
        slot.engine = factory_(task, context_);
      }
      if (!slot.engine->advance(target, pause)) {
        return false;
      }
    }
    return true;
  }

  void report() override {
    for (size_t index = 0; index < slots_.size(); ++index) {
      Slot& slot = slots_[index];
      Pool& pool = *context_.tasks[index].pool;
      if (slot.engine) {
        slot.engine->report(pool, context_.name);
        slot.steps = slot.engine->steps();
        slot.stats = slot.engine->stats();
        slot.finished = slot.engine->finished();
      }
      slot.finished |= pool.settled();
      if (slot.finished) {
        slot.engine.reset();
      }
    }
  }

  [[nodiscard]] uint64_t steps(size_t task) const override { return slots_[task].steps; }

  [[nodiscard]] SolverStats stats() const override {
    SolverStats sum;
    for (const Slot& slot : slots_) {
      sum += slot.stats;
    }
    return sum;
  }

  [[nodiscard]] bool finished() const override {
    return std::all_of(slots_.begin(), slots_.end(),
                       [](const Slot& slot) { return slot.finished; });
  }

  [[nodiscard]] double priority(size_t task) const override {
    return slots_[task].engine ? slots_[task].engine->priority() : 1;
  }

 private:
  struct Slot {
    std::unique_ptr<Engine> engine;
    StepTarget target;
    uint64_t steps = 0;
    SolverStats stats;
    bool finished = false;
  };

  SearchContext context_;
  EngineFactory factory_;
  std::vector<Slot> slots_;
};

}  // namespace

std::unique_ptr<Search> make_engine_search(SearchContext context, EngineFactory factory) {
  return std::make_unique<HostSearch>(std::move(context), std::move(factory));
}

}  // namespace myrmex::core
