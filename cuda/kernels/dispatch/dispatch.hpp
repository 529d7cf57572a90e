// Gives each free slot of a sweep the next ticket, and sets its walkers up for it.
// The slot is then `working`, or `closed` for good if no ticket is left.
#pragma once

#include "kernels/common/sweep_state.hpp"
#include "support/philox.hpp"

namespace myrmex::core {

struct Dispatch {
  template <class Warp>
  MYRMEX_DEVICE static void serve(const Launch& launch, uint32_t index) {
    const SweepState& sweep = SweepState::of(launch);
    Slot& slot = sweep.slots[index];
    if (index == 0) {
      Warp::once([&] { begin_cycle(*sweep.tally, launch.cycle.number); });
    }
    const bool is_first = launch.cycle.number == 0;
    MYRMEX_ASSERT(is_first || slot.state != Slot::State::to_check);
    if (!is_first && slot.state != Slot::State::free) {
      return;
    }
    Warp::once([&] {
      // The host counts the first cycle's tickets as taken, one for each slot.
      const uint32_t ticket = is_first ? index : Warp::take_number(&sweep.tally->tickets_taken);
      slot = {};
      slot.budget = sweep.budget;
      slot.ticket = ticket;
      slot.state = ticket < sweep.ticket_count ? Slot::State::working : Slot::State::closed;
    });
    if (slot.state == Slot::State::working) {
      set_walkers_up<Warp>(sweep, index, sweep.tickets[slot.ticket]);
      Warp::once([&] { sweep.open_turn(index); });
    }
  }

 private:
  MYRMEX_DEVICE static void begin_cycle(CycleTally& tally, uint32_t number) {
    tally.cycle = number;
    tally.reports = 0;
    for (bool& flag : tally.ran_out_of_fuel) {
      flag = false;
    }
  }

  template <class Warp>
  MYRMEX_DEVICE static void set_walkers_up(const SweepState& sweep, uint32_t slot, Ticket ticket) {
    const Walker* supplier = nullptr;
    const std::byte* problem = nullptr;
    for (uint32_t number = 0; number < kFirstSolver + sweep.solvers; ++number) {
      const Station& station = sweep.stations[number];
      if (station.walkers == nullptr) {
        continue;
      }
      const uint64_t seed = number == kGenerator ? ticket.instance_seed : ticket.solver_seed;
      Warp::for_each(station.team, [&](uint32_t index) {
        std::byte* const cold = station.cold_of(size_t{slot} * station.team + index);
        station.team_of(slot)[index] = {problem,
                                        sweep.no_guide,
                                        cold - station.hot_bytes,
                                        cold,
                                        station.hot_bytes,
                                        slot,
                                        index,
                                        Random(philox_key(seed, station.stream, index)),
                                        {},
                                        number == kLowerer ? 1U : 0U,
                                        supplier};
      });
      if (number < kFirstSolver) {
        supplier = station.team_of(slot);
        problem = station.cold_of(slot);
      }
    }
  }
};

}  // namespace myrmex::core
