#pragma once

#include "engines/lp/exact_factors.hpp"
#include "engines/lp/sparse_simplex.hpp"
#include "search/routine.hpp"

namespace myrmex::core {

/// The primal simplex method in rational numbers, on the decimals that a program stands for. What
/// it says is a proof. It is far slower than floating point, so on all but the smallest programs
/// it starts from Clp's basis, and then seldom needs more than a few pivots.
class ExactSimplex {
 public:
  enum class Outcome { optimal, infeasible, unbounded, unfinished };

  ExactSimplex(const ExactProgram& program, const Stop& stop);

  /// For the solves from now on. The bounds must be whole or infinite.
  void set_bounds(uint32_t column, double lower, double upper);
  /// Yields after each pivot. It gives up after `work`, in the units of WorkMeter.
  Routine solve(uint64_t work);

  [[nodiscard]] Outcome outcome() const { return outcome_; }
  [[nodiscard]] uint64_t work() const { return meter_.work(); }
  [[nodiscard]] const Rational& value(uint32_t column) const { return variables_[column].value; }
  /// After `optimal`, the cost. After `infeasible`, a positive amount that a solution would bring
  /// to 0 or below. If the bounds of fixed columns move, it changes by at least their `slope`s.
  [[nodiscard]] const Rational& objective() const { return objective_; }
  [[nodiscard]] const Rational& slope(uint32_t column) const { return variables_[column].slope; }

 private:
  /// A column, or after those a row's sum.
  struct Variable {
    std::optional<Rational> lower;
    std::optional<Rational> upper;
    Rational cost = {};
    RationalVector entries = {};
    Rational value = {};
    Rational slope = {};
    bool is_basic = false;

    /// -1 if it is below its bounds, 1 if it is above, and otherwise 0.
    [[nodiscard]] int side() const {
      return lower && value < *lower ? -1 : upper && value > *upper ? 1 : 0;
    }
    void rest_near(double wanted);
  };

  Routine take_basis_from_clp();
  void factorise();
  void solve_for_basic_values();
  bool price();
  [[nodiscard]] std::optional<uint32_t> choose_entering() const;
  bool move(uint32_t entering);
  void conclude(bool is_feasible);

  Stop stop_;
  WorkMeter meter_;
  Rational constant_;
  std::vector<Variable> variables_;
  std::vector<uint32_t> basis_;
  std::optional<ExactFactors> factors_;
  LinearProgram rounded_;
  std::optional<SparseSimplex> clp_;
  uint32_t stalled_pivots_ = 0;
  Outcome outcome_ = Outcome::unfinished;
  Rational objective_;
};

}  // namespace myrmex::core
