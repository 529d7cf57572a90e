// LPPH-CSP and LPPH-OCSP, the Lagrange networks of Nakano and Nagamatsu. A warp integrates 32
// trajectories, each with parameters of its own. See docs/methods/lpph.md.
#pragma once

#include "kernels/common/range.hpp"
#include "kernels/lpph/lagrange_decoder.hpp"

namespace myrmex::core {

struct Lpph {
  static constexpr uint64_t kStream = 5;
  static constexpr uint32_t kFirstFuel = 2;  ///< A unit is a pass over the whole model.

  enum Counter : uint32_t { kImprovements, kRestarts };

  /// 0 and 1 are fixed points of the equations, so x is kept this far from them.
  static constexpr float kMargin = 0.01F;
  /// W only grows, so it is capped at this multiple of its start.
  static constexpr float kMostStiffening = 100;
  /// A random start spreads x over all that the margins leave.
  static constexpr float kFreeSpread = 0.98F;
  /// A guided start gives the guide's values this lead, and spreads x only this far. The larger the
  /// lead, the longer a trajectory stays near the guide. With the margin they sum to less than 1.
  static constexpr float kGuidedLead = 0.85F;
  static constexpr float kGuidedSpread = 0.1F;
  /// Each life is longer by one part in so many. Quicker growth reaches long lives sooner, and
  /// tries fewer parameters on the way.
  static constexpr uint64_t kLifeGrowthDivisor = 4;
  /// Keeps the step finite when nothing moves.
  static constexpr float kLeastSpeed = 1e-20F;
  /// Keeps decaying weights clear of slow subnormal numbers.
  static constexpr float kLeastWeight = 1e-10F;

  enum Coefficient : uint32_t {
    kAlpha,
    kBeta,
    kEta,
    kEpsilon,
    kDelta,
    kMove,
    kLongestStep,
    kStiffness,
    kCoefficients
  };

  struct Parameters {
    Range coefficients[kCoefficients];
    uint32_t first_life = 0;  ///< Steps before the first restart. 0 never restarts.
  };

  struct Registers {
    uint64_t age = 0;
    uint64_t life = 0;
  };

  struct Memory {
    Value* best;
    Value* start;
    Registers* registers;
    PerLane* coefficients;
    PerLane* lambda;  ///< L.
    PerLane* dt;
    PerLane* scratch;
    uint32_t* chosen;
    LagrangeState state;

    MYRMEX_INLINE Memory(const std::byte* problem, const Parameters& /*parameters*/, Arena& hot,
                         Arena& cold)
        : Memory(LagrangeView(problem).shape, hot, cold) {}

    MYRMEX_INLINE Memory(const LagrangeHeader& shape, Arena& hot, Arena& cold)
        : best(cold.take<Value>(shape.variables)),
          start(cold.take<Value>(shape.variables)),
          registers(hot.take<Registers>(1)),
          coefficients(hot.take<PerLane>(kCoefficients)),
          lambda(hot.take<PerLane>(1)),
          dt(hot.take<PerLane>(1)),
          scratch(hot.take<PerLane>(1)),
          chosen(hot.take<uint32_t>(shape.pairs)),
          state(shape, cold) {}
  };

  template <class Warp>
  class Network : LaneAccess<Warp> {
   public:
    MYRMEX_DEVICE Network(const Parameters& parameters, Turn& turn)
        : parameters_(parameters),
          turn_(turn),
          view_(turn.problem),
          memory_(view_.shape, turn.hot, turn.cold),
          state_(memory_.state),
          now_(turn.resume(memory_.registers)) {}

    MYRMEX_DEVICE void run() {
      if (!turn_.progress.started) {
        begin_life(parameters_.first_life);
      }
      if constexpr (kChecked) {
        audit_x();
      }
      while (!turn_.solved() && turn_.progress.steps < turn_.step_limit && turn_.burn_fuel()) {
        if (now_.life > 0 && now_.age == now_.life) {
          ++turn_.progress.counts[kRestarts];
          begin_life(now_.life + now_.life / kLifeGrowthDivisor);
        }
        step();
        ++now_.age;
        ++turn_.progress.steps;
      }
      Warp::once([&] { *memory_.registers = now_; });
    }

