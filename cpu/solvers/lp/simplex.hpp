// The one place that knows Clp.
#pragma once

#include "solvers/lp/linear_program.hpp"
#include "support/stop.hpp"

class ClpSimplex;

namespace myrmex::core {

/// The dual simplex method, with its basis kept from one solve to the next. Nothing that it says
/// is a proof: see duality.hpp.
class Simplex {
 public:
  enum class Outcome { optimal, infeasible, over_limit, unfinished, failed };
  using Basis = std::vector<unsigned char>;

  /// Starts without rows. `stop` ends a solve by the exception Interrupted.
  Simplex(const Box& box, std::span<const double> costs, const Stop& stop);
  ~Simplex();

  void add_rows(std::span<const LinearRow* const> rows);
  void remove_rows(std::span<const int> rows);
  void set_box(const Box& box);
  void set_row_bounds(uint32_t row, double lower, double upper);

  /// Gives up after so many iterations, or once the cost is sure to pass `limit`.
  Outcome solve(int iterations, double limit = kEndless);
  /// Forgets the basis and the scaling, which is the way out of most numerical trouble.
  void start_afresh();

  [[nodiscard]] double cost() const;
  [[nodiscard]] std::span<const double> values() const;
  [[nodiscard]] std::span<const double> reduced_costs() const;
  /// After `optimal`, the duals. After `infeasible`, a dual ray, or zeros if Clp has none. Both
  /// have the signs of PricedObjective::add.
  [[nodiscard]] std::vector<double> multipliers() const;
  [[nodiscard]] bool is_basic_row(uint32_t row) const;
  [[nodiscard]] uint64_t iterations() const { return iterations_; }

  [[nodiscard]] Basis basis() const;
  /// Rows that were added since are basic.
  void set_basis(const Basis& basis);

 private:
  std::unique_ptr<ClpSimplex> clp_;
  Stop stop_;
  Box box_;
  bool factorised_ = false;
  uint64_t iterations_ = 0;
};

}  // namespace myrmex::core
