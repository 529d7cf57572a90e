#include "search/routine.hpp"

namespace myrmex::core {

RoutineEngine::RoutineEngine(const Task& task, const SearchContext& context)
    : pool_(*task.pool),
      name_(context.name),
      stop_(context.stop),
      random_(derive_key(task.seed, stable_hash(context.name), context.team.first)),
      has_company_(context.has_company) {}

bool RoutineEngine::advance(uint64_t step_target, const Stop& pause) {
  if (!routine_) {
    routine_.emplace(run());
  }
  for (resting_ = false; !finished_ && !resting_ && steps_ < step_target;) {
    finished_ = !routine_->step();
    steps_ += finished_ ? 0 : 1;
    if (pause.requested()) {
      return false;
    }
  }
  return true;
}

void RoutineEngine::report(Pool& pool, const std::string& name) {
  if (unbounded_) {
    pool.declare_unbounded();
  }
  for (auto& [solution, parent] : std::exchange(proposals_, {})) {
    offer(pool, std::move(solution), name, parent);
  }
  pool.prove_bound(bound_, name, explanation_);
  if (relaxation_) {
    pool.share(*std::exchange(relaxation_, std::nullopt));
  }
}

CandidatePtr RoutineEngine::next_candidate() {
  CandidatePtr best;
  const uint64_t seen = last_candidate_;
  for (const CandidatePtr& member : pool_.members()) {
    last_candidate_ = std::max(last_candidate_, member->id);
    best = !best && member->id > seen && member->finder != name_ ? member : best;
  }
  return best;
}

Real RoutineEngine::propose(Solution solution, const CandidatePtr& parent) {
  constexpr size_t kMostWaiting = 16;  // Bounds a turn's memory. The best is always kept.
  const Verdict verdict = problem().check(solution.positions, solution.reals);
  if (!verdict.feasible()) {
    return kInfinity;
  }
  if (proposals_.size() == kMostWaiting && verdict.cost < own_cutoff_) {
    proposals_.erase(proposals_.begin());
  }
  if (proposals_.size() < kMostWaiting) {
    proposals_.emplace_back(std::move(solution), parent);
  }
  own_cutoff_ = std::min(own_cutoff_, verdict.cost);
  return verdict.cost;
}

void RoutineEngine::prove_bound(Real bound, std::string explanation) {
  bound_ = std::max(bound_, bound);
  explanation_ = std::move(explanation);
}

}  // namespace myrmex::core
