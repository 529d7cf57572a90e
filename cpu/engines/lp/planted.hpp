// For audits: whether a step has kept a program's planted solution. See Problem::plant.
#pragma once

#include "lowering/linear_program.hpp"
#include "support/assert.hpp"

namespace myrmex::core::planted {

/// Only then may the others be asked. It is never so in a build without assertions.
inline bool is_in(const LinearProgram& program) { return kChecked && !program.planted.empty(); }

bool is_inside(const LinearProgram& program, const Box& box);
/// It is inside but for its slack, which is all that a step can promise.
bool is_kept(const LinearProgram& program, const Box& box);
bool meets(const LinearProgram& program, const LinearRow& row);
/// Its true cost is between these.
double least_cost(const LinearProgram& program);
double most_cost(const LinearProgram& program);

/// It lies in the box, and a search with this cutoff must still be able to find it.
inline bool is_wanted(const LinearProgram& program, const Box& box, Real cutoff) {
  return is_in(program) && most_cost(program) < PruneLevels(program, cutoff).proof &&
         is_inside(program, box);
}

}  // namespace myrmex::core::planted
