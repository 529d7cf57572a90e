// Hara's minimal-conflict search for mixed 0-1 programs.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "engines/mip/lp_engine.hpp"
#include "lowering/lp_tolerances.hpp"
#include "methods/minimal_conflict/fixed_part_lp.hpp"
#include "search/solver.hpp"

namespace myrmex::core {
namespace {

class MinimalConflict final : public LpEngine {
 public:
  MinimalConflict(const Task& task, const SearchContext& context, const Settings& settings)
      : LpEngine(task, context, ProgramStyle{.zero_one = true}),
        most_assumptions_(settings.integer<size_t>("memory") * (size_t{1} << 20U) /
                          sizeof(Assumption)),
        patience_(settings.integer<uint64_t>("patience")),
        lp_(linear(), stop()),
        observer_(context.environment.memory != nullptr
                      ? context.environment.memory->get<ConflictObserver>()
                      : ConflictObserver()) {}

 private:
  enum Counter : uint32_t { kAssumptions, kUnverifiedPoints, kCandidatesVisited };

  Routine run() override {
    constexpr double kSameDistance = 1e-6;  // The LP's errors must not upset the conflict's order.
    constexpr uint64_t kStepsPerLook = 16;  // A look at the pool copies its list of members.
    co_await relax();
    std::vector<uint8_t> best = rounded(relaxed_);
    ConflictStore store(best, most_assumptions_, stop());
    store.observer = observer_;
    for (uint64_t idle = 1, step = 0; true; ++idle, ++step) {
      const Real before = cutoff();
      Conflict conflict = conflict_at(store.point());
      if (cutoff() < before) {
        best = store.point();
        idle = 1;
      }
      // First the flips that lead furthest towards the relaxation.
      const auto distance = [&](Assumption assumption) {
        return std::abs(assumption % 2 - relaxed_[assumption / 2]);
      };
      std::stable_sort(conflict.begin(), conflict.end(), [&](Assumption a, Assumption b) {
        return distance(a) > distance(b) + kSameDistance;
      });
      count(kAssumptions) += conflict.size();
      bool open = store.learn_and_leave(conflict);
      if (const CandidatePtr news = step % kStepsPerLook == 0 ? next_candidate() : nullptr;
          open && news && is_worth_a_visit(*news)) {
        ++count(kCandidatesVisited);
        parent_ = news;
        const std::vector<uint8_t> point = rounded(columns_of(*news));
        best = news->verdict.feasible() ? point : best;
        open = store.move_towards(point);
      } else if (open && patience_ > 0 && idle % patience_ == 0 && cutoff() < kInfinity) {
        open = store.move_towards(best);
      }
      co_yield Step{};
      if (!open) {
        prove_lp_bound(unproven_);
        co_return;
      }
    }
  }

  Routine relax() {
    Relaxation relaxation(linear(), stop());
    co_await relaxation.solve(linear().box);
    root_bound_ = relaxation.proven_bound(linear().box);
    prove_lp_bound(root_bound_);
    relaxed_.assign(relaxation.values().begin(), relaxation.values().end());
  }

  [[nodiscard]] std::vector<uint8_t> rounded(std::span<const double> values) const {
    std::vector<uint8_t> point(lp_.flags());
    std::transform(values.begin(), values.begin() + lp_.flags(), point.begin(),
                   [](double value) { return value > 0.5; });
    return point;
  }

  [[nodiscard]] bool is_worth_a_visit(const Candidate& candidate) const {
    return candidate.verdict.feasible()
               ? candidate.verdict.cost <= cutoff()
               : cutoff() == kInfinity ||
                     (problem().is_mixed() && candidate.solution.reals.empty());
  }

  /// Solves LP(x*), keeps a better solution, and returns the minimal conflict of the violated
  /// inequality that the multipliers give.
  Conflict conflict_at(const std::vector<uint8_t>& point) {
    const FixedPartLp::Evaluation evaluation = lp_.evaluate(point);
    double level = lp::kRayViolation;
    if (evaluation.solution) {
      const double cost =
          linear().constant + std::inner_product(linear().costs.begin(), linear().costs.end(),
                                                 evaluation.solution->begin(), 0.0);
      if (cost < prune_level_of(linear(), ceiling()) ||
          !minimal_conflict(evaluation, point, prune_level_of(linear(), ceiling()))) {
        propose_columns(*evaluation.solution, parent_);
      }
      level = prune_level_of(linear(), ceiling());
    }
    if (auto conflict = minimal_conflict(evaluation, point, level)) {
      return *conflict;
    }
    // The multipliers fall short, so only this one point can be set aside. Without continuous
    // variables the checker can judge it. With them, the search can prove no more than the root
    // did.
    if (problem().is_mixed()) {
      unproven_ = root_bound_;
    } else {
      propose_columns(std::vector<double>(point.begin(), point.end()), parent_);
    }
    ++count(kUnverifiedPoints);
    Conflict whole;
    for (uint32_t column = 0; column < point.size(); ++column) {
      whole.push_back(2 * column + point[column]);
    }
    return whole;
  }

  size_t most_assumptions_;
  uint64_t patience_;
  FixedPartLp lp_;
  ConflictObserver observer_;
  std::vector<double> relaxed_;
  double root_bound_ = -kLpInfinity;
  double unproven_ = kLpInfinity;  ///< The bound that holds when the empty conflict is derived.
  CandidatePtr parent_;
};

std::vector<Option> minimal_conflict_options() {
  return {
      Option::integer("memory", 1, 1e6, "Megabytes of conflicts to keep").by_default(int64_t{32}),
      Option::integer("patience", 0, 1e9,
                      "Return to the best solution after so many flips without a gain; 0, as in "
                      "the paper, never does")
          .by_default(int64_t{0})};
}

}  // namespace

std::vector<Solver> minimal_conflict_solvers() {
  return {{.name = "minimal-conflict",
           .help = "Flips 0-1 variables out of the conflicts that LP duals reveal",
           .step = "a flip",
           .counters = {"assumptions", "unverified_points", "candidates_visited"},
           .options = minimal_conflict_options(),
           .complete = true,
           .has_lp = true,
           .refusal = needs_linear_program,
           .round_steps = 16,
           .host = make_host_search<MinimalConflict>}};
}

}  // namespace myrmex::core
