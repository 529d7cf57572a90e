// Generates a random binary CSP straight into a BinaryView, which is the walker's cold memory.
// Stored results name instances by their seed, so the order of the draws must never change.
#pragma once

#include "kernels/generate/draw_scopes.hpp"

namespace myrmex::core {

struct Generate {
  using Parameters = BinaryFamily;

  struct Memory {
    BinaryDraft view;
    Value* hidden;  ///< The planted solution.
    uint64_t* draws;
    uint64_t* coins;  ///< For independent scopes, a biased bit per tuple of every edge.
    ScopeTally tally;

    MYRMEX_INLINE Memory(const std::byte* /*problem*/, const BinaryFamily& family, Arena& hot,
                         Arena& cold)
        : view(family.shape, cold),
          hidden(hot.take<Value>(family.shape.variables)),
          draws(hot.take<uint64_t>(kLanes)),
          coins(hot.take<uint64_t>(
              independent(family) ? coin_words(family, family.shape.edge_capacity) : 0)),
          tally(hot, independent(family) ? 0 : family.shape.edge_capacity) {}
  };

  template <class Warp>
  MYRMEX_DEVICE static void run(const BinaryFamily& family, Turn& turn) {
    const Memory memory(nullptr, family, turn.hot, turn.cold);
    const Random solution = turn.random.fork(0);
    const Random scopes = turn.random.fork(1);
    const Random tuples = turn.random.fork(2);
    const uint32_t size = family.shape.largest_domain;
    Warp::for_each(family.shape.variables + 1, [&](uint32_t variable) {
      memory.view.first_value[variable] = variable * size;
      if (family.planted && variable < family.shape.variables) {
        memory.hidden[variable] = static_cast<Value>(solution.fork(variable).below(size));
      }
    });
    if (independent(family)) {
      const uint32_t count =
          draw_independent_scopes<Warp>(family, scopes, memory.draws, memory.view.edges);
      Warp::for_each(coin_words(family, count), [&](uint32_t word) {
        memory.coins[word] = toss_coins(family.tightness, tuples.fork(word));
      });
      if (size <= kMostSmallSize) {
        fill_small<Warp>(family, memory, count);
        return;
      }
      Warp::once([&] { memory.view.link_arcs(count); });
      Warp::for_each(count, [&](uint32_t edge) { Table(family, memory, edge).fill_from_coins(); });
    } else {
      Warp::once(
          [&] { memory.view.link_arcs(memory.tally.draw(family, scopes, memory.view.edges)); });
      Warp::for_each(memory.view.header->edges, [&](uint32_t edge) {
        Table(family, memory, edge).fill_exactly(tuples.fork(edge));
      });
    }
    if (family.shape.has_table()) {
      with_field(family.shape, [&]<class Field>(Field) { tabulate<Warp, Field>(memory.view); });
    }
  }

 private:
  static constexpr uint32_t kMostSmallSize = 8;

  /// Of a square matrix with `kStride` bits a row. One multiplication gathers it.
  template <uint32_t kStride>
  MYRMEX_DEVICE static uint32_t column_of(uint64_t matrix, uint32_t column) {
    uint64_t first_column = 0;
    uint64_t gather = 0;
    for (uint32_t row = 0; row < kStride; ++row) {
      first_column |= uint64_t{1} << (row * kStride);
      gather |= uint64_t{1} << (64 - kStride - row * (kStride - 1));
    }
    return static_cast<uint32_t>((matrix >> column & first_column) * gather >> (64 - kStride));
  }

  /// Where sweeps spend their time. One word holds an edge's coins, and the size of the domains is
  /// made a constant, which unrolls all loops over their values.
  template <class Warp, uint32_t kSize = kMostSmallSize>
  MYRMEX_DEVICE static void fill_small(const BinaryFamily& family, const Memory memory,
                                       uint32_t count) {
    if constexpr (kSize > 1) {
      if (family.shape.largest_domain < kSize) {
        fill_small<Warp, kSize - 1>(family, memory, count);
        return;
      }
    }
    const BinaryDraft view = memory.view;
    const bool planted = family.planted;
    Warp::once([&] { view.link_arcs<kSize>(count); });
    clear_table<Warp>(view);
    Warp::for_each(count, [&](uint32_t edge) {
      const Edge ends = view.edges[edge];
      uint64_t matrix = coins_from(memory.coins, uint64_t{edge} * kSize * kSize);
      if (planted) {
        matrix &=
            ~(uint64_t{1} << (memory.hidden[ends.second] * kSize + memory.hidden[ends.first]));
      }
      uint32_t rows[2 * kSize];
      for (uint32_t value = 0; value < kSize; ++value) {
        rows[value] = static_cast<uint32_t>(matrix >> (value * kSize)) & low_bits(kSize);
        rows[kSize + value] = column_of<kSize>(matrix, value);
      }
      for (uint32_t row = 0; row < 2 * kSize; ++row) {
        view.rows[size_t{2} * kSize * edge + row] = rows[row];
      }
      if (view.shape.has_table()) {
        view.tabulate<uint8_t, kSize>(ends, rows);
      }
    });
  }

