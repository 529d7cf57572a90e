// Orders and deliveries between MPI ranks. Rank 0 coordinates.
#pragma once

#include <mutex>

#include "experiment/coordinator.hpp"

namespace myrmex::core::app {

/// Answers the workers of the other ranks until all `workers` have been sent home.
void serve_ranks(Coordinator& coordinator, const Stop& stop, int workers);

/// The other end, for the threads of one rank.
class CoordinatorLink {
 public:
  std::optional<Order> trade(const Delivery& delivery, int thread);

 private:
  std::mutex mutex_;  ///< MPI is asked for no more than one call at a time.
};

}  // namespace myrmex::core::app
