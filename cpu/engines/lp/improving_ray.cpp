#include "engines/lp/improving_ray.hpp"

#include <algorithm>

#include "engines/lp/exact_simplex.hpp"
#include "engines/lp/relaxation.hpp"

namespace myrmex::core {
namespace {

/// The directions in which one can go on without end, up to a length of 1.
ExactProgram cone_of(const ExactProgram& program) {
  ExactProgram cone = program;
  cone.constant = 0;
  for (uint32_t column = 0; column < cone.columns(); ++column) {
    cone.box.lower[column] = std::isinf(cone.box.lower[column]) ? -1 : 0;
    cone.box.upper[column] = std::isinf(cone.box.upper[column]) ? 1 : 0;
  }
  for (ExactRow& row : cone.rows) {
    std::erase_if(row.entries,
                  [&](const ExactEntry& entry) { return cone.box.is_fixed(entry.column); });
    row.lower = std::isinf(row.lower) ? row.lower : 0;
    row.upper = std::isinf(row.upper) ? row.upper : 0;
    row.doubt = 0;
  }
  std::erase_if(cone.rows, [](const ExactRow& row) { return row.entries.empty(); });
  return cone;
}

bool seems_to_fall(const LinearProgram& cone, const Stop& stop) {
  constexpr double kNoise = 1e-9;  // A ray that is missed here comes to light in the search.
  Relaxation relaxation(cone, stop);
  for (Routine solving = relaxation.solve(cone.box); solving.step();) {
  }
  return relaxation.cost() < -kNoise;
}

}  // namespace

bool has_improving_ray(const ExactProgram& program, const Stop& stop) {
  constexpr size_t kSmall = 16;  // In rows. Beyond it, floating point has to give a hint first.
  constexpr uint64_t kWork = 10'000'000;  // A second or two. All LP solvers wait for it.
  bool possible = false;
  for (uint32_t column = 0; column < program.columns(); ++column) {
    const Real cost = program.costs[column];
    possible |= cost != 0 && std::isinf((cost > 0 ? program.box.lower : program.box.upper)[column]);
  }
  if (!possible) {
    return false;
  }
  const ExactProgram cone = cone_of(program);
  // ExactSimplex widens a row with a rounded coefficient, which would open the cone.
  const bool is_held = std::all_of(cone.rows.begin(), cone.rows.end(), [](const ExactRow& row) {
    return std::all_of(row.entries.begin(), row.entries.end(),
                       [](const ExactEntry& entry) { return lost_digits(entry.coefficient) == 0; });
  });
  if (!is_held || (cone.rows.size() > kSmall && !seems_to_fall(to_doubles(cone), stop))) {
    return false;
  }
  ExactSimplex simplex(cone, stop);
  for (Routine solving = simplex.solve(kWork); solving.step();) {
  }
  return simplex.outcome() == ExactSimplex::Outcome::optimal && sgn(simplex.objective()) < 0;
}

}  // namespace myrmex::core
