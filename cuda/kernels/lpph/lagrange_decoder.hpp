// Reads an assignment off each of 32 trajectories, and judges it. A pair's `chosen` word has a bit
// for each lane in which it is its variable's largest, so most checks take one AND for all lanes.
#pragma once

#include "kernels/lpph/lagrange_forces.hpp"

namespace myrmex::core {

template <class Warp>
class LagrangeDecoder : LaneAccess<Warp> {
 public:
  using typename LaneAccess<Warp>::Floats;

  MYRMEX_DEVICE LagrangeDecoder(const LagrangeView& view, uint32_t* chosen)
      : view_(view), chosen_(chosen) {}

  MYRMEX_DEVICE void decode(const PerLane* x) const {
    for (uint32_t variable = 0; variable < view_.shape.variables; ++variable) {
      const uint32_t first = view_.first_pair[variable];
      const uint32_t last = view_.first_pair[variable + 1];
      Floats largest = get(x[first]);
      for (uint32_t pair = first + 1; pair < last; ++pair) {
        largest = Warp::max(largest, get(x[pair]));
      }
      uint32_t open = ~0U;
      for (uint32_t pair = first; pair < last; ++pair) {
        const uint32_t lanes = open & Warp::ballot(Warp::at_least(get(x[pair]), largest));
        open &= ~lanes;
        Warp::once([&] { chosen_[pair] = lanes; });
      }
    }
  }

  /// The lanes whose assignments seem feasible. Sums are rounded, so `judge` has the last word.
  [[nodiscard]] MYRMEX_DEVICE uint32_t feasible_lanes() const {
    uint32_t feasible = ~0U;
    for (uint32_t index = 0; index < view_.shape.clashes && feasible != 0; ++index) {
      feasible &= ~(chosen_[view_.clashes[index].a] & chosen_[view_.clashes[index].b]);
    }
    for (uint32_t index = 0; index < view_.shape.logicals && feasible != 0; ++index) {
      const Logical& logical = view_.logicals[index];
      const auto count = Warp::template count_columns<uint32_t>(logical.size, [&](uint32_t member) {
        return lanes_of(view_.members[logical.first_member + member]);
      });
      feasible &= Warp::ballot(
          Warp::at_least(Warp::to_float(count), Floats(static_cast<float>(logical.count))));
    }
    for (uint32_t index = 0; index < view_.shape.inequalities && feasible != 0; ++index) {
      const Inequality& inequality = view_.inequalities[index];
      Floats sum(0.0F);
      for (uint32_t entry = inequality.first_entry;
           entry < inequality.first_entry + inequality.size; ++entry) {
        add_in(chosen_[view_.entries[entry].pair] & feasible, view_.entries[entry].rounded, sum);
      }
      const float limit =
          static_cast<float>(inequality.limit) + kRoundingAllowance * inequality.norm;
      feasible &= Warp::ballot(Warp::at_least(Floats(limit), sum));
    }
    return feasible;
  }

  /// Rounded too, and only in these lanes.
  [[nodiscard]] MYRMEX_DEVICE Floats costs(uint32_t lanes) const {
    Floats sum(0.0F);
    for (uint32_t pair = 0; pair < view_.shape.pairs; ++pair) {
      add_in(chosen_[pair] & lanes, view_.costs[pair], sum);
    }
    for (uint32_t index = 0; index < view_.shape.products; ++index) {
      add_in(lanes_of(view_.products[index]) & lanes, view_.products[index].cost, sum);
    }
    return sum;
  }

  /// The score of one lane's assignment.
  [[nodiscard]] MYRMEX_DEVICE uint64_t judge(uint32_t lane) const {
    const auto bit = [&](uint32_t lanes) { return lanes >> lane & 1U; };
    uint32_t violated = 0;
    for (uint32_t index = 0; index < view_.shape.clashes; ++index) {
      violated += bit(chosen_[view_.clashes[index].a] & chosen_[view_.clashes[index].b]);
    }
    for (uint32_t index = 0; index < view_.shape.logicals; ++index) {
      const Logical& logical = view_.logicals[index];
      uint32_t count = 0;
      for (uint32_t member = 0; member < logical.size; ++member) {
        count += bit(lanes_of(view_.members[logical.first_member + member]));
      }
      violated += count < logical.count ? 1 : 0;
    }
    for (uint32_t index = 0; index < view_.shape.inequalities; ++index) {
      const Inequality& inequality = view_.inequalities[index];
      double sum = 0;
      for (uint32_t entry = inequality.first_entry;
           entry < inequality.first_entry + inequality.size; ++entry) {
        sum += view_.entries[entry].coefficient * bit(chosen_[view_.entries[entry].pair]);
      }
      violated += sum > inequality.limit ? 1 : 0;
    }
    double cost = 0;
    for (uint32_t pair = 0; pair < view_.shape.pairs; ++pair) {
      cost += static_cast<double>(view_.costs[pair]) * bit(chosen_[pair]);
    }
    for (uint32_t index = 0; index < view_.shape.products; ++index) {
      cost +=
          static_cast<double>(view_.products[index].cost) * bit(lanes_of(view_.products[index]));
    }
    return score_of(violated, cost);
  }

  MYRMEX_DEVICE void read(uint32_t lane, Value* values) const {
    Warp::for_each(view_.shape.variables, [&](uint32_t variable) {
      Value value = 0;
      while ((chosen_[view_.first_pair[variable] + value] >> lane & 1U) == 0) {
        ++value;
        MYRMEX_ASSERT(view_.first_pair[variable] + value < view_.first_pair[variable + 1]);
      }
      values[variable] = value;
    });
  }

 private:
  using LaneAccess<Warp>::get;

  /// Of an inequality's norm. With less, rounding would hide solutions; with more, `judge` would be
  /// called in vain more often.
  static constexpr float kRoundingAllowance = 1e-6F;

  MYRMEX_DEVICE static void add_in(uint32_t lanes, float amount, Floats& sum) {
    if (lanes != 0) {
      sum = sum + Warp::choose(Warp::in_lanes(lanes), Floats(amount), Floats(0.0F));
    }
  }

  [[nodiscard]] MYRMEX_DEVICE uint32_t lanes_of(SignedPair member) const {
    return member.negated() ? ~chosen_[member.pair()] : chosen_[member.pair()];
  }

  [[nodiscard]] MYRMEX_DEVICE uint32_t lanes_of(const Product& product) const {
    uint32_t lanes = ~0U;
    for (uint32_t member = 0; member < product.size; ++member) {
      lanes &= lanes_of(view_.members[product.first_member + member]);
    }
    return lanes;
  }

  const LagrangeView& view_;
  uint32_t* chosen_;
};

}  // namespace myrmex::core
