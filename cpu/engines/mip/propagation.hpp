#pragma once

#include "lowering/linear_program.hpp"
#include "support/variable_queue.hpp"

namespace myrmex::core {

/// The least and the most that a row can reach in a box.
struct ActivityRange {
  double least = 0;  ///< Without the entries that have no end in that direction.
  double most = 0;
  uint32_t infinite_down = 0;
  uint32_t infinite_up = 0;
  double magnitude = 0;

  ActivityRange(const LinearRow& row, const Box& box);

  [[nodiscard]] double lowest() const { return infinite_down > 0 ? -kLpInfinity : least; }
  [[nodiscard]] double highest() const { return infinite_up > 0 ? kLpInfinity : most; }
};

/// Narrows a box by what the rows imply. Rounding errors can only make it narrow less.
class BoundPropagator {
 public:
  /// The program must outlive it, and keep its rows.
  explicit BoundPropagator(const LinearProgram& program);

  /// Each is false if it finds that no point of the box is feasible, and the box is then of no
  /// use. True proves nothing: the work is capped, so it may stop short of a fixed point.
  bool propagate_all(Box& box);
  /// It may pass over long rows.
  bool propagate_from(std::span<const uint32_t> columns, Box& box);

  [[nodiscard]] std::span<const uint32_t> rows_of(uint32_t column) const {
    return {rows_.data() + first_row_[column], rows_.data() + first_row_[column + 1]};
  }

 private:
  /// Rows up to this length are too cheap to be worth passing over.
  static constexpr size_t kShortRow = 12;

  /// A long row that keeps narrowing nothing is looked at ever less often.
  struct Patience {
    uint32_t idle_visits = 0;
    uint32_t skips = 0;
  };

  bool drain(Box& box, bool may_skip);
  bool narrow(const LinearRow& row, Box& box);
  bool narrow_column(uint32_t column, double lower, double upper, double error, Box& box);

  const LinearProgram& program_;
  std::vector<uint32_t> first_row_;
  std::vector<uint32_t> rows_;
  VariableQueue queue_;
  std::vector<Patience> patience_;
  uint64_t changes_ = 0;
};

}  // namespace myrmex::core
