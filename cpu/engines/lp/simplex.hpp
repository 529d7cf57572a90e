#pragma once

#include "lowering/linear_program.hpp"

namespace myrmex::core {

/// The dual simplex method, with its basis kept from one solve to the next. It starts without rows.
/// Nothing that it says is a proof: see duality.hpp.
class Simplex {
 public:
  enum class Outcome { optimal, infeasible, over_limit, unfinished, failed };
  using Basis = std::vector<unsigned char>;

  virtual ~Simplex() = default;

  /// The rows must outlive it.
  virtual void add_rows(std::span<const LinearRow* const> rows) = 0;
  /// Takes basic rows, in ascending order.
  virtual void remove_rows(std::span<const int> rows) = 0;
  virtual void set_box(const Box& box) = 0;

  /// Gives up after so many iterations, or once the cost is sure to pass `limit`.
  virtual Outcome solve(int iterations, double limit) = 0;
  /// Forgets the basis, which is the way out of most numerical trouble.
  virtual void start_afresh() = 0;

  [[nodiscard]] virtual double cost() const = 0;
  [[nodiscard]] virtual std::span<const double> values() const = 0;
  [[nodiscard]] virtual std::span<const double> reduced_costs() const = 0;
  /// After `optimal`, the duals. After `infeasible`, a dual ray, or zeros if there is none. Both
  /// have the signs of PricedObjective::add.
  [[nodiscard]] virtual std::vector<double> multipliers() const = 0;
  [[nodiscard]] virtual bool is_basic_row(uint32_t row) const = 0;

  /// Empty where going back to a basis would save nothing.
  [[nodiscard]] virtual Basis basis() const { return {}; }
  /// Rows that were added since are basic.
  virtual void set_basis(const Basis& /*basis*/) {}
};

}  // namespace myrmex::core
