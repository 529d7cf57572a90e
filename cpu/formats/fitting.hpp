// What the writers check before they say that a model fits their format.
#pragma once

#include <algorithm>

#include "lowering/program.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

/// Throws InputError unless the objective, if there is one, is a sum.
inline void require_plain_sum(const Model& model, const std::string& format) {
  if (model.objective && model.objective->kind != Objective::Kind::sum) {
    throw InputError("the " + format + " format cannot hold an objective that is no sum");
  }
}

/// The model as a program, with its `top` as a row if that can bind.
inline Program program_to_write(const Model& model, const FlatModel& flat, ProgramStyle style) {
  Program program = lower_to_program(flat, style);
  Real most = 0;
  for (const Table& table : model.tables) {
    most += table.relation->highest_soft_cost();
  }
  if (model.objective && most >= model.objective->top) {
    Program::Constraint below_top{{}, -kInfinity, flat.ceiling - 1 - program.constant};
    for (uint32_t column = 0; column < program.columns.size(); ++column) {
      if (program.columns[column].cost != 0) {
        below_top.entries.push_back({column, program.columns[column].cost});
      }
    }
    program.constraints.push_back(std::move(below_top));
  }
  return program;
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
