#include "engines/lp/exact_factors.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace myrmex::core {

void WorkMeter::count(uint64_t units) {
  constexpr uint64_t kTicksPerUnit = 64;
  work_ += units;
  poller_.tick(kTicksPerUnit * units);
  if (work_ > limit_) {
    throw Spent();
  }
}

void WorkMeter::subtract_product(Rational& from, const Rational& first, const Rational& second) {
  if (sgn(first) == 0 || sgn(second) == 0) {
    return;
  }
  product_ = first * second;
  from -= product_;
  // Cancelling a fraction takes time that is quadratic in its length.
  constexpr uint64_t kSquaredLimbsPerUnit = 128;
  const uint64_t limbs = mpz_size(product_.get_num_mpz_t()) + mpz_size(product_.get_den_mpz_t());
  count(1 + limbs / 2 + limbs * limbs / kSquaredLimbsPerUnit);
}

/// The rows and columns that have had no pivot yet.
class ExactFactors::Remainder {
 public:
  explicit Remainder(const std::vector<const RationalVector*>& columns)
      : rows_(columns.size()), columns_(columns.size()) {
    for (uint32_t column = 0; column < columns.size(); ++column) {
      for (const auto& [row, value] : *columns[column]) {
        rows_[row].emplace(column, value);
        columns_[column].insert(row);
      }
    }
    for (uint32_t index = 0; index < columns.size(); ++index) {
      list(rows_, short_rows_, index);
      list(columns_, short_columns_, index);
    }
  }

  [[nodiscard]] bool is_zero() const { return short_rows_.empty(); }

  /// Pivots in the shortest row or the shortest column, whichever can fill in fewer cells.
  Elimination eliminate(WorkMeter& meter) {
    const auto fill = [&](std::pair<uint32_t, uint32_t> cell) {
      return (rows_[cell.first].size() - 1) * (columns_[cell.second].size() - 1);
    };
    const uint32_t shortest_row = short_rows_.begin()->second;
    const uint32_t shortest_column = short_columns_.begin()->second;
    std::pair best(*columns_[shortest_column].begin(), shortest_column);
    const auto consider = [&](std::pair<uint32_t, uint32_t> cell) {
      best = fill(cell) < fill(best) ? cell : best;
    };
    for (const uint32_t row : columns_[shortest_column]) {
      consider({row, shortest_column});
    }
    for (const auto& cell : rows_[shortest_row]) {
      consider({shortest_row, cell.first});
    }
    return eliminate_at(best.first, best.second, meter);
  }

 private:
  using ByLength = std::set<std::pair<size_t, uint32_t>>;

  template <class Lines>
  static void list(const Lines& lines, ByLength& order, uint32_t index) {
    if (!lines[index].empty()) {
      order.emplace(lines[index].size(), index);
    }
  }

  Elimination eliminate_at(uint32_t row, uint32_t column, WorkMeter& meter) {
    Elimination step{row, column, rows_[row].at(column)};
    short_rows_.erase({rows_[row].size(), row});
    for (auto& [other, value] : std::exchange(rows_[row], {})) {
      short_columns_.erase({columns_[other].size(), other});
      columns_[other].erase(row);
      if (other != column) {
        step.rest_of_row.push_back({other, std::move(value)});
      }
    }
    meter.count(1 + step.rest_of_row.size() + columns_[column].size());
    for (const uint32_t other_row : std::exchange(columns_[column], {})) {
      auto& cells = rows_[other_row];
      short_rows_.erase({cells.size(), other_row});
      step.multiples.push_back({other_row, cells.at(column) / step.pivot});
      cells.erase(column);
      for (const auto& [other, value] : step.rest_of_row) {
        Rational& cell = cells[other];
        meter.subtract_product(cell, step.multiples.back().value, value);
        if (sgn(cell) != 0) {
          columns_[other].insert(other_row);
        } else {
          columns_[other].erase(other_row);
          cells.erase(other);
        }
      }
      list(rows_, short_rows_, other_row);
    }
    for (const RationalEntry& entry : step.rest_of_row) {
      list(columns_, short_columns_, entry.index);
    }
    return step;
  }

  std::vector<std::map<uint32_t, Rational>> rows_;
  std::vector<std::set<uint32_t>> columns_;
  ByLength short_rows_;  ///< Without the empty ones.
  ByLength short_columns_;
};

ExactFactors::ExactFactors(const std::vector<const RationalVector*>& columns, WorkMeter& meter)
    : meter_(meter) {
  std::vector<bool> is_row_done(columns.size());
  std::vector<bool> is_column_done(columns.size());
  eliminations_.reserve(columns.size());
  for (Remainder remainder(columns); !remainder.is_zero();) {
    const Elimination& step = eliminations_.emplace_back(remainder.eliminate(meter));
    is_row_done[step.row] = is_column_done[step.column] = true;
  }
  for (uint32_t column = 0, row = 0; column < columns.size(); ++column) {
    if (!is_column_done[column]) {
      while (is_row_done[row]) {
        ++row;
      }
      defects_.emplace_back(column, row++);
    }
  }
}

std::vector<Rational> ExactFactors::solve(std::vector<Rational> right) const {
  meter_.count(right.size());
  for (const Elimination& step : eliminations_) {
    for (const auto& [row, multiple] : step.multiples) {
      meter_.subtract_product(right[row], multiple, right[step.row]);
    }
  }
  std::vector<Rational> solution(right.size());
  for (size_t index = eliminations_.size(); index-- > 0;) {
    const Elimination& step = eliminations_[index];
    for (const auto& [column, value] : step.rest_of_row) {
      meter_.subtract_product(right[step.row], value, solution[column]);
    }
    solution[step.column] = right[step.row] / step.pivot;
  }
  for (const auto& [column, pivot, others] : replacements_) {
    solution[column] /= pivot;
    for (const auto& [other, value] : others) {
      meter_.subtract_product(solution[other], value, solution[column]);
    }
  }
  return solution;
}

std::vector<Rational> ExactFactors::solve_transposed(std::vector<Rational> right) const {
  meter_.count(right.size());
  for (size_t index = replacements_.size(); index-- > 0;) {
    const auto& [column, pivot, others] = replacements_[index];
    for (const auto& [other, value] : others) {
      meter_.subtract_product(right[column], value, right[other]);
    }
    right[column] /= pivot;
  }
  std::vector<Rational> solution(right.size());
  for (const Elimination& step : eliminations_) {
    solution[step.row] = right[step.column] / step.pivot;
    for (const auto& [column, value] : step.rest_of_row) {
      meter_.subtract_product(right[column], value, solution[step.row]);
    }
  }
  for (size_t index = eliminations_.size(); index-- > 0;) {
    const Elimination& step = eliminations_[index];
    for (const auto& [row, multiple] : step.multiples) {
      meter_.subtract_product(solution[step.row], multiple, solution[row]);
    }
  }
  return solution;
}

void ExactFactors::replace(uint32_t column, const std::vector<Rational>& solved) {
  Replacement& replacement = replacements_.emplace_back(Replacement{column, solved[column]});
  for (uint32_t other = 0; other < solved.size(); ++other) {
    if (other != column && sgn(solved[other]) != 0) {
      replacement.others.push_back({other, solved[other]});
    }
  }
}

}  // namespace myrmex::core
