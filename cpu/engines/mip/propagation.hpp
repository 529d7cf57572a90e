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
  /// By how much an exact solution's sum may be below `least`, or above `most`.
  double least_error = 0;
  double most_error = 0;

  ActivityRange(const LinearRow& row, const Box& box);

  [[nodiscard]] double lowest() const { return infinite_down > 0 ? -kLpInfinity : least; }
  [[nodiscard]] double highest() const { return infinite_up > 0 ? kLpInfinity : most; }
};

/// Narrows a box by what the rows imply. New bounds are rounded outwards, so that it loses no exact
/// solution, and it says that there is none only if the tolerance would not help.
class BoundPropagator {
 public:
  /// The program must outlive it, and keep its rows.
  explicit BoundPropagator(const LinearProgram& program);

  /// Each is false if it finds that no point of the box is feasible, and the box is then of no
  /// use. True proves nothing: the work is capped, so it may stop short of a fixed point.
  bool propagate_all(Box& box);
  /// It may pass over long rows.
  bool propagate_from(std::span<const uint32_t> columns, Box& box);

  /// With one more row, and it keeps bounds that are too large to be good for an LP.
  bool propagate_far(const LinearRow& extra, Box& box);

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

  enum class Mode { thorough, quick, far };

  bool drain(Box& box, Mode mode);
  bool narrow(const LinearRow& row, Box& box, Mode mode);
  bool narrow_column(uint32_t column, double lower, double upper, Box& box, Mode mode);
  [[nodiscard]] bool has_multiple_in_range(const LinearRow& row, const Box& box) const;

  const LinearProgram& program_;
  std::vector<uint32_t> first_row_;
  std::vector<uint32_t> rows_;
  VariableQueue queue_;
  std::vector<Patience> patience_;
  /// Per row: it has two sides and several general integers, so their divisor may matter.
  std::vector<uint8_t> is_lattice_;
  uint64_t changes_ = 0;
};

}  // namespace myrmex::core
