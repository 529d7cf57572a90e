#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace myrmex::core {

/// A dense matrix that gives each basic variable, in a row, as a sum over the others. It multiplies
/// and adds cell by cell, so every instruction set gives the same bits.
class Tableau {
 public:
  struct Cell {
    uint32_t index;
    double value;
  };

  explicit Tableau(uint32_t columns);

  [[nodiscard]] uint32_t rows() const { return rows_; }
  [[nodiscard]] double* row(uint32_t index) { return cells_.data() + index * stride_; }
  [[nodiscard]] const double* row(uint32_t index) const { return cells_.data() + index * stride_; }

  void reserve(size_t rows) { cells_.reserve(rows * stride_); }
  /// The new rows are zeros.
  void resize(uint32_t rows);
  void add_multiple(uint32_t to, double factor, uint32_t from);
  void copy_row(uint32_t from, uint32_t to);

  /// The cells that are more than rounding noise. Each list lasts until the next call for one.
  std::span<const Cell> scan_row(uint32_t index);
  std::span<const Cell> scan_column(uint32_t index);

  /// Swaps the variables of the row and the column, which must be the last that were scanned.
  void pivot(uint32_t pivot_row, uint32_t pivot_column);

 private:
  using AddMultiple = void(double*, double, const double*, size_t);

  uint32_t rows_ = 0;
  uint32_t columns_;
  size_t stride_;
  std::vector<double> cells_;
  std::vector<Cell> in_row_;
  std::vector<Cell> in_column_;
  size_t row_count_ = 0;
  size_t column_count_ = 0;
  AddMultiple* add_multiple_;
};

}  // namespace myrmex::core
