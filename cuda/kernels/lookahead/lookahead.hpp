// Complete search on a binary CSP, which weighs each value before it branches.
// See docs/methods/lookahead.md.
#pragma once

#include "kernels/lookahead/arc_domains.hpp"
#include "kernels/lookahead/solution_audit.hpp"
#include "kernels/lookahead/table_domains.hpp"
#include "kernels/lookahead/tree_walk.hpp"

namespace myrmex::core {

struct Split;

struct Lookahead {
  using Splitter = Split;

  struct Parameters {
    uint64_t first_restart = 0;  ///< In failures. 0 never restarts.
  };

  struct Memory : TreeMemory {
    MYRMEX_INLINE Memory(const std::byte* problem, const Parameters& /*parameters*/, Arena& hot,
                         Arena& cold)
        : TreeMemory(BinaryView(problem).shape, hot, cold) {}
  };

  template <class Warp>
  MYRMEX_DEVICE static void run(const Parameters& parameters, Turn& turn) {
    [[maybe_unused]] Arena cold = turn.cold;
    search<Warp>(parameters, turn);
    if constexpr (kChecked) {
      if (turn.solved()) {  // The solution opens the cold memory.
        audit_solution<Warp>(BinaryView(turn.problem), cold.take<Value>(0));
      }
    }
  }

 private:
  /// Every layout gives the same tree. The sizes at which sweeps spend their time have their own.
  template <class Warp>
  MYRMEX_DEVICE static void search(const Parameters& parameters, Turn& turn) {
    const BinaryView view(turn.problem);
    const uint32_t values = view.shape.largest_domain;
    MYRMEX_ASSERT(values <= BinaryHeader::kTreeDomainSize &&
                  view.shape.variables <= BinaryHeader::kTreeVariables);
    if constexpr (Warp::kHasVectorSets) {
      if (values <= 4) {
        walk_in<Warp, uint8_t, 4, 64, 128, 256>(view, parameters, turn);
        return;
      }
    }
    if (values <= 8) {
      walk_in<Warp, uint8_t, 8, 64, 128, 256>(view, parameters, turn);
    } else if (values <= 16) {
      walk_in<Warp, uint16_t, 16, 128, 256>(view, parameters, turn);
    } else if (values <= 32) {
      walk_in<Warp, uint32_t, 32, 256>(view, parameters, turn);
    } else {
      walk_in<Warp, uint64_t, 64>(view, parameters, turn);
    }
  }

  /// `kRowBytes` lists the rows of a clash table that are worth a layout of their own.
  template <class Warp, class Field, uint32_t kValues, uint32_t... kRowBytes>
  MYRMEX_DEVICE static void walk_in(const BinaryView& view, const Parameters& parameters,
                                    Turn& turn) {
    using AnyLength = Packing<Field, kValues, BinaryHeader::pack_bytes(sizeof(Field)), false>;
    if (!view.shape.has_table()) {
      walk<Warp, ArcDomains<Warp, AnyLength>>(view, parameters, turn);
    } else if (!(walks_in_one_pack<Warp, Packing<Field, kValues, kRowBytes, true>>(view, parameters,
                                                                                   turn) ||
                 ...)) {
      walk<Warp, TableDomains<Warp, AnyLength>>(view, parameters, turn);
    }
  }

  template <class Warp, class Layout>
  MYRMEX_DEVICE static bool walks_in_one_pack(const BinaryView& view, const Parameters& parameters,
                                              Turn& turn) {
    // Rows shorter than a pack have no other way.
    if constexpr (Warp::kHasVectorSets ||
                  (sizeof(typename Layout::Field) == 1 && Layout::kBytes <= 128)) {
      if (TreeMemory::row_bytes(view.shape) == Layout::kBytes) {
        walk<Warp, TableDomains<Warp, Layout>>(view, parameters, turn);
        return true;
      }
    }
    return false;
  }

  template <class Warp, class SomeDomains>
  MYRMEX_DEVICE static void walk(const BinaryView& view, const Parameters& parameters, Turn& turn) {
    Warp::apart([&]() MYRMEX_HOT {
      const TreeMemory memory(view.shape, turn.hot, turn.cold);
      const auto walk_with = [&](const SomeDomains& domains) MYRMEX_HOT {
        TreeWalk<Warp, SomeDomains>(view, memory, domains, parameters.first_restart, turn).run();
      };
      if constexpr (SomeDomains::kTakesShortCuts) {
        alignas(Arena::kAlignment) uint8_t bites[SomeDomains::Sets::kFields] = {};
        walk_with(SomeDomains(view, memory, bites));
      } else {
        walk_with(SomeDomains(view, memory));
      }
    });
  }
};

}  // namespace myrmex::core
