// Hara's minimal-conflict search for mixed 0-1 programs.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "engines/lp/planted.hpp"
#include "engines/mip/lp_engine.hpp"
#include "engines/mip/reach.hpp"
#include "methods/minimal_conflict/fixed_part_lp.hpp"
#include "search/solver.hpp"
#include "support/text.hpp"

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
        reach_(linear(), propagator()),
        settler_(linear(), settings, settler_rules({.zero_one = true}), stop()),
        observer_(context.environment.memory != nullptr
                      ? context.environment.memory->get<ConflictObserver>()
                      : ConflictObserver()) {}

 private:
  enum Counter : uint32_t { kAssumptions, kUnverifiedPoints, kCandidatesVisited, kExactSolves };

  Routine run() override {
    constexpr double kDistanceSteps = 1e6;  // The LP's errors must not upset the conflict's order.
    constexpr uint64_t kStepsPerLook = 16;  // A look at the pool copies its list of members.
    co_await relax();
    std::vector<uint8_t> best = rounded(relaxed_);
    ConflictStore store(best, most_assumptions_, stop());
    store.observer = observer_;
    if (planted::is_in(linear())) {
      store.observer.on_conflict = [this](const Conflict& conflict) { audit(conflict); };
    }
    for (uint64_t idle = 1, step = 0; true; ++idle, ++step) {
      const Real before = cutoff();
      Conflict conflict;
      co_await find_conflict(store.point(), conflict);
      if (cutoff() < before) {
        best = store.point();
        idle = 1;
      }
      // First the flips that lead furthest towards the relaxation.
      const auto distance = [&](Assumption assumption) {
        return std::round(kDistanceSteps * std::abs(assumption % 2 - relaxed_[assumption / 2]));
      };
      std::stable_sort(conflict.begin(), conflict.end(),
                       [&](Assumption a, Assumption b) { return distance(a) > distance(b); });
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
        co_await conclude();
        co_return;
      }
    }
  }

  Routine relax() {
    Relaxation relaxation(linear(), stop());
    reach_.follow(ceiling());
    co_await relaxation.solve_and_prove(linear().box, reach_.within(linear().box));
    prove_lp_bound(relaxation.proven_bound());
    relaxed_.assign(relaxation.values().begin(), relaxation.values().end());
    std::replace_if(
        relaxed_.begin(), relaxed_.end(), [](double value) { return std::isnan(value); }, 0);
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

  /// Solves LP(x*), keeps a better solution, and gives the minimal conflict of the violated
  /// inequality that the multipliers give.
  std::optional<Conflict> conflict_by_multipliers(const std::vector<uint8_t>& point) {
    reach_.follow(ceiling());
    if (reach_.is_empty()) {
      return Conflict();
    }
    const FixedPartLp::Evaluation evaluation = lp_.evaluate(point, reach_.within(linear().box));
    if (!evaluation.solution) {
      return minimal_conflict(evaluation, point, kAboveZero);
    }
    const auto levels = [&] { return PruneLevels(linear(), ceiling()); };
    if (auto conflict = minimal_conflict(evaluation, point, levels().search)) {
      return conflict;
    }
    propose_columns(*evaluation.solution, parent_);
    const auto conflict = minimal_conflict(evaluation, point, levels().search);
    return conflict ? conflict : minimal_conflict(evaluation, point, levels().proof);
  }

  Routine find_conflict(const std::vector<uint8_t>& point, Conflict& conflict) {
    constexpr size_t kMostPutOff = size_t{16} << 20U;  // In bytes.
    constexpr size_t kBytesPerList = 48;
    if (auto found = conflict_by_multipliers(point)) {
      conflict = std::move(*found);
      co_return;
    }
    Settlement settlement;
    co_await settle(point, false, settlement);
    if (!settlement.is_closed) {
      // Only this one point can be set aside, and with continuous variables only for now.
      ++count(kUnverifiedPoints);
      settlement.reasons.resize(point.size());
      std::iota(settlement.reasons.begin(), settlement.reasons.end(), 0);
      if (!problem().is_mixed()) {
        propose_columns(columns_at(point).lower, parent_);
      } else if (put_off_.size() * (point.size() + kBytesPerList) < kMostPutOff) {
        put_off_.push_back(point);
      } else {
        has_lost_points_ = true;
      }
    }
    for (const uint32_t column : settlement.reasons) {
      conflict.push_back(2 * column + point[column]);
    }
  }

  [[nodiscard]] Box columns_at(const std::vector<uint8_t>& point) const {
    Box box = linear().box;
    for (uint32_t column = 0; column < point.size(); ++column) {
      box.fix(column, point[column]);
    }
    return box;
  }

  Routine settle(const std::vector<uint8_t>& point, bool is_last_resort, Settlement& settlement) {
    co_await settler_.settle(columns_at(point), is_last_resort, steps(), settlement);
    count(kExactSolves) = settler_.solves();
  }

  /// The empty conflict is a proof once the points that were put off have been settled.
  Routine conclude() {
    for (const std::vector<uint8_t>& point : put_off_) {
      Settlement settlement;
      if (!has_lost_points_ && !conflict_by_multipliers(point)) {
        co_await settle(point, true, settlement);
        has_lost_points_ = !settlement.is_closed;
      }
      co_yield Step{};
    }
    if (!has_lost_points_) {
      prove_lp_bound(kLpInfinity);
    }
  }

  void audit(const Conflict& conflict) const {
    const auto holds = [&](Assumption assumption) {
      return linear().planted[assumption / 2] == assumption % 2;
    };
    const auto is_planted = [&](const std::vector<uint8_t>& point) {
      return std::equal(point.begin(), point.end(), linear().planted.begin());
    };
    MYRMEX_ASSERT(!std::all_of(conflict.begin(), conflict.end(), holds) ||
                  !planted::is_wanted(linear(), linear().box, ceiling()) || has_lost_points_ ||
                  std::any_of(put_off_.begin(), put_off_.end(), is_planted));
  }

  size_t most_assumptions_;
  uint64_t patience_;
  FixedPartLp lp_;
  Reach reach_;
  Settler settler_;
  ConflictObserver observer_;
  std::vector<double> relaxed_;
  std::vector<std::vector<uint8_t>> put_off_;
  bool has_lost_points_ = false;
  CandidatePtr parent_;
};

std::vector<Option> minimal_conflict_options() {
  return {
      Option::integer("memory", 1, 1e6, "Megabytes of conflicts to keep").by_default(int64_t{32}),
      Option::integer("patience", 0, 1e9,
                      "Return to the best solution after so many flips without a gain; 0, as in "
                      "the paper, never does")
          .by_default(int64_t{0}),
      Settler::option()};
}

Refusal needs_zero_one_program(const Problem& problem, const Stop& stop) {
  for (const ContinuousVariable& variable : problem.flat(stop).continuous) {
    if (variable.integer) {
      return fmt::format("the range of the integer {} is too wide to be written in binary digits",
                         quote(variable.name));
    }
  }
  return needs_linear_program(problem, stop);
}

}  // namespace

std::vector<Solver> minimal_conflict_solvers() {
  return {{.name = "minimal-conflict",
           .help = "Flips 0-1 variables out of the conflicts that LP duals reveal",
           .step = "a flip",
           .counters = {"assumptions", "unverified_points", "candidates_visited", "exact_solves"},
           .options = minimal_conflict_options(),
           .complete = true,
           .has_lp = true,
           .refusal = needs_zero_one_program,
           .round_steps = 16,
           .host = make_host_search<MinimalConflict>}};
}

}  // namespace myrmex::core
