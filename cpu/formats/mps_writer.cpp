#include <set>

#include "formats/columns.hpp"
#include "formats/fitting.hpp"
#include "formats/mps.hpp"

namespace myrmex::core {
namespace {

/// The model's names where a column is the variable itself, if the free layout can hold them all.
std::vector<std::string> column_names(const Model& model, const ColumnMap& map, uint32_t columns) {
  std::vector<std::string> numbered;
  for (size_t column = 0; column < columns; ++column) {
    numbered.push_back(fmt::format("c{}", column));
  }
  std::vector<std::string> names = numbered;
  for (uint32_t variable = 0; variable < model.visible_count(); ++variable) {
    const auto [kind, first, count] = map.encodings[variable];
    const Domain& domain = model.variables[variable].domain;
    const bool itself = kind == VariableColumns::Kind::integer || domain.is_boolean();
    for (uint32_t index = 0; index < count; ++index) {
      names[first + index] = itself ? model.name_of(variable)
                                    : fmt::format("{}={}", model.name_of(variable),
                                                  domain.value(domain.size() - count + index));
    }
  }
  for (size_t index = 0; index < model.continuous.size(); ++index) {
    names[map.real_columns[index]] = model.continuous[index].name;
  }
  const bool usable = std::set(names.begin(), names.end()).size() == names.size() &&
                      std::none_of(names.begin(), names.end(), [](const std::string& name) {
                        // Other readers take these words for a section or for our set.
                        return name.empty() || is_keyword(name, {"name", "objsense", "bound"}) ||
                               name.find_first_of(" \t\n*$'") != std::string::npos;
                      });
  return usable ? names : numbered;
}

std::string mps_text(Real number) {
  if (std::abs(number) >= kAsInfinite) {
    throw InputError(fmt::format("the mps format cannot hold {}, which it would take for infinite",
                                 exact_text(number)));
  }
  return exact_text(number);
}

void write_bounds(const ExactProgram& program, uint32_t column, const std::string& name,
                  OutputFile& file) {
  const Real lower = program.box.lower[column];
  const Real upper = program.box.upper[column];
  if (lower == -kInfinity) {
    file.print(" {} BOUND {}\n", upper == kInfinity ? "FR" : "MI", name);
  } else if (lower != 0) {
    file.print(" LO BOUND {} {}\n", name, mps_text(lower));
  }
  if (upper < kInfinity) {
    file.print(" UP BOUND {} {}\n", name, mps_text(upper));
  } else if (program.is_integer[column] != 0 && lower > -kInfinity) {
    file.print(" PL BOUND {}\n", name);  // Or the integer would be 0-1.
  }
}

/// Makes two rows of one whose range would not lead back to its upper limit.
void split_inexact_ranges(std::vector<ExactRow>& rows) {
  for (size_t index = 0, count = rows.size(); index < count; ++index) {
    const Real lower = rows[index].lower;
    const Real upper = rows[index].upper;
    if (std::isfinite(upper - lower) &&
        (lower > upper || decimal_sum(lower, decimal_sum(upper, -lower)) != upper)) {
      rows[index].upper = kInfinity;
      rows.push_back({rows[index].entries, -kInfinity, upper});
    }
  }
}

}  // namespace

void write_mps(const Model& model, OutputFile& file) {
  require_plain_sum(model, "mps");
  auto [program, map] = program_to_write(model, flatten(model), {});
  split_inexact_ranges(program.rows);
  // Were the columns of soft costs continuous, a solver's tolerance would hide part of a large
  // cost.
  std::fill(program.is_integer.begin(), program.is_integer.end(), 1);
  for (size_t index = 0; index < model.continuous.size(); ++index) {
    program.is_integer[map.real_columns[index]] = model.continuous[index].integer ? 1 : 0;
  }
  const std::vector<std::string> names = column_names(model, map, program.columns());
  const int sign = model.objective && model.objective->maximise ? -1 : 1;
  file.print("NAME myrmex FREE\n{}ROWS\n N COST\n", sign < 0 ? "OBJSENSE\n    MAX\n" : "");
  std::vector<std::vector<std::pair<size_t, Real>>> by_column(program.columns());
  std::string sides = program.constant != 0
                          ? fmt::format(" RHS COST {}\n", mps_text(-sign * program.constant))
                          : "";
  std::string ranges;
  for (size_t row = 0; row < program.rows.size(); ++row) {
    const auto& [entries, lower, upper, doubt] = program.rows[row];
    file.print(" {} R{}\n", lower == upper ? 'E' : lower > -kInfinity ? 'G' : 'L', row);
    sides += fmt::format(" RHS R{} {}\n", row, mps_text(lower > -kInfinity ? lower : upper));
    if (lower > -kInfinity && upper < kInfinity && lower != upper) {
      ranges += fmt::format(" RANGE R{} {}\n", row, mps_text(decimal_sum(upper, -lower)));
    }
    for (const auto& [column, coefficient] : entries) {
      by_column[column].emplace_back(row, coefficient);
    }
  }
  file.print("COLUMNS\n");
  for (size_t column = 0; column < names.size(); ++column) {
    const bool integer = program.is_integer[column] != 0;
    if (integer && (column == 0 || program.is_integer[column - 1] == 0)) {
      file.print(" MARKER 'MARKER' 'INTORG'\n");
    }
    file.print(" {} COST {}\n", names[column], mps_text(sign * program.costs[column]));
    for (const auto& [row, coefficient] : by_column[column]) {
      file.print(" {} R{} {}\n", names[column], row, mps_text(coefficient));
    }
    if (integer && (column + 1 == names.size() || program.is_integer[column + 1] == 0)) {
      file.print(" MARKER 'MARKER' 'INTEND'\n");
    }
  }
  file.print("RHS\n{}{}{}BOUNDS\n", sides, ranges.empty() ? "" : "RANGES\n", ranges);
  for (uint32_t column = 0; column < names.size(); ++column) {
    write_bounds(program, column, names[column], file);
  }
  file.print("ENDATA\n");
}

}  // namespace myrmex::core
