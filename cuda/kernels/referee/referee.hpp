// Follows the run in each slot of a sweep: opens its next turn, or reports its end.
// A slot that is `working` leaves as `to_check` if its run has an assignment, and else as `free`.
#pragma once

#include "kernels/common/standing.hpp"
#include "kernels/common/sweep_state.hpp"

namespace myrmex::core {

struct Referee {
  template <class Warp>
  MYRMEX_DEVICE static void serve(const Launch& launch, uint32_t index) {
    Warp::once([&] {
      if (SweepState::of(launch).slots[index].state == Slot::State::working) {
        Run<Warp>(SweepState::of(launch), index).follow(launch.cycle);
        MYRMEX_ASSERT(SweepState::of(launch).slots[index].report < launch.count);
      }
    });
  }

 private:
  template <class Warp>
  class Run {
   public:
    MYRMEX_DEVICE Run(const SweepState& sweep, uint32_t index)
        : sweep_(sweep), index_(index), slot_(sweep.slots[index]) {}

    MYRMEX_DEVICE void follow(const Cycle& cycle) {
      const Progress& leader = sweep_.stations[kFirstSolver].team_of(index_)->progress;
      if (!slot_.is_under_way && leader.started) {
        slot_.is_under_way = true;
        slot_.clock_at_start = cycle.clock;
        slot_.charge_at_start = cycle.charge;
      }
      const bool is_overdue = sweep_.time_limit > 0 && slot_.is_under_way &&
                              cycle.clock - slot_.clock_at_start >= sweep_.time_limit;
      const bool is_turn_over = ends_turn();
      if (is_overdue || (is_turn_over && (is_settled_ || slot_.budget == 0))) {
        finish();
      } else if (is_turn_over) {
        sweep_.open_turn(index_);
      } else if (leader.committed && !slot_.was_announced && have_all_started_) {
        // Until then the generator may still add to the view, under the eyes of other walkers.
        slot_.was_announced = true;
        new_report().kind = Report::Kind::divisible;
      }
    }

   private:
    MYRMEX_DEVICE bool ends_turn() {
      bool ends = true;
      for (uint32_t number = 0; number < kFirstSolver + sweep_.solvers; ++number) {
        const Station& station = sweep_.stations[number];
        for (uint32_t index = 0; station.walkers != nullptr && index < station.team; ++index) {
          const Walker& walker = station.team_of(index_)[index];
          is_settled_ |= walker.progress.is_settled();
          have_all_started_ &= walker.progress.started;
          ends &= !walker.is_short_of(walker.own_target);
          if (walker.has_work_for(walker.own_target)) {
            sweep_.tally->ran_out_of_fuel[number] = true;
          }
        }
      }
      return ends;
    }

    MYRMEX_DEVICE Report& new_report() {
      slot_.report = Warp::take_number(&sweep_.tally->reports);
      MYRMEX_ASSERT(slot_.ticket < sweep_.ticket_count);
      Report& report = sweep_.reports[slot_.report];
      report = {};
      report.charge_at_start = slot_.charge_at_start;
      report.ticket = slot_.ticket;
      report.slot = index_;
      report.claimed = report.violations = Report::kNoCount;
      return report;
    }

    MYRMEX_DEVICE void finish() {
      Report& report = new_report();
      uint64_t best_score = kNoScore;
      bool refuted = false;
      for (uint32_t solver = 0; solver < sweep_.solvers; ++solver) {
        const Station& station = sweep_.stations[kFirstSolver + solver];
        Standing team;
        for (uint32_t walker = index_ * station.team; walker < (index_ + 1) * station.team;
             ++walker) {
          team = team + Standing::of(station.walkers, walker);
          station.walkers[walker].own_target = 0;
        }
        report.steps[solver] = team.steps;
        for (uint32_t counter = 0; counter < kKernelCounters; ++counter) {
          report.counts[solver][counter] = team.counts[counter];
        }
        refuted |= team.refuted;
        if (team.best_score < best_score) {
          best_score = team.best_score;
          report.solver = static_cast<uint8_t>(solver);
          report.walker = team.best_walker;
          report.claimed = static_cast<uint32_t>(best_score);
        }
      }
      report.kind = best_score != 0 ? (refuted ? Report::Kind::refuted : Report::Kind::unknown)
                    : refuted       ? Report::Kind::solved_and_refuted
                                    : Report::Kind::solved;
      slot_.state = best_score != kNoScore ? Slot::State::to_check : Slot::State::free;
    }

    const SweepState& sweep_;
    uint32_t index_;
    Slot& slot_;
    bool is_settled_ = false;
    bool have_all_started_ = true;
  };
};

}  // namespace myrmex::core
