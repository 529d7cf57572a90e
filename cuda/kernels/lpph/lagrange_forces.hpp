// The right-hand sides of the LPPH equations, for 32 trajectories at once: one in each lane.
// Arrays hold 32 floats per item, and a lane touches only its own, so no barriers are needed.
#pragma once

#include "kernels/common/walker.hpp"
#include "kernels/lpph/lagrange_view.hpp"

namespace myrmex::core {

/// An item for each lane's trajectory.
struct alignas(Arena::kAlignment) PerLane {
  float lanes[kLanes];
};

struct LagrangeState {
  PerLane* x;
  PerLane* force;  ///< Per pair, the sum of W w s.
  PerLane* clash_weights;
  /// Per constraint other than a clash: ALT and AMT of each variable, logicals, inequalities.
  PerLane* weights;
  PerLane* shortfalls;  ///< Their h.
  PerLane* stiffness;   ///< W of each inequality.
  PerLane* slope;       ///< Per pair, dF/dx.
  PerLane* memory;      ///< Per pair, H.
  PerLane* ranked;      ///< Scratch for NMax.

  MYRMEX_INLINE static uint32_t constraints(const LagrangeHeader& shape) {
    return 2 * shape.variables + shape.logicals + shape.inequalities;
  }

  MYRMEX_INLINE LagrangeState(const LagrangeHeader& shape, Arena& cold)
      : x(cold.take<PerLane>(shape.pairs)),
        force(cold.take<PerLane>(shape.pairs)),
        clash_weights(cold.take<PerLane>(shape.clashes)),
        weights(cold.take<PerLane>(constraints(shape))),
        shortfalls(cold.take<PerLane>(constraints(shape))),
        stiffness(cold.take<PerLane>(shape.inequalities)),
        slope(cold.take<PerLane>(shape.products > 0 ? shape.pairs : 0)),
        memory(cold.take<PerLane>(shape.largest_cost > 0 ? shape.pairs : 0)),
        ranked(cold.take<PerLane>(shape.deepest_rank)) {}
};

template <class Warp>
struct LaneAccess {
  using Floats = typename Warp::template Lanes<float>;

  MYRMEX_DEVICE static Floats get(const PerLane& item) { return Warp::load(item.lanes); }
  MYRMEX_DEVICE static void set(PerLane& item, const Floats& value) {
    Warp::store(item.lanes, value);
  }
  MYRMEX_DEVICE static void add(PerLane& item, const Floats& value) {
    set(item, get(item) + value);
  }
  MYRMEX_DEVICE static void subtract(PerLane& item, const Floats& value) {
    set(item, get(item) - value);
  }
};

template <class Warp>
class LagrangeForces : LaneAccess<Warp> {
 public:
  using typename LaneAccess<Warp>::Floats;

  MYRMEX_DEVICE LagrangeForces(const LagrangeView& view, const LagrangeState& state)
      : view_(view), state_(state) {}

  /// Fills `force`, `shortfalls` and `slope`.
  MYRMEX_DEVICE void compute() const {
    const LagrangeHeader& shape = view_.shape;
    for (uint32_t variable = 0; variable < shape.variables; ++variable) {
      press_variable(variable);
    }
    for (uint32_t index = 0; index < shape.clashes; ++index) {
      // For ALF(1, {a, b}) the general rule gives s = -x of the other pair.
      const Clash clash = view_.clashes[index];
      const Floats weight = get(state_.clash_weights[index]);
      subtract(state_.force[clash.a], weight * get(state_.x[clash.b]));
      subtract(state_.force[clash.b], weight * get(state_.x[clash.a]));
    }
    for (uint32_t index = 0; index < shape.logicals; ++index) {
      press_logical(view_.logicals[index], 2 * shape.variables + index);
    }
    for (uint32_t index = 0; index < shape.inequalities; ++index) {
      press_inequality(index, 2 * shape.variables + shape.logicals + index);
    }
    if (shape.products > 0) {
      differentiate_objective();
    }
  }

  /// dF/dx, where F is the objective over its largest coefficient.
  [[nodiscard]] MYRMEX_DEVICE Floats slope(uint32_t pair) const {
    return view_.shape.products > 0 ? get(state_.slope[pair])
                                    : Floats(view_.costs[pair] / view_.shape.largest_cost);
  }

 private:
  using LaneAccess<Warp>::get;
  using LaneAccess<Warp>::set;
  using LaneAccess<Warp>::add;
  using LaneAccess<Warp>::subtract;

  static constexpr float kBelowAnyLevel = -2;  ///< Whichever sign it is ranked with.

  [[nodiscard]] MYRMEX_DEVICE Floats level(SignedPair member) const {
    const Floats x = get(state_.x[member.pair()]);
    return member.negated() ? Floats(1.0F) - x : x;
  }

