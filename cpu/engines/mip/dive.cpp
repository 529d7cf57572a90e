#include "engines/mip/dive.hpp"

#include <algorithm>

#include "engines/mip/presolve.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

struct Rounding {
  double distance;
  uint32_t column;
  double up;

  bool operator<(const Rounding& other) const {
    return std::pair(distance, column) < std::pair(other.distance, other.column);
  }
};

/// The shortest first.
std::vector<Rounding> roundings_at(const LinearProgram& program, std::span<const double> point) {
  std::vector<Rounding> roundings;
  for (uint32_t column = 0; column < program.columns(); ++column) {
    if (program.is_integer[column] != 0 && is_fractional(point[column])) {
      roundings.push_back(
          {std::ceil(point[column]) - point[column], column, std::ceil(point[column])});
    }
  }
  std::sort(roundings.begin(), roundings.end());
  return roundings;
}

}  // namespace

Routine dive(const LinearProgram& program, Relaxation& relaxation, BoundPropagator& propagator,
             Box box, std::function<void(std::span<const double>)> submit) {
  constexpr int kMostSolves = 300;  // Then the tree search gets its turn.
  // It rounds at most one in so many at once. Larger batches take fewer solves, but fail more
  // often.
  constexpr size_t kBatchDivisor = 6;
  constexpr size_t kShrinkage = 3;  // Of a batch that has failed: more than a success regains.
  std::vector<Rounding> roundings = roundings_at(program, relaxation.values());
  // After a failure it rounds fewer. At 0 it rounds the nearest one down.
  size_t batch = roundings.size() / kBatchDivisor + 1;
  for (int solves = 0; !roundings.empty() && solves < kMostSolves; ++solves) {
    MYRMEX_ASSERT(batch <= roundings.size());
    Box narrower = box;
    std::vector<uint32_t> columns;
    for (const auto& [distance, column, up] :
         std::span(roundings).first(std::max<size_t>(batch, 1))) {
      batch > 0 ? narrower.lower[column] = std::min(up, box.upper[column])
                : narrower.upper[column] = std::max(up - 1, box.lower[column]);
      columns.push_back(column);
    }
    const bool may_hold = propagator.propagate_from(columns, narrower);
    if (may_hold) {
      co_await relaxation.solve(narrower);
    }
    if (may_hold && relaxation.outcome() == Relaxation::Outcome::optimal) {
      box = std::move(narrower);
      roundings = roundings_at(program, relaxation.values());
      batch = std::min(2 * batch, roundings.size() / kBatchDivisor) + 1;
    } else if (batch == 0) {
      co_return;
    } else {
      batch = batch > 1 ? (batch + kShrinkage - 1) / kShrinkage : 0;
    }
  }
  if (roundings.empty()) {
    submit(relaxation.values());
  }
}

Routine solve_rest(const LinearProgram& program, Box box, BoundPropagator& propagator, Stop stop,
                   std::function<void(std::span<const double>)> submit) {
  const auto rest = presolve(program, std::move(box), propagator);
  if (!rest) {
    co_return;
  }
  Relaxation relaxation(rest->program, stop);
  co_await relaxation.solve(rest->program.box);
  if (relaxation.outcome() != Relaxation::Outcome::optimal) {
    co_return;
  }
  const auto submit_whole = [&](std::span<const double> point) { submit(rest->expand(point)); };
  if (roundings_at(rest->program, relaxation.values()).empty()) {
    submit_whole(relaxation.values());
  } else {
    BoundPropagator own(rest->program);
    co_await dive(rest->program, relaxation, own, rest->program.box, submit_whole);
  }
}

}  // namespace myrmex::core
