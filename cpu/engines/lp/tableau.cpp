#include "engines/lp/tableau.hpp"

#include <algorithm>
#include <cmath>

#include "support/assert.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/lp/tableau.cpp"
#include "support/simd_targets.hpp"
// After the choice of targets:
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace myrmex::core::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void add_multiple_of(double* to, double factor, const double* from, size_t count) {
  // The widest vectors would gain little here, and slow the clock for all that runs in between.
  const hn::CappedTag<double, 4> tag;
  const auto factors = hn::Set(tag, factor);
  HWY_UNROLL(2)
  for (size_t index = 0; index < count; index += hn::Lanes(tag)) {
    const auto product = hn::Mul(factors, hn::LoadU(tag, from + index));
    hn::StoreU(hn::Add(hn::LoadU(tag, to + index), product), tag, to + index);
  }
}

}  // namespace myrmex::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace myrmex::core {
namespace {

/// Rows and columns are scaled to about 1, so smaller cells are taken for zeros left by rounding.
constexpr double kNoise = 1e-12;

size_t gather_cells(const double* first, size_t stride, uint32_t count, Tableau::Cell* cells) {
  size_t found = 0;
  for (uint32_t index = 0; index < count; ++index) {
    const double value = first[index * stride];
    cells[found] = {index, value};
    found += std::abs(value) > kNoise ? 1 : 0;
  }
  return found;
}

}  // namespace

Tableau::Tableau(uint32_t columns)
    : columns_(columns),
      // An odd number of cache lines, or a column's cells would compete for a few sets of the
      // cache.
      stride_(((columns + 7) / 8 | 1U) * size_t{8}),
      in_row_(columns),
      add_multiple_(MYRMEX_BUILD_FOR(simd_level(), add_multiple_of)) {}

void Tableau::resize(uint32_t rows) {
  rows_ = rows;
  cells_.resize(rows * stride_);
  in_column_.resize(rows);
}

void Tableau::add_multiple(uint32_t to, double factor, uint32_t from) {
  add_multiple_(row(to), factor, row(from), columns_);
}

void Tableau::copy_row(uint32_t from, uint32_t to) {
  if (from != to) {
    std::copy_n(row(from), columns_, row(to));
  }
}

std::span<const Tableau::Cell> Tableau::scan_row(uint32_t index) {
  row_count_ = gather_cells(row(index), 1, columns_, in_row_.data());
  return {in_row_.data(), row_count_};
}

std::span<const Tableau::Cell> Tableau::scan_column(uint32_t index) {
  column_count_ = gather_cells(cells_.data() + index, stride_, rows_, in_column_.data());
  return {in_column_.data(), column_count_};
}

void Tableau::pivot(uint32_t pivot_row, uint32_t pivot_column) {
  double* const own = row(pivot_row);
  const double inverse = 1 / own[pivot_column];
  const std::span cells(in_row_.data(), row_count_);
  MYRMEX_ASSERT(std::any_of(cells.begin(), cells.end(), [&](const Cell& cell) {
    return cell.index == pivot_column && cell.value == own[pivot_column];
  }));
  std::fill_n(own, columns_, 0);
  for (auto& [column, value] : cells) {
    value = column == pivot_column ? inverse : -value * inverse;
    own[column] = value;
  }
  // About how many cells a vector loop updates in the time of one that is picked from a list.
  constexpr size_t kVectorGain = 5;
  const bool sparse = kVectorGain * cells.size() < columns_;
  for (const auto& [index, factor] : std::span(in_column_.data(), column_count_)) {
    if (index == pivot_row) {
      continue;
    }
    double* const other = row(index);
    other[pivot_column] = 0;
    if (sparse) {
      for (const auto& [column, value] : cells) {
        other[column] += factor * value;
      }
    } else {
      add_multiple_(other, factor, own, columns_);
    }
  }
}

}  // namespace myrmex::core
#endif
