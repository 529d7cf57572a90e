#include "experiment/worker.hpp"

#include <algorithm>

#include "formats/formats.hpp"
#include "portfolio/fallback.hpp"
#include "portfolio/solve.hpp"
#include "support/text.hpp"

namespace myrmex::core {

namespace {

class Worker {
 public:
  Worker(const Experiment& experiment, Device& device, const Stop& stop, Warn warn)
      : experiment_(experiment), device_(device), stop_(stop), warn_(std::move(warn)) {}

  /// A delivery of nothing, which says what the device can take.
  [[nodiscard]] Delivery request() const {
    // The host keeps a copy of the batch, and each thread has a batch of its own.
    constexpr size_t kMostBatchBytes = size_t{64} << 20U;
    const Device& device = device_.in_service();
    Delivery delivery;
    delivery.batch_size = device.is_host() ? 0 : device.capacity(KernelId::generate, 0);
    delivery.batch_bytes =
        device.is_host() ? 0 : std::min(usable_memory(device) / 8, kMostBatchBytes);
    return delivery;
  }

  Delivery carry_out(const Order& order) {
    const auto start = Clock::now();
    const RecordWriter writer(experiment_, order.cell);
    Delivery delivery = request();
    // On the CPU an instance is solved while it is still in the cache.
    const size_t batch = device_.in_service().is_host() ? 1 : order.runs.size();
    for (size_t first = 0; first < order.runs.size() && !stop_.requested(); first += batch) {
      run_batch(order.cell, std::span(order.runs).subspan(first, batch), writer, delivery);
    }
    delivery.cell = order.cell;
    delivery.ordered = order.runs.size();
    delivery.seconds = seconds_since(start);
    return delivery;
  }

 private:
  /// A device that cannot even say this will fail its next batch, which deals with it.
  static size_t usable_memory(const Device& device) {
    try {
      return device.free_memory();
    } catch (const DeviceFault&) {
      return 0;
    }
  }

  void run_batch(size_t cell, std::span<const uint64_t> runs, const RecordWriter& writer,
                 Delivery& delivery) {
    const Variant& variant = experiment_.variant_of(cell);
    std::vector<uint64_t> seeds;
    for (const uint64_t run : runs) {
      seeds.push_back(experiment_.solver_seed(cell, run));
    }
    std::vector<Result> results;
    std::string error;
    try {
      results = with_fallback(device_, runs.size() > 1, warn_, [&](Device& device) {
        return solve_batch(problems_for(cell, runs, device), seeds, variant.lineup, device,
                           {variant.steps, variant.time_limit, stop_});
      });
    } catch (const Interrupted&) {
      return;
    } catch (const std::exception& failure) {
      if (runs.size() > 1) {  // Less memory may do, and otherwise this finds the run at fault.
        run_batch(cell, runs.first(runs.size() / 2), writer, delivery);
        run_batch(cell, runs.subspan(runs.size() / 2), writer, delivery);
        return;
      }
      if (dynamic_cast<const DeviceFault*>(&failure) != nullptr &&
          dynamic_cast<const DeviceFull*>(&failure) == nullptr) {
        throw;  // Every later run would fail too. They are left for a resumed sweep.
      }
      error = failure.what();
      results.resize(1);
    }
    const bool cut_short = stop_.requested();
    for (size_t index = 0; index < runs.size(); ++index) {
      const Result& result = results[index];
      const bool settled = result.status != Status::unknown &&
                           (result.status != Status::satisfiable || !result.objective);
      if (settled || !cut_short) {
        delivery.records.push_back(writer.append(runs[index], result, error, delivery.lines));
      }
    }
  }

  Problems problems_for(size_t cell, std::span<const uint64_t> runs, Device& device) {
    const Point& point = experiment_.point_of(cell);
    if (point.recipe) {
      std::vector<uint64_t> seeds;
      for (const uint64_t run : runs) {
        seeds.push_back(experiment_.instance_seed(cell, run));
      }
      return point.recipe->generate(seeds, device);
    }
    if (loaded_point_ != &point) {
      loaded_file_ = std::make_shared<Problem>(
          read_model(point.file, {experiment_.format, experiment_.capacity, stop_}));
      loaded_point_ = &point;
    }
    return {runs.size(), loaded_file_};
  }

  const Experiment& experiment_;
  Device& device_;
  Stop stop_;
  Warn warn_;
  const Point* loaded_point_ = nullptr;
  std::shared_ptr<const Problem> loaded_file_;
};

}  // namespace

void work(const Experiment& experiment, Device& device, const Stop& stop, const Warn& warn,
          const Trade& trade) {
  Worker worker(experiment, device, stop, warn);
  for (auto order = trade(worker.request()); order; order = trade(worker.carry_out(*order))) {
  }
}

void validate_instances(const Experiment& experiment, const Stop& stop, const Warn& warn) {
  for (const Point& point : experiment.points) {
    // A generator's models all have one form, so the first point's first stands for them all.
    if (point.recipe && &point != &experiment.points.front()) {
      continue;
    }
    const auto problem =
        point.recipe ? point.recipe->sample()
                     : std::make_shared<Problem>(read_model(
                           point.file, {experiment.format, experiment.capacity, stop, warn}));
    for (size_t index = 0; problem && index < experiment.variants.size(); ++index) {
      naming(point.recipe ? experiment.generator : point.file.string(),
             [&] { return experiment.variants[index].lineup.members_for(*problem, stop); });
    }
  }
}

}  // namespace myrmex::core