   private:
    using typename LaneAccess<Warp>::Floats;
    using LaneAccess<Warp>::get;
    using LaneAccess<Warp>::set;

    [[nodiscard]] MYRMEX_DEVICE bool optimises() const { return view_.shape.largest_cost > 0; }
    [[nodiscard]] MYRMEX_DEVICE Floats coefficient(Coefficient which) const {
      return get(memory_.coefficients[which]);
    }

    /// Every step clamps x to the margins. A start is only drawn to lie between them.
    MYRMEX_DEVICE void audit_x() const {
      const float margin = now_.age > 0 ? kMargin : kMargin / 2;
      Warp::for_each(view_.shape.pairs, [&](uint32_t pair) {
        for (const float x : state_.x[pair].lanes) {
          MYRMEX_ASSERT(x >= margin && x <= 1 - margin);
        }
      });
    }

    MYRMEX_DEVICE static void fill(PerLane* items, uint32_t count, float value) {
      for (uint32_t index = 0; index < count; ++index) {
        set(items[index], Floats(value));
      }
    }

    MYRMEX_DEVICE void begin_life(uint64_t life) {
      now_ = {0, life};
      const LagrangeHeader& shape = view_.shape;
      const bool guided = turn_.take_guide<Warp>(memory_.start, shape.variables);
      const Random seeds(turn_.random.next());
      Warp::for_each(kLanes, [&](uint32_t lane) {
        Random random = seeds.fork(lane);
        for (uint32_t which = 0; which < kCoefficients; ++which) {
          memory_.coefficients[which].lanes[lane] = parameters_.coefficients[which].draw(random);
        }
        const bool follows = guided && lane < kLanes / 2;
        for (uint32_t variable = 0; variable < shape.variables; ++variable) {
          const uint32_t first = view_.first_pair[variable];
          const uint32_t size = view_.first_pair[variable + 1] - first;
          const float spread =
              (follows ? kGuidedSpread : kFreeSpread) / static_cast<float>(larger(size / 2, 1U));
          for (uint32_t value = 0; value < size; ++value) {
            const float lead = follows && value == memory_.start[variable] ? kGuidedLead : 0;
            state_.x[first + value].lanes[lane] = kMargin + lead + spread * random.unit();
          }
        }
      });
      fill(state_.clash_weights, shape.clashes, 1);
      fill(state_.weights, LagrangeState::constraints(shape), 1);
      fill(state_.memory, optimises() ? shape.pairs : 0, 1);
      fill(memory_.lambda, 1, 1);
      for (uint32_t index = 0; index < shape.inequalities; ++index) {
        set(state_.stiffness[index], first_stiffness(index));
      }
    }

    /// The paper divides an inequality's force by its norm twice. W starts so that a pair with a
    /// usual coefficient still feels as much as it does from a logical constraint.
    [[nodiscard]] MYRMEX_DEVICE Floats first_stiffness(uint32_t index) const {
      const Inequality& inequality = view_.inequalities[index];
      return coefficient(kStiffness) *
             Floats(inequality.norm * static_cast<float>(inequality.size));
    }

    MYRMEX_DEVICE void step() {
      const LagrangeForces<Warp> forces(view_, state_);
      forces.compute();
      const uint32_t feasible = harvest();
      const Floats dt = turn_forces_into_speeds(forces);
      set(*memory_.dt, dt);
      advance_weights(dt);
      if (optimises()) {
        const Floats beta = coefficient(kBeta);
        for (uint32_t pair = 0; pair < view_.shape.pairs; ++pair) {
          const Floats held = get(state_.memory[pair]);
          const Floats fed = get(state_.x[pair]) * forces.slope(pair);
          set(state_.memory[pair], decayed(held, fed, beta, dt));
        }
        const Floats zero(0.0F);
        const Floats rate =
            Warp::choose(Warp::in_lanes(feasible), coefficient(kEta), zero - coefficient(kEpsilon));
        set(*memory_.lambda, Warp::max(get(*memory_.lambda) + dt * rate, zero));
      }
      for (uint32_t pair = 0; pair < view_.shape.pairs; ++pair) {
        const Floats moved = get(state_.x[pair]) + dt * get(state_.force[pair]);
        set(state_.x[pair], Warp::min(Warp::max(moved, Floats(kMargin)), Floats(1 - kMargin)));
      }
    }

