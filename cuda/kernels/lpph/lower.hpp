// Turns a generated BinaryView into the LagrangeView that opens the walker's cold memory. It lists
// the clashes in the order in which the host's lowering would, so `lpph` takes the same path.
#pragma once

#include "kernels/common/binary_view.hpp"
#include "kernels/common/walker.hpp"
#include "kernels/lpph/lagrange_view.hpp"

namespace myrmex::core {

struct Lower {
  /// With the most clashes that an instance can have.
  using Parameters = LagrangeHeader;

  struct Registers {
    uint32_t visited = 0;  ///< Variables. It goes over them twice.
  };

  struct Memory {
    LagrangeHeader* header;
    uint32_t* first_pair;
    float* costs;
    Clash* clashes;
    Registers* registers;

    MYRMEX_INLINE Memory(const std::byte* /*problem*/, const LagrangeHeader& most, Arena& hot,
                         Arena& cold)
        : header(cold.take<LagrangeHeader>(1)),
          first_pair(cold.take<uint32_t>(most.variables + 1)),
          costs(cold.take<float>(most.pairs)),
          clashes(cold.take<Clash>(most.clashes)),
          registers(hot.take<Registers>(1)) {}
  };

  template <class Warp>
  MYRMEX_DEVICE static void run(const LagrangeHeader& most, Turn& turn) {
    const BinaryView view(turn.problem);
    const Memory memory(nullptr, most, turn.hot, turn.cold);
    MYRMEX_ASSERT(view.shape.variables == most.variables && view.shape.values == most.pairs);
    Registers now = turn.resume(memory.registers);
    if (!turn.progress.started) {
      Warp::once([&] {
        *memory.header = most;
        memory.header->clashes = 0;
        memory.first_pair[most.variables] = most.pairs;
      });
    }
    for (; now.visited < 2 * most.variables && turn.burn_fuel(); ++now.visited) {
      const bool is_second_pass = now.visited >= most.variables;
      const uint32_t variable = now.visited - (is_second_pass ? most.variables : 0);
      const uint32_t first = view.first_value[variable];
      Warp::for_each(view.domain_size(variable),
                     [&](uint32_t value) { memory.costs[first + value] = 0; });
      Warp::once([&] {
        memory.first_pair[variable] = first;
        for (uint32_t arc = 0; arc < view.degree(variable); ++arc) {
          list_clashes(view, variable, view.arcs_of(variable)[arc], is_second_pass, most.clashes,
                       memory);
        }
      });
    }
    Warp::once([&] { *memory.registers = now; });
  }

 private:
  /// A constraint that forbids a single pair is a nogood to the host, and those come last.
  MYRMEX_DEVICE static void list_clashes(const BinaryView& view, uint32_t variable, const Arc& arc,
                                         bool wants_singles, uint32_t room, const Memory& memory) {
    if (arc.neighbour < variable) {
      return;
    }
    const uint32_t* const rows = view.rows + arc.mirror_rows;
    const uint32_t words = view.words(arc.neighbour);
    const uint32_t all_words = view.domain_size(variable) * words;
    uint32_t forbidden = 0;
    for (uint32_t word = 0; word < all_words; ++word) {
      forbidden += count_bits(rows[word]);
    }
    uint32_t count = memory.header->clashes;
    for (uint32_t word = 0; (forbidden == 1) == wants_singles && word < all_words; ++word) {
      for (uint32_t bits = rows[word]; bits != 0 && count < room; bits &= bits - 1) {
        memory.clashes[count++] = {
            view.first_value[variable] + word / words,
            view.first_value[arc.neighbour] + 32 * (word % words) + lowest_bit(bits)};
      }
    }
    memory.header->clashes = count;
  }
};

}  // namespace myrmex::core