  template <class Warp>
  MYRMEX_DEVICE static void clear_table(const BinaryDraft& view) {
    auto* const words = reinterpret_cast<uint64_t*>(view.table);
    Warp::for_each(static_cast<uint32_t>(view.shape.table_bytes() / sizeof(uint64_t)),
                   [&](uint32_t word) { words[word] = 0; });
  }

  template <class Warp, class Field>
  MYRMEX_DEVICE static void tabulate(const BinaryDraft view) {
    clear_table<Warp>(view);
    Warp::for_each(view.header->edges, [&](uint32_t edge) {
      view.tabulate<Field>(view.edges[edge], view.rows + 2 * edge * view.shape.largest_domain);
    });
  }

  MYRMEX_INLINE static bool independent(const BinaryFamily& family) {
    return family.scopes == BinaryFamily::Scopes::independent;
  }

  /// With a spare word, so that any 64 coins can be read from two words.
  MYRMEX_INLINE static uint32_t coin_words(const BinaryFamily& family, uint32_t edges) {
    const uint64_t size = family.shape.largest_domain;
    return static_cast<uint32_t>(edges * size * size / 64 + 2);
  }

  /// The rows of one edge. One lane fills them.
  class Table {
   public:
    MYRMEX_DEVICE Table(const BinaryFamily& family, const Memory& memory, uint32_t edge)
        : family_(family),
          memory_(memory),
          edge_(edge),
          size_(family.shape.largest_domain),
          words_(words_for(size_)),
          rows_(memory.view.rows + size_t{2} * edge * size_ * words_),
          mirror_(rows_ + size_t{size_} * words_) {}

    MYRMEX_DEVICE void fill_from_coins() const {
      for (uint32_t row = 0; row < size_; ++row) {
        for (uint32_t word = 0; word < words_; ++word) {
          const uint64_t bits = coins_from(
              memory_.coins, (uint64_t{edge_} * size_ + row) * size_ + uint64_t{word} * 32);
          rows_[row * words_ + word] = static_cast<uint32_t>(bits) & low_bits(size_ - word * 32);
        }
      }
      if (family_.planted) {
        const Edge ends = memory_.view.edges[edge_];
        clear_bit(rows_ + memory_.hidden[ends.second] * words_, memory_.hidden[ends.first]);
      }
      transpose();
    }

    /// Each copy of the scope forbids an exact number of tuples, drawn by Floyd's sampling in the
    /// mirror rows, which are still free.
    MYRMEX_DEVICE void fill_exactly(Random random) const {
      const uint32_t spared = family_.planted ? planted_tuple() : size_ * size_;
      const uint32_t tuples = size_ * size_ - (family_.planted ? 1 : 0);
      const auto bit_of = [&](uint32_t index) {
        const uint32_t tuple = index + (index >= spared ? 1 : 0);
        return tuple / size_ * words_ * 32 + tuple % size_;
      };
      clear(rows_);
      for (uint32_t copy = 0; copy < memory_.tally.copies(edge_); ++copy) {
        clear(mirror_);
        for (uint32_t last = tuples - family_.forbidden_per_constraint; last < tuples; ++last) {
          const uint32_t drawn = bit_of(random.below(last + 1));
          const uint32_t bit = test_bit(mirror_, drawn) ? bit_of(last) : drawn;
          set_bit(mirror_, bit);
          set_bit(rows_, bit);
        }
      }
      transpose();
    }

   private:
    [[nodiscard]] MYRMEX_DEVICE uint32_t planted_tuple() const {
      const Edge ends = memory_.view.edges[edge_];
      return memory_.hidden[ends.second] * size_ + memory_.hidden[ends.first];
    }

    MYRMEX_DEVICE void clear(uint32_t* rows) const {
      for (uint32_t word = 0; word < size_ * words_; ++word) {
        rows[word] = 0;
      }
    }

    MYRMEX_DEVICE void transpose() const {
      if (size_ <= 8) {
        transpose_small();
        return;
      }
      clear(mirror_);
      for (uint32_t row = 0; row < size_; ++row) {
        for (uint32_t word = 0; word < words_; ++word) {
          for (uint32_t bits = rows_[row * words_ + word]; bits != 0; bits &= bits - 1) {
            set_bit(mirror_ + size_t{word * 32 + lowest_bit(bits)} * words_, row);
          }
        }
      }
    }

    MYRMEX_DEVICE void transpose_small() const {
      uint64_t matrix = 0;
      for (uint32_t row = 0; row < size_; ++row) {
        matrix |= uint64_t{rows_[row]} << (8 * row);
      }
      for (uint32_t column = 0; column < size_; ++column) {
        mirror_[column] = column_of<8>(matrix, column);
      }
    }

    const BinaryFamily& family_;
    const Memory& memory_;
    uint32_t edge_;
    uint32_t size_;
    uint32_t words_;
    uint32_t* rows_;
    uint32_t* mirror_;
  };
};

}  // namespace myrmex::core
