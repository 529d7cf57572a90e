#include "formats/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

bool is_too_wide(Real lower, Real upper) {
  return !(upper - lower < limits::kRangeSize && std::abs(lower) < 0x1p53L);
}

/// Narrows the columns of sign * row <= limit. True if one became much narrower.
bool narrow_by(const ExactRow& row, int sign, Real limit, ExactBox& box) {
  const auto least_of = [&](const ExactEntry& entry) {
    return entry.coefficient == 0
               ? 0
               : sign * entry.coefficient *
                     (sign * entry.coefficient > 0 ? box.lower : box.upper)[entry.column];
  };
  Real least = 0;
  size_t unlimited = 0;
  for (const ExactEntry& entry : row.entries) {
    std::isinf(least_of(entry)) ? ++unlimited : least += least_of(entry);
  }
  bool narrowed = false;
  for (const ExactEntry& entry : row.entries) {
    const Real own = least_of(entry);
    if (std::isinf(limit) || entry.coefficient == 0 || unlimited > (std::isinf(own) ? 1U : 0U)) {
      continue;
    }
    const Real bound =
        (limit + kTolerance - least + (std::isinf(own) ? 0 : own)) / (sign * entry.coefficient);
    const bool is_upper = sign * entry.coefficient > 0;
    Real& old = (is_upper ? box.upper : box.lower)[entry.column];
    if (is_upper ? bound < old : bound > old) {
      narrowed |= std::abs(old - bound) > 1 + std::abs(bound);
      old = bound;
    }
  }
  return narrowed;
}

}  // namespace

uint32_t NamedProgram::column(std::string_view name) {
  const auto [known, fresh] = numbers_.try_emplace(std::string(name), column_names.size());
  if (fresh) {
    column_names.emplace_back(name);
    program.add_column(0, kInfinity, 0, false);
  }
  return known->second;
}

std::optional<uint32_t> NamedProgram::find_column(std::string_view name) const {
  const auto found = numbers_.find(std::string(name));
  return found != numbers_.end() ? std::optional(found->second) : std::nullopt;
}

ExactBox NamedProgram::implied_box(const Stop& stop) const {
  constexpr int kMostPasses = 1000;  // Two rows can narrow each other without end.
  ExactBox box = program.box;
  const auto lacks_bounds = [&] {
    for (uint32_t column = 0; column < program.columns(); ++column) {
      if (program.is_integer[column] != 0 && is_too_wide(box.lower[column], box.upper[column])) {
        return true;
      }
    }
    return false;
  };
  StopPoller poller(stop);
  bool narrowed = true;
  for (int pass = 0; pass < kMostPasses && std::exchange(narrowed, false) && lacks_bounds();
       ++pass) {
    for (const ExactRow& row : program.rows) {
      poller.tick(8 * row.entries.size());
      narrowed |= narrow_by(row, 1, row.upper, box);
      narrowed |= narrow_by(row, -1, -row.lower, box);
    }
  }
  return box;
}

Model NamedProgram::to_model(const Source& source) {
  const ExactBox implied = implied_box(source.stop);
  Model model{{}, {}, Objective{.maximise = maximise, .constant = program.constant}};
  std::vector<uint32_t> index_of;
  const auto add_term = [&](LinearForm& form, uint32_t column, Real coefficient) {
    if (coefficient != 0 && program.is_integer[column] != 0) {
      form.terms.push_back({coefficient, index_of[column]});
    } else if (coefficient != 0) {
      form.continuous.push_back({static_cast<double>(coefficient), index_of[column]});
    }
  };
  std::vector<Row> contradictions;
  for (uint32_t index = 0; index < program.columns(); ++index) {
    const bool integer = program.is_integer[index] != 0;
    const ExactBox& box = integer && is_too_wide(program.box.lower[index], program.box.upper[index])
                              ? implied
                              : program.box;
    Real lower = box.lower[index];
    Real upper = box.upper[index];
    const std::string& name = column_names[index];
    if (integer) {
      lower = std::ceil(lower - kTolerance);
      upper = std::floor(upper + kTolerance);
    }
    if (lower > upper || lower == kInfinity || upper == -kInfinity) {
      contradictions.push_back({{}, 1, kInfinity, "the bounds of " + name});
      lower = upper = 0;
    }
    if (integer && is_too_wide(lower, upper)) {
      throw InputError(fmt::format(
          "{}: the integer {} has no bounds of at most {} values, and none follow from the rows",
          source.name, quote(name), limits::kRangeSize));
    }
    index_of.push_back(integer ? model.variable_count()
                               : static_cast<uint32_t>(model.continuous.size()));
    if (integer) {
      model.variables.push_back(
          {Domain(static_cast<uint32_t>(upper - lower + 1), static_cast<int64_t>(lower)), name});
    } else {
      model.continuous.push_back(
          {name, static_cast<double>(lower), static_cast<double>(upper), model.variable_count()});
    }
    add_term(model.objective->form, index, program.costs[index]);
  }
  for (size_t index = 0; index < program.rows.size(); ++index) {
    const ExactRow& constraint = program.rows[index];
    Row& row =
        model.rows.emplace_back(Row{{}, constraint.lower, constraint.upper, row_names[index]});
    for (const auto& [column, coefficient] : constraint.entries) {
      add_term(row.form, column, coefficient);
    }
  }
  model.rows.insert(model.rows.end(), contradictions.begin(), contradictions.end());
  return model;
}

std::optional<Real> parse_bound(std::string_view text) {
  if (const auto whole = parse_integer(text)) {
    return Real(*whole);
  }
  constexpr double kAsInfinite = 1e20;  // By the convention of these formats.
  const Real infinite = text.starts_with('-') ? -kInfinity : kInfinity;
  if (const auto real = parse_real(text)) {
    return std::abs(*real) >= kAsInfinite ? infinite : *real;
  }
  const std::string word =
      lower_case(text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0));
  return word == "inf" || word == "infinity" ? std::optional(infinite) : std::nullopt;
}

}  // namespace myrmex::core
