// A model as a mixed-integer linear program, for the LP solvers and for the writers of linear
// formats.
#pragma once

#include "lowering/linear_program.hpp"
#include "lowering/problem.hpp"

namespace myrmex::core {

/// How a finite-domain variable appears in the columns from `first` on.
struct VariableColumns {
  enum class Kind {
    flag,     ///< One 0-1 column, which is the position of its value.
    integer,  ///< One column, which is its value.
    digits,   ///< The binary digits of its position, the lowest first.
    one_hot,  ///< A 0-1 column for each value.
  };

  Kind kind;
  uint32_t first;
  uint32_t count;
};

/// The integer columns come first, then the model's continuous variables, then soft costs.
struct ColumnMap {
  /// Of the flat form's variables, and then of the integers that have no Domain.
  std::vector<VariableColumns> encodings;
  uint32_t first_continuous = 0;
  /// The column of each of the model's `continuous`.
  std::vector<uint32_t> real_columns = {};
};

struct LoweredProgram {
  ExactProgram program;
  ColumnMap map;
};

struct ProgramStyle {
  bool zero_one = false;  ///< General integers become binary digits.
  bool clausal = false;   ///< Each forbidden pair gets a row of its own, instead of a shared one.
};

/// About the number of entries that the program would have.
size_t program_size(const FlatModel& flat);

/// The program has the model's solutions, and for each the same least cost. The model's `ceiling`
/// is left to the caller. Throws InputError if it would be too large.
LoweredProgram lower_to_program(const FlatModel& flat, ProgramStyle style = {},
                                const Stop& stop = {});

/// The same with what solvers want besides: the granularity, rounded sides and a planted solution.
LoweredProgram program_to_solve(const Problem& problem, ProgramStyle style, const Stop& stop);

/// The values of the encodings' columns, and if the solution has its reals, of their columns too.
std::vector<double> encode(const FlatModel& flat, const ColumnMap& map, const Solution& solution);

/// Rounds to the nearest assignment of the model's own variables, which need not be a solution.
Solution decode(const FlatModel& flat, const ColumnMap& map, std::span<const double> columns);

}  // namespace myrmex::core
