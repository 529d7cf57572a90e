// The penalties of binary cost matrices. A lane is a value.
#pragma once

#include "kernels/breakout/penalty_ledger.hpp"

namespace myrmex::core {

template <class Warp>
class EdgePenalties : PenaltyLedger<Warp> {
  using Ledger = PenaltyLedger<Warp>;
  using Ledger::view_, Ledger::memory_, Ledger::mark_stale, Ledger::measure;

 public:
  MYRMEX_DEVICE explicit EdgePenalties(const Ledger& ledger) : Ledger(ledger) {}

  MYRMEX_DEVICE void enter(uint32_t constraint, float weight) {
    add_to_ends(constraint, weight);
    const PenaltyEdge& edge = view_.edge_of(constraint);
    measure(constraint, edge.soft, matrix_row(edge, 0)[memory_.values[edge.ends[1]]]);
  }

  MYRMEX_DEVICE void add_to_ends(uint32_t constraint, float amount) {
    const PenaltyEdge& edge = view_.edge_of(constraint);
    for (uint32_t end = 0; end < 2; ++end) {
      const float* row = matrix_row(edge, end);
      add_to_scores(edge.ends[1 - end], amount,
                    [&](uint32_t base) { return Warp::load(row + base); });
    }
  }

  MYRMEX_DEVICE void move(uint32_t variable, uint32_t old_value, uint32_t value) {
    const uint32_t first_edge = view_.shape.first_edge();
    const uint32_t end = view_.variables[variable + 1].first_arc;
    for (uint32_t index = view_.variables[variable].first_arc; index < end; ++index) {
      const PenaltyArc& arc = view_.arcs[index];
      const uint32_t constraint = first_edge + arc.edge;
      const size_t stride = view_.variables[arc.neighbour].stride;
      const float* before = view_.matrices + arc.matrix + old_value * stride;
      const float* after = view_.matrices + arc.matrix + value * stride;
      add_to_scores(arc.neighbour, memory_.weights[constraint], [&](uint32_t base) {
        return Warp::load(after + base) - Warp::load(before + base);
      });
      const uint32_t theirs = memory_.values[arc.neighbour];
      if (after[theirs] != before[theirs]) {
        measure(constraint, arc.soft, after[theirs]);
      }
    }
  }

 private:
  using typename Ledger::Floats;

  /// The costs of the other end's values, given this end's.
  [[nodiscard]] MYRMEX_DEVICE const float* matrix_row(const PenaltyEdge& edge, uint32_t end) const {
    return view_.matrices + edge.matrices[end] +
           size_t{memory_.values[edge.ends[end]]} * view_.variables[edge.ends[1 - end]].stride;
  }

  template <class ChangeAt>
  MYRMEX_DEVICE void add_to_scores(uint32_t variable, float weight, const ChangeAt& change_at) {
    const PenaltyVariable& record = view_.variables[variable];
    float* scores = memory_.scores + record.first_cell;
    Warp::sync();
    Warp::for_each_block(record.size, [&](uint32_t base) {
      Warp::store(scores + base, Warp::load(scores + base) + Floats(weight) * change_at(base));
    });
    Warp::sync();
    mark_stale(variable);
  }
};

}  // namespace myrmex::core
