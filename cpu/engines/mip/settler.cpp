#include "engines/mip/settler.hpp"

#include <algorithm>
#include <cmath>

#include "engines/lp/exact_simplex.hpp"

namespace myrmex::core {
namespace {

constexpr uint64_t kMillion = 1'000'000;

/// The fewest columns that must keep their values, if the objective is to fall by less than `room`.
std::vector<uint32_t> reasons_of(const ExactSimplex& simplex, const LinearProgram& program,
                                 Rational room) {
  std::vector<std::pair<Rational, uint32_t>> falls;
  for (uint32_t column = 0; column < program.columns(); ++column) {
    if (program.is_integer[column] != 0) {
      falls.emplace_back(simplex.slope(column) * (simplex.value(column) == 0 ? -1 : 1), column);
    }
  }
  std::sort(falls.begin(), falls.end());
  std::vector<uint32_t> reasons;
  for (const auto& [fall, column] : falls) {
    if (sgn(fall) > 0 && sgn(room -= fall) <= 0) {
      reasons.push_back(column);
    }
  }
  return reasons;
}

bool is_zero_one_point(const Box& box, const LinearProgram& program) {
  for (uint32_t column = 0; column < program.columns(); ++column) {
    if (program.is_integer[column] != 0 &&
        (!box.is_fixed(column) || program.box.lower[column] < 0 || program.box.upper[column] > 1)) {
      return false;
    }
  }
  return true;
}

}  // namespace

Option Settler::option() {
  constexpr int64_t kUsualMillions = 200;  // About half a minute.
  return Option::integer("exact_work", 0, 1e9,
                         "Millions of operations for one LP in rational numbers, where floating "
                         "point cannot prove its result")
      .by_default(kUsualMillions);
}

Settler::Settler(const LinearProgram& program, const Settings& settings, Rules rules,
                 const Stop& stop)
    : program_(program),
      budget_(settings.integer<uint64_t>("exact_work") * kMillion),
      rules_(std::move(rules)),
      stop_(stop),
      size_(program.columns() + program.rows.size()) {
  for (const LinearRow& row : program.rows) {
    size_ += row.entries.size();
  }
}

Settler::~Settler() = default;

Routine Settler::settle(Box box, bool is_last_resort, uint64_t steps, Settlement& settlement) {
  constexpr uint64_t kFirstWork = 200'000;
  constexpr uint64_t kWorkPerStep = 30;
  constexpr uint64_t kSizePerWork = 20;  // So that it earns about a quarter of a step's time.
  constexpr uint64_t kWorkPerSize = 50;  // A guess at a solve.
  const uint64_t earned = kFirstWork + steps * (kWorkPerStep + size_ / kSizePerWork);
  const uint64_t left = earned - std::min(earned, simplex_ ? simplex_->work() : 0);
  if (budget_ == 0 || (!is_last_resort && left < kWorkPerSize * size_)) {
    co_return;
  }
  if (!simplex_) {
    simplex_ = std::make_unique<ExactSimplex>(rules_.lower(), stop_);
  }
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    if (program_.is_integer[column] != 0) {
      simplex_->set_bounds(column, box.lower[column], box.upper[column]);
    }
  }
  ++solves_;
  co_await simplex_->solve(is_last_resort ? budget_ : std::min(left, budget_));
  if (simplex_->outcome() != ExactSimplex::Outcome::unfinished) {
    conclude(box, settlement);
  }
}

void Settler::conclude(const Box& box, Settlement& settlement) {
  using Outcome = ExactSimplex::Outcome;
  const Outcome outcome = simplex_->outcome();
  // By how much the objective passes what a better solution could have.
  const auto room = [&]() -> Rational {
    const Real cutoff = rules_.cutoff();
    if (outcome != Outcome::optimal || cutoff == kInfinity) {
      return outcome == Outcome::infeasible ? simplex_->objective() : Rational(-1);
    }
    return simplex_->objective() - rational_of(cutoff) + rational_of(least_gain(program_, cutoff));
  };
  if (outcome == Outcome::unbounded) {
    rules_.on_unbounded();
  } else {
    settlement.bound =
        outcome == Outcome::optimal ? double_below(simplex_->objective()) : kLpInfinity;
  }
  settlement.is_closed = sgn(room()) >= 0;
  if (!settlement.is_closed) {
    find_fractional(box, settlement);
  }
  if (!settlement.is_closed && !settlement.column) {
    std::vector<double> point;
    bool is_whole_point = true;
    for (uint32_t column = 0; column < program_.columns(); ++column) {
      point.push_back(static_cast<double>(real_of(simplex_->value(column))));
      if (!std::isfinite(point.back())) {
        return;
      }
      is_whole_point &=
          program_.is_integer[column] == 0 || (abs(simplex_->value(column)) <= kLargestWhole &&
                                               simplex_->value(column) == point.back());
    }
    // Then the box's optimum is known, as nearly as doubles can hold it.
    settlement.is_closed =
        rules_.submit(point) < kInfinity && is_whole_point && outcome == Outcome::optimal;
  }
  if (settlement.is_closed && is_zero_one_point(box, program_)) {
    settlement.reasons = reasons_of(*simplex_, program_, room());
  }
}

/// Takes the narrowest, since splitting a wide range may go on for long.
void Settler::find_fractional(const Box& box, Settlement& settlement) const {
  const auto width = [&](uint32_t column) { return box.upper[column] - box.lower[column]; };
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    const Rational& value = simplex_->value(column);
    if (program_.is_integer[column] != 0 && value.get_den() != 1 &&
        abs(value) < kLargestWhole / 2 &&
        (!settlement.column || width(column) < width(*settlement.column))) {
      settlement.column = column;
      settlement.value = floor_of(value).get_d() + 0.5;
    }
  }
}

}  // namespace myrmex::core
