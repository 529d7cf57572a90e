#include "experiment/worker.hpp"

#include <algorithm>

#include "formats/formats.hpp"
#include "portfolio/solve.hpp"

namespace myrmex {

Worker::Worker(const Experiment& experiment, Device& device, const Stop& stop)
    : experiment_(experiment), device_(device), stop_(stop), seconds_per_run_(experiment.cells()) {}

size_t Worker::appetite(size_t cell) const {
  if (device_.is_host()) {
    // Enough to make handing out cheap, and too little to matter if it is lost.
    constexpr double kOrderSeconds = 0.005;
    const double pace = seconds_per_run_[cell];
    return pace > 0 ? static_cast<size_t>(std::clamp(kOrderSeconds / pace, 1.0, 64.0)) : 1;
  }
  const auto& recipe = experiment_.point_of(cell).recipe;
  // The host keeps a copy of the batch, and each thread has a batch of its own.
  constexpr size_t kMostBatchBytes = size_t{64} << 20U;
  const size_t budget = std::min(device_.free_memory() / 8, kMostBatchBytes);
  return std::clamp<size_t>(recipe ? budget / recipe->instance_bytes() : budget, 1,
                            device_.capacity());
}

Delivery Worker::carry_out(const Order& order) {
  const auto start = Clock::now();
  const RecordWriter writer(experiment_, order.cell);
  Delivery delivery;
  // On the CPU an instance is solved while it is still in the cache.
  const size_t batch = device_.is_host() ? 1 : order.runs.size();
  for (size_t first = 0; first < order.runs.size() && !stop_.requested(); first += batch) {
    run_batch(order.cell, std::span(order.runs).subspan(first, batch), writer, delivery);
  }
  double& pace = seconds_per_run_[order.cell];
  pace = std::max(pace / 2, seconds_since(start) / static_cast<double>(order.runs.size()));
  return delivery;
}

void Worker::run_batch(size_t cell, std::span<const uint64_t> runs, const RecordWriter& writer,
                       Delivery& delivery) {
  const Variant& variant = experiment_.variant_of(cell);
  std::vector<uint64_t> seeds;
  for (const uint64_t run : runs) {
    seeds.push_back(experiment_.solver_seed(cell, run));
  }
  std::vector<Result> results;
  std::string error;
  try {
    results = solve_batch(problems_for(cell, runs), seeds, variant.lineup, device_,
                          {variant.steps, variant.time_limit, stop_});
  } catch (const Interrupted&) {
    return;
  } catch (const std::exception& failure) {
    if (runs.size() > 1) {  // Less memory may do, and otherwise this finds the run at fault.
      run_batch(cell, runs.first(runs.size() / 2), writer, delivery);
      run_batch(cell, runs.subspan(runs.size() / 2), writer, delivery);
      return;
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

Problems Worker::problems_for(size_t cell, std::span<const uint64_t> runs) {
  const Point& point = experiment_.point_of(cell);
  if (point.recipe) {
    std::vector<uint64_t> seeds;
    for (const uint64_t run : runs) {
      seeds.push_back(experiment_.instance_seed(cell, run));
    }
    return point.recipe->generate(seeds, device_);
  }
  if (loaded_point_ != &point) {
    loaded_file_ = std::make_shared<Problem>(read_model(point.file, {experiment_.format, experiment_.capacity, stop_}));
    loaded_point_ = &point;
  }
  return {runs.size(), loaded_file_};
}

void validate_instances(const Experiment& experiment, const Stop& stop, const Warn& warn) {
  for (const Point& point : experiment.points) {
    // A generator's models all have one form, so the first point's first stands for them all.
    if (point.recipe && &point != &experiment.points.front()) {
      continue;
    }
    const auto problem = point.recipe ? point.recipe->sample()
                                      : std::make_shared<Problem>(read_model(point.file, {experiment.format, experiment.capacity, stop, warn}));
    for (size_t index = 0; problem && index < experiment.variants.size(); ++index) {
      naming(point.recipe ? experiment.generator : point.file.string(),
             [&] { return experiment.variants[index].lineup.members_for(*problem, stop); });
    }
  }
}

}  // namespace myrmex
