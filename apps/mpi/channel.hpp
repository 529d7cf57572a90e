// Orders and deliveries between MPI ranks. Rank 0 coordinates.
#pragma once

#include <mutex>

#include "experiment/run/coordinator.hpp"

namespace myrmex::core::app {

/// Answers the workers of the other ranks until all those `ranks` have signed off.
void serve_ranks(Coordinator& coordinator, const Stop& stop, int ranks);

/// The other end, for the threads of one rank.
class CoordinatorLink {
 public:
  /// It gives up on an order once the rank `has_failed`, and is about to end the job.
  std::optional<Order> exchange(const Delivery& delivery, int thread,
                                const std::function<bool()>& has_failed);
  /// When all the threads have left.
  void sign_off();

 private:
  std::mutex mutex_;  ///< MPI is asked for no more than one call at a time.
};

}  // namespace myrmex::core::app