  /// ALT(1) and AMT(1) over a variable's values. Both need only the two largest.
  MYRMEX_DEVICE void press_variable(uint32_t variable) const {
    const uint32_t first = view_.first_pair[variable];
    const uint32_t last = view_.first_pair[variable + 1];
    const Floats one(1.0F);
    Floats largest(0.0F);
    Floats second(0.0F);
    for (uint32_t pair = first; pair < last; ++pair) {
      second = Warp::max(second, Warp::min(largest, get(state_.x[pair])));
      largest = Warp::max(largest, get(state_.x[pair]));
    }
    set(state_.shortfalls[2 * variable], one - largest);
    set(state_.shortfalls[2 * variable + 1], second);
    const Floats at_least = get(state_.weights[2 * variable]);
    const Floats at_most = get(state_.weights[2 * variable + 1]);
    const Floats pull_of_leader = at_least * (one - second);
    const Floats pull_of_rest = at_least * (one - largest);
    const Floats push_of_rest = at_most * largest;
    const Floats push_of_leader = at_most * second;
    // A value that ties with the leader gets the same under either rule.
    const Floats on_leader = pull_of_leader - push_of_leader;
    const Floats on_rest = pull_of_rest - push_of_rest;
    for (uint32_t pair = first; pair < last; ++pair) {
      set(state_.force[pair],
          Warp::choose(Warp::at_least(get(state_.x[pair]), largest), on_leader, on_rest));
    }
  }

  /// NMax(count) and NMax(count + 1), counted from the nearer end.
  MYRMEX_DEVICE void find_ranks(const Logical& logical, Floats& nth, Floats& next) const {
    const SignedPair* members = view_.members + logical.first_member;
    if (logical.count == 1) {
      nth = next = Floats(0.0F);
      for (uint32_t index = 0; index < logical.size; ++index) {
        next = Warp::max(next, Warp::min(nth, level(members[index])));
        nth = Warp::max(nth, level(members[index]));
      }
      return;
    }
    const bool from_top = 2 * logical.count <= logical.size;
    const uint32_t depth = (from_top ? logical.count : logical.size - logical.count) + 1;
    MYRMEX_ASSERT(logical.count <= logical.size && depth <= view_.shape.deepest_rank);
    const Floats sign(from_top ? 1.0F : -1.0F);
    for (uint32_t rank = 0; rank < depth; ++rank) {
      set(state_.ranked[rank], Floats(kBelowAnyLevel));
    }
    for (uint32_t index = 0; index < logical.size; ++index) {
      Floats carried = sign * level(members[index]);
      for (uint32_t rank = 0; rank < depth; ++rank) {
        const Floats held = get(state_.ranked[rank]);
        set(state_.ranked[rank], Warp::max(held, carried));
        carried = Warp::min(held, carried);
      }
    }
    const Floats deepest = sign * get(state_.ranked[depth - 1]);
    const Floats before = depth > 1 ? sign * get(state_.ranked[depth - 2]) : Floats(0.0F);
    nth = from_top ? before : deepest;
    next = from_top ? deepest : before;
  }

  MYRMEX_DEVICE void press_logical(const Logical& logical, uint32_t constraint) const {
    Floats nth;
    Floats next;
    find_ranks(logical, nth, next);
    const Floats one(1.0F);
    set(state_.shortfalls[constraint], one - nth);
    const Floats weight = get(state_.weights[constraint]);
    const Floats on_leaders = weight * (one - next);
    const Floats on_rest = weight * (one - nth);
    for (uint32_t index = 0; index < logical.size; ++index) {
      const SignedPair member = view_.members[logical.first_member + index];
      const Floats pull = Warp::choose(Warp::at_least(level(member), nth), on_leaders, on_rest);
      member.negated() ? subtract(state_.force[member.pair()], pull)
                       : add(state_.force[member.pair()], pull);
    }
  }

  MYRMEX_DEVICE void press_inequality(uint32_t index, uint32_t constraint) const {
    const Inequality& inequality = view_.inequalities[index];
    const InequalityEntry* entries = view_.entries + inequality.first_entry;
    const Floats zero(0.0F);
    const auto limit = static_cast<float>(inequality.limit);
    Floats excess(-limit);
    for (uint32_t entry = 0; entry < inequality.size; ++entry) {
      excess = excess + Floats(entries[entry].rounded) * get(state_.x[entries[entry].pair]);
    }
    const Floats per_norm(1 / inequality.norm);
    set(state_.shortfalls[constraint], Warp::max(excess, zero) * per_norm);
    const Floats weight =
        get(state_.stiffness[index]) * per_norm * get(state_.weights[constraint]) * per_norm;
    for (uint32_t entry = 0; entry < inequality.size; ++entry) {
      const Floats coefficient(entries[entry].rounded);
      const Floats if_false = excess - coefficient * get(state_.x[entries[entry].pair]);
      add(state_.force[entries[entry].pair],
          weight * (Warp::max(if_false, zero) - Warp::max(if_false + coefficient, zero)));
    }
  }

  MYRMEX_DEVICE void differentiate_objective() const {
    const float scale = 1 / view_.shape.largest_cost;
    for (uint32_t pair = 0; pair < view_.shape.pairs; ++pair) {
      set(state_.slope[pair], Floats(view_.costs[pair] * scale));
    }
    for (uint32_t index = 0; index < view_.shape.products; ++index) {
      const Product& product = view_.products[index];
      const SignedPair* members = view_.members + product.first_member;
      Floats whole(product.cost * scale);
      for (uint32_t member = 0; member < product.size; ++member) {
        whole = whole * level(members[member]);
      }
      for (uint32_t member = 0; member < product.size; ++member) {
        const Floats others = whole / level(members[member]);  // Clamping keeps x off 0 and 1.
        PerLane& slope = state_.slope[members[member].pair()];
        members[member].negated() ? subtract(slope, others) : add(slope, others);
      }
    }
  }

  const LagrangeView& view_;
  const LagrangeState& state_;
};

}  // namespace myrmex::core
