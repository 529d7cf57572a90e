// What the writers check before they say that a model fits their format.
#pragma once

#include <algorithm>

#include "lowering/program_lowering.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

/// Throws InputError unless the objective, if there is one, is a sum.
inline void require_plain_sum(const Model& model, const std::string& format) {
  if (model.objective && model.objective->kind != Objective::Kind::sum) {
    throw InputError("the " + format + " format cannot hold an objective that is no sum");
  }
}

/// The costs that are not 0.
inline std::vector<ExactEntry> cost_entries(const ExactProgram& program) {
  std::vector<ExactEntry> entries;
  for (uint32_t column = 0; column < program.columns(); ++column) {
    if (program.costs[column] != 0) {
      entries.push_back({column, program.costs[column]});
    }
  }
  return entries;
}

/// The model as a program, with its `top` as a row if that can bind.
inline LoweredProgram program_to_write(const Model& model, const FlatModel& flat,
                                       ProgramStyle style) {
  LoweredProgram lowered = lower_to_program(flat, style);
  ExactProgram& program = lowered.program;
  Real most = 0;
  for (const Table& table : model.tables) {
    most += table.relation->highest_soft_cost();
  }
  if (model.objective && most >= model.objective->top) {
    program.rows.push_back(
        {cost_entries(program), -kInfinity, flat.ceiling - 1 - program.constant});
  }
  return lowered;
}

/// Throws InputError unless all is discrete and every row has whole coefficients.
inline void require_whole(const FlatModel& flat, const std::string& format) {
  if (!flat.continuous.empty()) {
    throw InputError("the " + format + " format cannot hold continuous variables");
  }
  if (!std::all_of(flat.rows.begin(), flat.rows.end(),
                   [](const FlatRow& row) { return row.whole; })) {
    throw InputError("the " + format +
                     " format cannot hold coefficients with more than five decimals");
  }
}

/// The same for the objective, which cannot be scaled without changing its value.
inline void require_whole_costs(const FlatModel& flat, const std::string& format) {
  if (flat.cost_scale != 1 || (flat.constant < kInfinity && !is_whole(flat.constant))) {
    throw InputError("the " + format + " format cannot hold an objective with fractions");
  }
}

}  // namespace myrmex::core
