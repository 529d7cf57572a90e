#include "solvers/kernel_search.hpp"

#include <algorithm>

namespace myrmex {
namespace {

class KernelSearch final : public Search {
 public:
  KernelSearch(SearchContext context, KernelCall call)
      : context_(std::move(context)), call_(std::move(call)), steps_(context_.tasks.size()) {}

  bool advance(uint64_t step_target, const Stop& pause) override {
    if (!prepared_) {
      prepare();
    }
    for (size_t job = 0; job < entries_.size(); ++job) {
      if (pool_of(entries_[job]).settled()) {
        batch_->close(job);
      }
    }
    return !batch_ || batch_->advance(step_target, pause);
  }

  void report() override {
    if (!batch_) {
      return;
    }
    const auto standings = batch_->standings();
    for (size_t job = 0; job < entries_.size(); ++job) {
      Entry& entry = entries_[job];
      steps_[entry.task] = standings[job].steps;
      if (standings[job].best_score < entry.reported_score) {
        entry.reported_score = standings[job].best_score;
        offer_best(entry, standings[job].best_walker);
      }
    }
  }

  [[nodiscard]] uint64_t steps(size_t task) const override { return steps_[task]; }

  [[nodiscard]] bool finished() const override {
    return prepared_ && std::all_of(entries_.begin(), entries_.end(), [&](const Entry& entry) {
             return entry.reported_score == 0 || pool_of(entry).settled();
           });
  }

 private:
  struct Entry {
    size_t task;
    uint32_t variables;
    uint64_t reported_score = kNoScore;
  };

  [[nodiscard]] Pool& pool_of(const Entry& entry) const { return *context_.tasks[entry.task].pool; }

  void prepare() {
    std::vector<Job> jobs;
    std::vector<Entry> entries;
    for (size_t index = 0; index < context_.tasks.size(); ++index) {
      const Task& task = context_.tasks[index];
      const ViewAddress view = task.pool->problem().binary(context_.stop);
      if (view.host != nullptr && !task.pool->settled()) {
        jobs.push_back({view.host, on_device(view), task.seed});
        entries.push_back({index, BinaryView(view.host).shape.variables});
      }
    }
    if (!jobs.empty()) {
      batch_.emplace(*context_.device, call_, jobs, context_.team);
    }
    entries_ = std::move(entries);
    prepared_ = true;
  }

  const std::byte* on_device(const ViewAddress& view) {
    if (context_.device->is_host()) {
      return view.host;
    }
    if (view.device != nullptr) {
      return view.device;
    }
    const size_t bytes = BinaryDraft::bytes_for(BinaryView(view.host).shape);
    Buffer& copy = *uploads_.emplace_back(context_.device->allocate(bytes));
    copy.write(0, {view.host, bytes});
    return copy.address();
  }

  void offer_best(const Entry& entry, uint32_t walker) {
    std::vector<Value> values(entry.variables);
    batch_->read_result(walker, std::as_writable_bytes(std::span(values)));
    Pool& pool = pool_of(entry);
    pool.offer(pool.problem().from_binary({values.begin(), values.end()}), context_.name);
  }

  SearchContext context_;
  KernelCall call_;
  bool prepared_ = false;
  std::vector<Entry> entries_;
  std::vector<uint64_t> steps_;
  std::vector<std::unique_ptr<Buffer>> uploads_;
  std::optional<WalkerBatch> batch_;
};

}  // namespace

std::unique_ptr<Search> make_kernel_search(SearchContext context, KernelCall call) {
  return std::make_unique<KernelSearch>(std::move(context), std::move(call));
}

size_t walker_bytes(const KernelCall& call, const Problem& problem, const Stop& stop) {
  const ViewAddress view = problem.binary(stop);
  return view.host != nullptr ? call.footprint(view.host).total() : 0;
}

}  // namespace myrmex
