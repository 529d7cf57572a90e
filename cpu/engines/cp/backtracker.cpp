#include "engines/cp/backtracker.hpp"

#include "support/assert.hpp"

namespace myrmex::core {

Backtracker::Backtracker(Network& network, uint64_t first_restart)
    : network_(network),
      consistent_(network.make_consistent()),
      restart_at_(first_restart > 0 ? first_restart : ~uint64_t{0}) {}

Backtracker::Outcome Backtracker::run(uint64_t node_target, const Assignment& preferred,
                                      const Stop& pause) {
  constexpr uint64_t kNodesPerLook = 32;  // Asking whether to pause can cost more than a node.
  for (uint64_t visited = 1;; ++visited) {
    while (!consistent_) {
      if (levels_.empty()) {
        return Outcome::exhausted;
      }
      backtrack();
    }
    if (visited % kNodesPerLook == 0 && pause.requested()) {
      return Outcome::paused;
    }
    restart_if_due();
    const auto decision = network_.choose(preferred);
    if (!decision) {
      consistent_ = false;
      return Outcome::solution;
    }
    if (nodes_ >= node_target) {
      return Outcome::at_target;
    }
    MYRMEX_ASSERT(decision->domain_size > 1);  // Or its refutation would empty the domain.
    ++nodes_;
    levels_.push_back({*decision, share_});
    share_ /= decision->domain_size;
    consistent_ = network_.decide(*decision);
  }
}

void Backtracker::backtrack() {
  const auto [decision, share] = levels_.back();
  levels_.pop_back();
  ++failures_;
  explored_ += share_;
  share_ = share - share / decision.domain_size;
  network_.undo();
  consistent_ = network_.refute(decision);
  if (levels_.empty()) {  // What is refuted at the root survives a restart.
    share_ = 1;
    explored_ = 0;
  }
}

void Backtracker::restart_if_due() {
  if (failures_ - failures_at_last_chance_ < restart_at_) {
    return;
  }
  failures_at_last_chance_ = failures_;
  restart_at_ += restart_at_ / 2 + 1;
  // A restart would throw away a proof that is well under way.
  constexpr double kWellUnderWay = 0.01;
  if (explored_ < kWellUnderWay) {
    ++restarts_;
    unwind();
  }
}

void Backtracker::unwind() {
  for (; !levels_.empty(); levels_.pop_back()) {
    network_.undo();
  }
  share_ = 1;
  explored_ = 0;
}

}  // namespace myrmex::core
