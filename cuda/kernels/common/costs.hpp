// Scores the values of a variable in a weighted binary network. It stands in for Conflicts.
#pragma once

#include "kernels/common/conflicts.hpp"

namespace myrmex::core {

template <class Warp>
class Costs {
 public:
  static constexpr bool kWeighted = true;
  static constexpr bool kFollowsMoves = false;

  MYRMEX_DEVICE explicit Costs(const BinaryView& view) : view_(view) {}

  [[nodiscard]] MYRMEX_DEVICE const BinaryView& view() const { return view_; }
  [[nodiscard]] MYRMEX_DEVICE uint32_t words(uint32_t variable) const {
    return view_.words(variable);
  }
  [[nodiscard]] MYRMEX_DEVICE uint32_t lanes_in(uint32_t variable, uint32_t word) const {
    return low_bits(view_.domain_size(variable) - word * kLanes);
  }

  template <Filling kFilling>
  MYRMEX_DEVICE auto score(uint32_t variable, uint32_t word, const Value* values,
                           uint32_t* /*cache*/) const {
    const uint32_t* rows = view_.rows + word * kLanes;
    const uint32_t size = view_.domain_size(variable);
    const Arc* arcs = view_.arcs_of(variable);
    auto sum = Warp::load(rows + view_.first_value[variable]);
    for (uint32_t index = 0; index < view_.degree(variable); ++index) {
      const uint32_t value = values[arcs[index].neighbour];
      if (kFilling == Filling::complete || value != kUnassigned) {
        sum = sum + Warp::load(rows + arcs[index].rows + value * size);
      }
    }
    return sum;
  }

  [[nodiscard]] MYRMEX_DEVICE uint32_t own_cost(uint32_t variable, uint32_t value) const {
    return view_.rows[view_.first_value[variable] + value];
  }
  [[nodiscard]] MYRMEX_DEVICE uint32_t cost(const Arc& arc, uint32_t variable, uint32_t value,
                                            const Value* values) const {
    return view_.rows[arc.rows + values[arc.neighbour] * view_.domain_size(variable) + value];
  }

  template <Filling kFilling, class Visit>
  MYRMEX_DEVICE void for_each_clash(uint32_t variable, uint32_t value, const Value* values,
                                    const uint32_t* /*cache*/, const Visit& visit) const {
    const Arc* arcs = view_.arcs_of(variable);
    for_each_where<Warp>(
        view_.degree(variable),
        [&](uint32_t index) {
          return values[arcs[index].neighbour] != kUnassigned &&
                 cost(arcs[index], variable, value, values) > 0;
        },
        [&](uint32_t index) { visit(arcs[index]); });
  }

 private:
  BinaryView view_;
};

/// Like `with_conflicts`, for methods that take weighted networks too.
template <class Warp, class Search>
MYRMEX_DEVICE void with_costs(const Turn& turn, const Search& search) {
  const BinaryView view(turn.problem);
  if (view.shape.weighted()) {
    search(Costs<Warp>(view));
  } else {
    with_conflicts<Warp>(turn, search);
  }
}

}  // namespace myrmex::core
