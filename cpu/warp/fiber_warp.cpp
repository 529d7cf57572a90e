// Built without ThreadSanitizer's instrumentation: the lanes' mailboxes are not kernel memory.
#include "warp/fiber_warp.hpp"

#include <boost/context/detail/fcontext.hpp>

#include <array>
#include <stdexcept>

#include "kernels/common/walker.hpp"
#include "support/block.hpp"

#ifdef MYRMEX_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#endif

namespace myrmex::core::emulation {
namespace {

namespace context = boost::context::detail;

constexpr size_t kStackBytes = size_t{256} << 10U;

enum class Operation { barrier, ballot, match, shuffle, total, exit };

struct Fiber {
  context::fcontext_t context = nullptr;
  const void* stack = nullptr;
  size_t stack_bytes = 0;
  void* sanitizer_thread = nullptr;
};

/// Suspends the running fiber and resumes `to`, until that switches back.
void switch_to(Fiber& to) {
#ifdef MYRMEX_THREAD_SANITIZER
  __tsan_switch_to_fiber(to.sanitizer_thread, __tsan_switch_to_fiber_no_sync);
#endif
#ifdef __SANITIZE_ADDRESS__
  void* fake_stack = nullptr;
  __sanitizer_start_switch_fiber(&fake_stack, to.stack, to.stack_bytes);
#endif
  to.context = context::jump_fcontext(to.context, nullptr).fctx;
#ifdef __SANITIZE_ADDRESS__
  __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
#endif
}

void publish_memory([[maybe_unused]] void* channel) {
#ifdef MYRMEX_THREAD_SANITIZER
  __tsan_release(channel);
#endif
}

void receive_memory([[maybe_unused]] void* channel) {
#ifdef MYRMEX_THREAD_SANITIZER
  __tsan_acquire(channel);
#endif
}

}  // namespace

struct FiberWarp::State {
  Block stacks{kLanes * kStackBytes};
  Fiber scheduler;
  std::array<Fiber, kLanes> lanes;
  const std::function<void()>* body = nullptr;
  uint32_t first_thread = 0;
  uint32_t running = 0;
  /// Rounds alternate between two mailboxes, as one lane posts before the next has read.
  uint32_t round = 0;
  std::array<std::array<uint32_t, kLanes>, 2> mail{};
  std::array<Operation, kLanes> waiting_at{};
};

namespace {

/// Intrinsics take no context, so they have to find their warp here.
FiberWarp::State*& current_warp() {
  thread_local FiberWarp::State* warp = nullptr;
  return warp;
}

/// Waits for all lanes, and returns the values that they gave.
const std::array<uint32_t, kLanes>& meet(Operation operation, uint32_t value) {
  FiberWarp::State& warp = *current_warp();
  auto& mail = warp.mail[warp.round % 2];
  mail[warp.running] = value;
  warp.waiting_at[warp.running] = operation;
  switch_to(warp.scheduler);
  return mail;
}

uint32_t sum_of(const std::array<uint32_t, kLanes>& values) {
  uint32_t sum = 0;
  for (const uint32_t value : values) {
    sum += value;
  }
  return sum;
}

[[noreturn]] void run_lane(context::transfer_t from) {
  FiberWarp::State& warp = *current_warp();
  warp.scheduler.context = from.fctx;
#ifdef __SANITIZE_ADDRESS__
  __sanitizer_finish_switch_fiber(nullptr, &warp.scheduler.stack, &warp.scheduler.stack_bytes);
#endif
  while (true) {
    receive_memory(&warp.scheduler);
    (*warp.body)();
    publish_memory(&warp.lanes);
    meet(Operation::exit, 0);
  }
}

}  // namespace

FiberWarp::FiberWarp() : state_(std::make_unique<State>()) {
  std::byte* stack = state_->stacks.data();
  for (Fiber& lane : state_->lanes) {
    lane = {context::make_fcontext(stack + kStackBytes, kStackBytes, run_lane), stack, kStackBytes};
    stack += kStackBytes;
#ifdef MYRMEX_THREAD_SANITIZER
    lane.sanitizer_thread = __tsan_create_fiber(0);
#endif
  }
}

FiberWarp::~FiberWarp() {  // NOLINT(modernize-use-equals-default): it is not empty in every build
#ifdef MYRMEX_THREAD_SANITIZER
  for (const Fiber& lane : state_->lanes) {
    __tsan_destroy_fiber(lane.sanitizer_thread);
  }
#endif
}

void FiberWarp::run(uint32_t first_thread, const std::function<void()>& body) {
  State& warp = *state_;
  current_warp() = &warp;
  warp.body = &body;
  warp.first_thread = first_thread;
#ifdef MYRMEX_THREAD_SANITIZER
  warp.scheduler.sanitizer_thread = __tsan_get_current_fiber();
#endif
  publish_memory(&warp.scheduler);
  do {
    for (warp.running = 0; warp.running < kLanes; ++warp.running) {
      switch_to(warp.lanes[warp.running]);
      if (warp.waiting_at[warp.running] != warp.waiting_at[0]) {
        throw std::logic_error("the lanes of an emulated warp have diverged");
      }
    }
    ++warp.round;
  } while (warp.waiting_at[0] != Operation::exit);
  receive_memory(&warp.lanes);
}

uint32_t thread_index() { return current_warp()->first_thread + current_warp()->running; }

uint32_t meetings() { return current_warp()->round; }

void barrier() {
  void* channel = &current_warp()->mail[current_warp()->round % 2];
  publish_memory(channel);
  meet(Operation::barrier, 0);
  receive_memory(channel);
}

uint32_t shuffle(uint32_t value, uint32_t source) {
  return meet(Operation::shuffle, value)[source % kLanes];
}

uint32_t match(uint32_t value) {
  const auto& values = meet(Operation::match, value);
  uint32_t same = 0;
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    same |= values[lane] == value ? 1U << lane : 0;
  }
  return same;
}

uint32_t ballot(bool predicate) {
  return sum_of(meet(Operation::ballot, predicate ? 1U << current_warp()->running : 0));
}

uint32_t total(uint32_t value) { return sum_of(meet(Operation::total, value)); }

}  // namespace myrmex::core::emulation
