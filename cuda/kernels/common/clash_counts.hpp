// For every value of every variable, the neighbours that clash with it, kept up to date move by
// move from the view's clash table. A lane is a variable, so small domains idle no lanes.
//
// The counts are bit-sliced: plane p holds, in one field per variable, bit p of each of its values'
// counts. Adding a row of the table is then a ripple of carries, a few operations for each plane.
#pragma once

#include "kernels/common/conflicts.hpp"

namespace myrmex::core {

/// Per block of 32 variables: their domains and chosen values as bit masks, and then the planes.
enum CountLayer : uint32_t { kDomains, kChosen, kFirstPlane, kCountLayers = kFirstPlane + 8 };

MYRMEX_INLINE std::byte* take_clash_counts(Arena& hot, const BinaryHeader& shape) {
  return hot.take<std::byte>(size_t{round_up(shape.variables, kLanes)} * kCountLayers *
                             (shape.has_small_table ? shape.field_bytes : 0));
}

/// It stands in for Conflicts, and must be told of every move.
template <class Warp, class Field>
class ClashCounts : public UnitCosts {
 public:
  static constexpr bool kFollowsMoves = true;

  MYRMEX_DEVICE ClashCounts(const BinaryView& view, std::byte* memory)
      : view_(view),
        layers_(reinterpret_cast<Field*>(memory)),
        planes_(bit_length(view.shape.largest_degree)) {}

  [[nodiscard]] MYRMEX_DEVICE const BinaryView& view() const { return view_; }
  [[nodiscard]] MYRMEX_DEVICE static uint32_t words(uint32_t /*variable*/) { return 1; }
  [[nodiscard]] MYRMEX_DEVICE uint32_t lanes_in(uint32_t variable, uint32_t /*word*/) const {
    return layers_of(variable)[kDomains * kLanes];
  }

  /// All its values but the one that it has.
  [[nodiscard]] MYRMEX_DEVICE uint32_t other_values(uint32_t variable) const {
    return lanes_in(variable, 0) ^ layers_of(variable)[kChosen * kLanes];
  }

  /// What `score` gives one value, for one lane.
  [[nodiscard]] MYRMEX_DEVICE uint32_t count(uint32_t variable, uint32_t value) const {
    uint32_t clashes = 0;
    for_each_plane([&](uint32_t plane) {
      const uint32_t bits = layers_of(variable)[(kFirstPlane + plane) * kLanes];
      clashes |= (bits >> value & 1U) << plane;
    });
    return clashes;
  }

  MYRMEX_DEVICE void clear() const {
    Warp::for_each(round_up(view_.shape.variables, kLanes) * kCountLayers,
                   [&](uint32_t index) { layers_[index] = 0; });
    Warp::for_each(view_.shape.variables, [&](uint32_t variable) {
      layers_of(variable)[kDomains * kLanes] =
          static_cast<Field>(low_bits(view_.domain_size(variable)));
    });
  }

  template <Filling kFilling>
  MYRMEX_DEVICE auto score(uint32_t variable, uint32_t /*word*/, const Value* /*values*/,
                           uint32_t* /*cache*/) const {
    const Field* own = layers_of(variable);
    typename Warp::template Lanes<uint8_t> counts(0);
    for_each_plane([&](uint32_t plane) {
      counts = Warp::add_in(own[(kFirstPlane + plane) * kLanes], counts, 1U << plane);
    });
    return counts;
  }

  /// Visits the variables that clash with the value, as arcs that know only their neighbour.
  template <Filling kFilling, class Visit>
  MYRMEX_DEVICE void for_each_clash(uint32_t variable, uint32_t value, const Value* /*values*/,
                                    const uint32_t* /*cache*/, const Visit& visit) const {
    const Field* row = view_.template clash_row<Field>(variable, value);
    Warp::for_each_block(view_.shape.variables, [&](uint32_t base) {
      uint32_t clashing = Warp::lanes_sharing(Warp::load(row + base),
                                              Warp::load(layers_of(base) + kChosen * kLanes));
      for (; clashing != 0; clashing &= clashing - 1) {
        visit(Arc{base + lowest_bit(clashing), 0, 0, 0});
      }
    });
  }

  /// Gives the variable a value. `visit(base, clashing)` gets, block by block, the variables that
  /// now clash with it.
  template <Filling kFilling, class Visit>
  MYRMEX_DEVICE void move(uint32_t variable, uint32_t old_value, uint32_t value,
                          const Visit& visit) const {
    using Fields = typename Warp::template Lanes<Field>;
    MYRMEX_ASSERT(value < view_.domain_size(variable));
    MYRMEX_ASSERT(planes_ <= kCountLayers - kFirstPlane);
    const Field* gained = view_.template clash_row<Field>(variable, value);
    const Field* lost =
        view_.template clash_row<Field>(variable, kFilling == Filling::complete ? old_value : 0);
    Field* layers = layers_;
    Warp::sync();
    Warp::for_each_block(view_.shape.variables, [&](uint32_t base) {
      const Fields up = Warp::load(gained + base);
      const Fields down = kFilling == Filling::complete ? Warp::load(lost + base) : Fields(0);
      visit(base, Warp::lanes_sharing(up, Warp::load(layers + kChosen * kLanes)));
      Fields carry = up ^ down;
      for_each_plane([&](uint32_t plane) {
        const Fields bits = Warp::load(layers + (kFirstPlane + plane) * kLanes);
        Warp::store(layers + (kFirstPlane + plane) * kLanes, bits ^ carry);
        carry = carry & (bits ^ down);  // A rise carries past a 1, and a fall past a 0.
      });
      layers += kCountLayers * kLanes;
    });
    Warp::once([&] { layers_of(variable)[kChosen * kLanes] = static_cast<Field>(1U << value); });
  }

 private:
  /// Enough for 31 neighbours. A loop of fixed length is unrolled.
  static constexpr uint32_t kUsualPlanes = 5;

  template <class Visit>
  MYRMEX_DEVICE void for_each_plane(const Visit& visit) const {
    for (uint32_t plane = 0; plane < kUsualPlanes; ++plane) {
      visit(plane);
    }
    for (uint32_t plane = kUsualPlanes; plane < planes_; ++plane) {
      visit(plane);
    }
  }

  [[nodiscard]] MYRMEX_DEVICE Field* layers_of(uint32_t variable) const {
    return layers_ + variable + variable / kLanes * kLanes * (kCountLayers - 1);
  }

  BinaryView view_;
  Field* layers_;
  uint32_t planes_;
};

}  // namespace myrmex::core
