// A colony's pheromone. A vertex is a (variable, value) pair.
#pragma once

#include "kernels/common/binary_view.hpp"
#include "kernels/common/walker.hpp"

namespace myrmex::core {

enum class TrailKind : uint32_t { automatic, pair, vertex };

/// `automatic` takes pair trails up to this many vertices: 64 MB for each colony.
constexpr uint32_t kMostPairedVertices = 4096;

struct TrailRules {
  TrailKind kind = TrailKind::automatic;
  float persistence = 0.99F;  ///< 1 - rho
  float lowest = 0.01F;
  float highest = 4;
};

/// Pair trails are a symmetric matrix with a row per vertex. Vertex trails are a single row.
class Trails {
 public:
  MYRMEX_INLINE Trails(const BinaryHeader& shape, const TrailRules& rules, Arena& hot, Arena& cold)
      : rules_(rules),
        paired_(rules.kind == TrailKind::pair ||
                (rules.kind == TrailKind::automatic && shape.values <= kMostPairedVertices)),
        rows_(paired_ ? shape.values : 1),
        vertices_(shape.values),
        stride_(round_up(shape.values, kLanes)),
        // The spare lanes let the last variable's values be loaded as a whole word.
        trails_(cold.take<float>(size_t{rows_} * stride_ + kLanes)),
        sums_(hot.take<float>(paired_ ? stride_ + kLanes : 0)),
        rewarded_(cold.take<float>(stride_)) {}

  [[nodiscard]] MYRMEX_INLINE uint32_t rows() const { return rows_; }
  [[nodiscard]] MYRMEX_INLINE float* row(uint32_t index) const {
    return trails_ + size_t{index} * stride_;
  }

  template <class Warp>
  MYRMEX_DEVICE void initialise_row(uint32_t index) const {
    Warp::for_each(stride_ + kLanes, [&](uint32_t vertex) { row(index)[vertex] = rules_.highest; });
  }

  template <class Warp>
  MYRMEX_DEVICE void begin_ant() const {
    if (paired_) {
      Warp::for_each(stride_ + kLanes, [&](uint32_t vertex) { sums_[vertex] = 0; });
    }
  }

  /// Adds the trails from a chosen vertex to every other. Summing whole rows keeps all lanes busy
  /// and memory access contiguous, however small the domains are.
  template <class Warp>
  MYRMEX_DEVICE void visit(uint32_t vertex) const {
    if (!paired_) {
      return;
    }
    const float* trails = row(vertex);
    Warp::sync();
    float* const sums = sums_;
    Warp::for_each_block(vertices_, [&](uint32_t base) {
      Warp::store(sums + base, Warp::load(sums + base) + Warp::load(trails + base));
    });
    Warp::sync();
  }

  /// Tau of 32 vertices for an ant that has visited `visited`, scaled to at most 1.
  template <class Warp>
  [[nodiscard]] MYRMEX_DEVICE auto tau(uint32_t first_vertex, uint32_t visited) const {
    using Floats = typename Warp::template Lanes<float>;
    if (paired_ && visited == 0) {
      return Floats(1.0F);
    }
    const float most = rules_.highest * static_cast<float>(paired_ ? visited : 1);
    return Warp::load((paired_ ? sums_ : trails_) + first_vertex) * Floats(1.0F / most);
  }

  /// Names the assignment that deposits in the next update.
  template <class Warp, class View>
  MYRMEX_DEVICE void reward(const View& view, const Value* values, float amount) const {
    Warp::for_each(stride_, [&](uint32_t vertex) { rewarded_[vertex] = 0; });
    Warp::for_each(view.shape.variables, [&](uint32_t variable) {
      MYRMEX_ASSERT(values[variable] < view.domain_size(variable));
      rewarded_[view.first_value[variable] + values[variable]] = amount;
    });
  }

  /// Evaporates, deposits and clamps.
  template <class Warp>
  MYRMEX_DEVICE void update_row(uint32_t index) const {
    using Floats = typename Warp::template Lanes<float>;
    MYRMEX_ASSERT(index < rows_);
    const bool deposits = !paired_ || rewarded_[index] > 0;
    float* trails = row(index);
    Warp::sync();
    Warp::for_each_block(vertices_, [&](uint32_t base) {
      Floats level = Warp::load(trails + base) * Floats(rules_.persistence);
      if (deposits) {
        level = level + Warp::load(rewarded_ + base);
      }
      Warp::store(trails + base,
                  Warp::min(Warp::max(level, Floats(rules_.lowest)), Floats(rules_.highest)));
    });
    Warp::sync();
  }

  template <class Warp>
  MYRMEX_DEVICE void audit_row(uint32_t index) const {
    Warp::for_each(vertices_, [&](uint32_t vertex) {
      const float level = row(index)[vertex];
      MYRMEX_ASSERT(level >= rules_.lowest && level <= rules_.highest);
    });
  }

 private:
  TrailRules rules_;
  bool paired_;
  uint32_t rows_;
  uint32_t vertices_;
  uint32_t stride_;
  float* trails_;
  float* sums_;      ///< Per vertex, the trails to the vertices that the current ant has chosen.
  float* rewarded_;  ///< Per vertex, the deposit if it is in the cycle's best assignment.
};

}  // namespace myrmex::core
