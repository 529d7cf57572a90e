// Runs 32 lanes as fibers on the calling thread. A lane runs alone until its next warp operation.
//
// ThreadSanitizer sees each lane as a thread, and sees them synchronise at barriers only. As on a
// GPU, a shuffle or a ballot orders no memory, so a missing barrier shows as a data race.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

namespace myrmex::core::emulation {

class FiberWarp {
 public:
  FiberWarp();
  ~FiberWarp();

  /// Runs `body` in each lane, as threads `first_thread` to `first_thread + 31` of a block. Throws
  /// std::logic_error if the lanes do not all reach the same operations.
  void run(uint32_t first_thread, const std::function<void()>& body);

  struct State;

 private:
  std::unique_ptr<State> state_;
};

// For the lanes, inside `run`:

uint32_t thread_index();
/// Rises each time that all the lanes have met.
uint32_t meetings();
void barrier();
uint32_t shuffle(uint32_t value, uint32_t source);
uint32_t ballot(bool predicate);
uint32_t total(uint32_t value);
/// The lanes that give the same value.
uint32_t match(uint32_t value);

}  // namespace myrmex::core::emulation
