#pragma once

#include "experiment/run/outbox.hpp"
#include "experiment/run/worker.hpp"

namespace myrmex::core {

/// Makes the runs of cells whose instances never leave the device.
class SweptRuns {
 public:
  SweptRuns(const Experiment& experiment, const WorkerContext& worker, Outbox& outbox)
      : experiment_(experiment), worker_(worker), outbox_(outbox) {}

  void make(const Order& order, const Sweep& sweep);

 private:
  void make_on(Device& device, const Order& order, const Sweep& sweep, std::vector<bool>& is_made);
  void audit(const Device& device, const Recipe& recipe, const Ticket& ticket, const SweptRun& run);

  const Experiment& experiment_;
  const WorkerContext& worker_;
  Outbox& outbox_;
  std::map<const Device*, SweepPipeline> pipelines_;
  uint64_t refutations_ = 0;  ///< By a GPU.
};

}  // namespace myrmex::core
