#pragma once

#include "experiment/run/outbox.hpp"
#include "experiment/run/worker.hpp"

namespace myrmex::core {

/// Makes the runs that need a Problem and a Pool on the host.
class PooledRuns {
 public:
  PooledRuns(const Experiment& experiment, const WorkerContext& worker, Outbox& outbox)
      : experiment_(experiment), worker_(worker), outbox_(outbox) {}

  void make(const Order& order);

 private:
  struct LoadedFile {
    const Point* point = nullptr;
    std::shared_ptr<const Problem> problem;
    ViewCopies copies;
  };

  void make_batch(size_t cell, std::span<const uint64_t> runs);
  std::vector<Result> solve_on(Device& device, size_t cell, std::span<const Ticket> tickets);
  const LoadedFile& load(const Point& point);

  const Experiment& experiment_;
  const WorkerContext& worker_;
  Outbox& outbox_;
  std::unique_ptr<LoadedFile> file_;
};

}  // namespace myrmex::core
