// What a kernel and the batch driver share. A walker is one warp's job: a search path, a colony
// or an instance to generate. docs/architecture.md states the Warp's contract.
#pragma once

#include "support/arena.hpp"
#include "support/random.hpp"

namespace myrmex {

constexpr uint32_t kLanes = 32;

/// A position in a domain, as kernels store it.
using Value = uint16_t;
constexpr Value kUnassigned = 0xffff;

constexpr uint64_t kNoScore = ~uint64_t{0};

struct Progress {
  uint64_t steps = 0;
  /// Of the best assignment so far, which opens the walker's cold memory. 0 ends the search.
  uint64_t best_score = kNoScore;
  /// The highest step target that the walker has met.
  uint64_t target_met = 0;
  bool started = false;
};

struct Walker {
  const std::byte* problem;
  std::byte* hot;   ///< State used in every step. A GPU keeps it in shared memory if it fits.
  std::byte* cold;  ///< All other state.
  size_t hot_bytes;
  uint32_t problem_index;
  uint32_t index;  ///< Among all the walkers on its problem.
  Random random;
  Progress progress;
};

/// One bounded slice of work for some walkers. All pointers are the device's.
struct Launch {
  Walker* walkers = nullptr;
  const uint32_t* chosen = nullptr;  ///< Indices into `walkers`.
  uint32_t count = 0;                ///< Of `chosen`.
  const std::byte* parameters = nullptr;
  /// The steps that the `team` walkers on one problem are to have made between them.
  uint64_t step_target = 0;
  uint32_t team = 1;
  /// Bounds the launch's time: each move or placed value burns one unit, however long a step is.
  uint32_t fuel = 0;
  /// The largest hot state, or 0 if there is no point in staging it.
  size_t hot_bytes = 0;
};

/// A walker's state while its warp runs. Every lane holds the same copy.
struct Turn {
  const std::byte* problem;
  Arena hot;
  Arena cold;
  Random random;
  Progress progress;
  uint64_t step_limit;
  uint32_t fuel;

  [[nodiscard]] MYRMEX_DEVICE bool solved() const { return progress.best_score == 0; }

  MYRMEX_DEVICE bool burn_fuel() {
    if (fuel == 0) {
      return false;
    }
    --fuel;
    return true;
  }

  /// The scalars that a kernel saved at the end of the previous turn.
  template <class Registers>
  MYRMEX_DEVICE Registers resume(const Registers* saved) const {
    return progress.started ? *saved : Registers{};
  }
};

/// Runs one walker for one slice, with its hot state at `hot`.
template <class Kernel, class Warp>
MYRMEX_DEVICE void run_turn(const Launch& launch, Walker& walker, std::byte* hot) {
  const uint64_t step_limit =
      launch.step_target / launch.team + (walker.index < launch.step_target % launch.team ? 1 : 0);
  Turn turn{walker.problem,  Arena(hot), Arena(walker.cold), walker.random,
            walker.progress, step_limit, launch.fuel};
  const auto& parameters = *reinterpret_cast<const typename Kernel::Parameters*>(launch.parameters);
  Kernel::template run<Warp>(parameters, turn);
  turn.progress.started = true;
  if (turn.fuel > 0) {  // Fuel is left only when the step limit or a solution ended the turn.
    turn.progress.target_met = launch.step_target;
  }
  Warp::once([&] {
    walker.random = turn.random;
    walker.progress = turn.progress;
  });
}

}  // namespace myrmex
