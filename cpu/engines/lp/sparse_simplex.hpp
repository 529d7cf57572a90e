// The one place that knows Clp.
#pragma once

#include "engines/lp/simplex.hpp"
#include "support/stop.hpp"

class ClpSimplex;

namespace myrmex::core {

/// Clp's dual simplex method, for programs of any size. It copies the box, the costs and the rows.
/// One thread at a time may use it.
class SparseSimplex final : public Simplex {
 public:
  /// `stop` ends a solve by the exception Interrupted.
  SparseSimplex(const Box& box, std::span<const double> costs, const Stop& stop);
  ~SparseSimplex() override;

  void add_rows(std::span<const LinearRow* const> rows) override;
  void remove_rows(std::span<const int> rows) override;
  void set_box(const Box& box) override;
  void set_row_bounds(uint32_t row, double lower, double upper);
  /// Slower, but its last basis is more often optimal in exact arithmetic too.
  void tighten_tolerances();

  Outcome solve(int iterations, double limit) override;
  /// Also switches the scaling on or off.
  void start_afresh() override;

  [[nodiscard]] double cost() const override;
  [[nodiscard]] std::span<const double> values() const override;
  [[nodiscard]] std::span<const double> reduced_costs() const override;
  [[nodiscard]] std::vector<double> multipliers() const override;
  [[nodiscard]] bool is_basic_row(uint32_t row) const override;
  [[nodiscard]] bool is_basic_column(uint32_t column) const;

  [[nodiscard]] Basis basis() const override;
  void set_basis(const Basis& basis) override;

 private:
  std::unique_ptr<ClpSimplex> clp_;
  Stop stop_;
  Box box_;
  bool factorised_ = false;
};

}  // namespace myrmex::core
