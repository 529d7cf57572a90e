#include "formats/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

bool is_too_wide(const Program::Column& column) {
  return column.integer &&
         !(column.upper - column.lower < limits::kRangeSize && std::abs(column.lower) < 0x1p53L);
}

/// Narrows the columns of sign * row <= limit. True if one became much narrower.
bool narrow_by(const Program::Constraint& row, int sign, Real limit,
               std::vector<Program::Column>& columns) {
  const auto least_of = [&](const Program::Entry& entry) {
    const Program::Column& column = columns[entry.column];
    return entry.coefficient == 0
               ? 0
               : sign * entry.coefficient *
                     (sign * entry.coefficient > 0 ? column.lower : column.upper);
  };
  Real least = 0;
  size_t unlimited = 0;
  for (const Program::Entry& entry : row.entries) {
    std::isinf(least_of(entry)) ? ++unlimited : least += least_of(entry);
  }
  bool narrowed = false;
  for (const Program::Entry& entry : row.entries) {
    const Real own = least_of(entry);
    if (std::isinf(limit) || entry.coefficient == 0 || unlimited > (std::isinf(own) ? 1U : 0U)) {
      continue;
    }
    const Real bound =
        (limit + kTolerance - least + (std::isinf(own) ? 0 : own)) / (sign * entry.coefficient);
    const bool is_upper = sign * entry.coefficient > 0;
    Real& old = is_upper ? columns[entry.column].upper : columns[entry.column].lower;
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
    program.columns.push_back({0, kInfinity, 0, false});
  }
  return known->second;
}

std::optional<uint32_t> NamedProgram::find_column(std::string_view name) const {
  const auto found = numbers_.find(std::string(name));
  return found != numbers_.end() ? std::optional(found->second) : std::nullopt;
}

bool NamedProgram::derive_bounds(std::vector<Program::Column>& columns, const Stop& stop) const {
  StopPoller poller(stop);
  bool narrowed = false;
  for (const Program::Constraint& row : program.constraints) {
    poller.tick(8 * row.entries.size());
    narrowed |= narrow_by(row, 1, row.upper, columns);
    narrowed |= narrow_by(row, -1, -row.lower, columns);
  }
  return narrowed;
}

Model NamedProgram::to_model(const Source& source) {
  std::vector<Program::Column> implied = program.columns;
  for (int pass = 0; pass < 1000 && std::any_of(implied.begin(), implied.end(), is_too_wide) &&
                     derive_bounds(implied, source.stop);
       ++pass) {
  }
  Model model{{}, {}, Objective{.maximise = maximise, .constant = program.constant}};
  std::vector<uint32_t> index_of;
  const auto add_term = [&](LinearForm& form, uint32_t column, Real coefficient) {
    if (coefficient != 0 && program.columns[column].integer) {
      form.terms.push_back({coefficient, index_of[column]});
    } else if (coefficient != 0) {
      form.continuous.push_back({static_cast<double>(coefficient), index_of[column]});
    }
  };
  std::vector<Row> contradictions;
  for (uint32_t index = 0; index < program.columns.size(); ++index) {
    Program::Column column =
        is_too_wide(program.columns[index]) ? implied[index] : program.columns[index];
    const std::string& name = column_names[index];
    if (column.integer) {
      column.lower = std::ceil(column.lower - kTolerance);
      column.upper = std::floor(column.upper + kTolerance);
    }
    if (column.lower > column.upper || column.lower == kInfinity || column.upper == -kInfinity) {
      contradictions.push_back({{}, 1, kInfinity, "the bounds of " + name});
      column.lower = column.upper = 0;
    }
    if (is_too_wide(column)) {
      throw InputError(fmt::format(
          "{}: the integer {} has no bounds of at most {} values, and none follow from the rows",
          source.name, quote(name), limits::kRangeSize));
    }
    index_of.push_back(column.integer ? model.variable_count()
                                      : static_cast<uint32_t>(model.continuous.size()));
    if (column.integer) {
      model.variables.push_back({Domain(static_cast<uint32_t>(column.upper - column.lower + 1),
                                        static_cast<int64_t>(column.lower)),
                                 name});
    } else {
      model.continuous.push_back({name, static_cast<double>(column.lower),
                                  static_cast<double>(column.upper), model.variable_count()});
    }
    add_term(model.objective->form, index, column.cost);
  }
  for (size_t index = 0; index < program.constraints.size(); ++index) {
    const Program::Constraint& constraint = program.constraints[index];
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
  const Real endless = text.starts_with('-') ? -kInfinity : kInfinity;
  if (const auto real = parse_real(text)) {
    return std::abs(*real) >= 1e20 ? endless : *real;
  }
  const std::string word =
      lower_case(text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0));
  return word == "inf" || word == "infinity" ? std::optional(endless) : std::nullopt;
}

}  // namespace myrmex::core
