#include "solvers/pool.hpp"

namespace myrmex {

void Pool::offer(Assignment assignment, const std::string& finder) {
  Verdict verdict = problem_.check(assignment);
  const auto rank = [](const Verdict& judged) { return std::pair(judged.violations, judged.cost); };
  const std::scoped_lock lock(mutex_);
  if (best_ && rank(best_->verdict) <= rank(verdict)) {
    return;
  }
  if (verdict.feasible() && !prover_.empty()) {
    throw std::logic_error(finder + " found a solution that " + prover_ + " had ruled out");
  }
  settled_ = settled_ || (verdict.feasible() && verdict.cost == 0);
  best_ = std::make_shared<Candidate>(Candidate{std::move(assignment), std::move(verdict), finder});
}

void Pool::declare_exhausted(const std::string& prover) {
  const std::scoped_lock lock(mutex_);
  prover_ = prover;
  settled_ = true;
}

std::shared_ptr<const Candidate> Pool::best() const {
  const std::scoped_lock lock(mutex_);
  return best_;
}

Result Pool::result() const {
  const std::scoped_lock lock(mutex_);
  Result result;
  if (best_ && best_->verdict.feasible()) {
    result.status = problem_.has_objective() && settled_ ? Status::optimal : Status::satisfiable;
    result.solution = best_->assignment;
    result.solver = best_->finder;
    if (problem_.has_objective()) {
      result.objective = best_->verdict.cost;
      result.bound = settled_ ? best_->verdict.cost : 0;
    }
  } else if (settled_) {
    result.status = Status::unsatisfiable;
    result.solver = prover_;
  } else if (best_) {
    result.violations = best_->verdict.violations;
  }
  return result;
}

}  // namespace myrmex