    /// Replaces each force by dx/dt, and returns a step in which no x moves further than allowed.
    MYRMEX_DEVICE Floats turn_forces_into_speeds(const LagrangeForces<Warp>& forces) const {
      const Floats zero(0.0F);
      const Floats pressure = get(*memory_.lambda) * coefficient(kDelta);
      Floats fastest(kLeastSpeed);
      for (uint32_t pair = 0; pair < view_.shape.pairs; ++pair) {
        Floats force = get(state_.force[pair]);
        if (optimises()) {
          force = force - pressure * get(state_.memory[pair]) * forces.slope(pair);
        }
        const Floats x = get(state_.x[pair]);
        const Floats speed = x * (Floats(1.0F) - x) * force;
        set(state_.force[pair], speed);
        fastest = Warp::max(fastest, Warp::max(speed, zero - speed));
      }
      return Warp::min(coefficient(kMove) / fastest, coefficient(kLongestStep));
    }

    /// One Euler step of dv/dt = fed - rate * v.
    MYRMEX_DEVICE static Floats decayed(const Floats& value, const Floats& fed, const Floats& rate,
                                        const Floats& dt) {
      return Warp::max(value + dt * (fed - rate * value), Floats(kLeastWeight));
    }

    MYRMEX_DEVICE void advance_weights(const Floats& dt) const {
      const LagrangeHeader& shape = view_.shape;
      const Floats alpha = coefficient(kAlpha);
      for (uint32_t index = 0; index < shape.clashes; ++index) {
        const Clash clash = view_.clashes[index];
        const Floats shortfall = Warp::min(get(state_.x[clash.a]), get(state_.x[clash.b]));
        set(state_.clash_weights[index],
            decayed(get(state_.clash_weights[index]), shortfall, alpha, dt));
      }
      const uint32_t constraints = LagrangeState::constraints(shape);
      for (uint32_t index = 0; index < constraints; ++index) {
        set(state_.weights[index],
            decayed(get(state_.weights[index]), get(state_.shortfalls[index]), alpha, dt));
      }
      for (uint32_t index = 0; index < shape.inequalities; ++index) {
        const Floats stiffness = get(state_.stiffness[index]);
        const Floats shortfall = get(state_.shortfalls[constraints - shape.inequalities + index]);
        set(state_.stiffness[index], Warp::min(stiffness + dt * stiffness * shortfall,
                                               first_stiffness(index) * Floats(kMostStiffening)));
      }
    }

    /// Keeps the best of the decoded assignments, and returns the lanes that are feasible.
    MYRMEX_DEVICE uint32_t harvest() {
      const LagrangeDecoder<Warp> decoder(view_, memory_.chosen);
      decoder.decode(state_.x);
      const uint32_t feasible = decoder.feasible_lanes();
      // Now and then one lane is judged in any case, so that there is a candidate to show.
      uint32_t promising = now_.age % kLanes == 0 ? 1U << (now_.age / kLanes % kLanes) : 0;
      if (feasible != 0) {
        set(*memory_.scratch, decoder.costs(feasible));
        Warp::sync();
        promising |= feasible;
      }
      for (; promising != 0; promising &= promising - 1) {
        const uint32_t lane = lowest_bit(promising);
        if ((feasible >> lane & 1U) != 0 &&
            score_of(0, memory_.scratch->lanes[lane]) >= turn_.progress.best_score) {
          continue;
        }
        if (const uint64_t score = decoder.judge(lane); score < turn_.progress.best_score) {
          turn_.progress.best_score = score;
          ++turn_.progress.counts[kImprovements];
          decoder.read(lane, memory_.best);
        }
      }
      return feasible;
    }

    const Parameters& parameters_;
    Turn& turn_;
    LagrangeView view_;
    Memory memory_;
    LagrangeState state_;  ///< A reference into this object would put it all on a GPU's stack.
    Registers now_;
  };

  template <class Warp>
  MYRMEX_DEVICE static void run(const Parameters& parameters, Turn& turn) {
    Network<Warp>(parameters, turn).run();
  }
};

}  // namespace myrmex::core
