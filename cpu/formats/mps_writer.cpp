#include <set>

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
                        return name.empty() || name.find_first_of(" \t\n*$'") != std::string::npos;
                      });
  return usable ? names : numbered;
}

void write_bounds(Real lower, Real upper, const std::string& name, OutputFile& file) {
  if (lower == -kInfinity) {
    file.print(" MI BOUND {}\n", name);
  } else if (lower != 0) {
    file.print(" LO BOUND {} {}\n", name, exact_text(lower));
  }
  if (upper < kInfinity) {
    file.print(" UP BOUND {} {}\n", name, exact_text(upper));
  }
}

}  // namespace

void write_mps(const Model& model, OutputFile& file) {
  require_plain_sum(model, "mps");
  const auto [program, map] = program_to_write(model, flatten(model), {});
  const std::vector<std::string> names = column_names(model, map, program.columns());
  const int sign = model.objective && model.objective->maximise ? -1 : 1;
  file.print("NAME myrmex FREE\n{}ROWS\n N COST\n", sign < 0 ? "OBJSENSE\n    MAX\n" : "");
  std::vector<std::vector<std::pair<size_t, Real>>> by_column(program.columns());
  std::string sides = program.constant != 0
                          ? fmt::format(" RHS COST {}\n", exact_text(-sign * program.constant))
                          : "";
  std::string ranges;
  for (size_t row = 0; row < program.rows.size(); ++row) {
    const auto& [entries, lower, upper, doubt] = program.rows[row];
    file.print(" {} R{}\n", lower == upper ? 'E' : lower > -kInfinity ? 'G' : 'L', row);
    sides += fmt::format(" RHS R{} {}\n", row, exact_text(lower > -kInfinity ? lower : upper));
    if (lower > -kInfinity && upper < kInfinity && lower != upper) {
      ranges += fmt::format(" RANGE R{} {}\n", row, exact_text(upper - lower));
    }
    for (const auto& [column, coefficient] : entries) {
      by_column[column].emplace_back(row, coefficient);
    }
  }
  file.print("COLUMNS\n");
  for (size_t column = 0; column < names.size(); ++column) {
    const bool integer = program.is_integer[column] != 0;
    if (integer && column == 0) {
      file.print(" MARKER 'MARKER' 'INTORG'\n");
    }
    file.print(" {} COST {}\n", names[column], exact_text(sign * program.costs[column]));
    for (const auto& [row, coefficient] : by_column[column]) {
      file.print(" {} R{} {}\n", names[column], row, exact_text(coefficient));
    }
    if (column + 1 == map.first_continuous) {
      file.print(" MARKER 'MARKER' 'INTEND'\n");
    }
  }
  file.print("RHS\n{}{}{}BOUNDS\n", sides, ranges.empty() ? "" : "RANGES\n", ranges);
  for (size_t column = 0; column < names.size(); ++column) {
    write_bounds(program.box.lower[column], program.box.upper[column], names[column], file);
  }
  file.print("ENDATA\n");
}

}  // namespace myrmex::core
