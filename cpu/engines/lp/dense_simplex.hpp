#pragma once

#include "engines/lp/simplex.hpp"
#include "engines/lp/tableau.hpp"

namespace myrmex::core {

/// The dual simplex method on an explicit tableau, with Devex pricing and a bound-flipping ratio
/// test. A node of a small tree takes a few pivots, and for so few Clp spends most of its time on
/// getting ready. Memory is rows times columns. Rounding errors build up in the tableau, so now
/// and then it checks its values against the rows, and starts afresh if they have drifted.
class DenseSimplex final : public Simplex {
 public:
  /// It has no first phase, so every column must have the bound that its cost leans on.
  static bool can_start(const Box& box, std::span<const double> costs);

  /// Later boxes must lie within this one. `costs` must outlive it.
  DenseSimplex(const Box& box, std::span<const double> costs);

  void add_rows(std::span<const LinearRow* const> rows) override;
  void remove_rows(std::span<const int> rows) override;
  void set_box(const Box& box) override;

  Outcome solve(int iterations, double limit) override;
  void start_afresh() override;

  [[nodiscard]] double cost() const override { return cost_; }
  [[nodiscard]] std::span<const double> values() const override { return values_; }
  [[nodiscard]] std::span<const double> reduced_costs() const override { return reduced_costs_; }
  [[nodiscard]] std::vector<double> multipliers() const override;
  [[nodiscard]] bool is_basic_row(uint32_t row) const override {
    return variables_[columns() + row].is_basic;
  }

 private:
  /// A column, or after those a row's sum. Inside, each is measured in its own `unit`.
  struct Variable {
    double unit;
    bool is_basic = false;
    uint32_t place = 0;  ///< Its row or column of the tableau.
  };

  /// What stands in a row or a column of the tableau.
  struct Place {
    uint32_t variable;
    double lower;
    double upper;
    double value = 0;
    double weight = 1;     ///< Of a row, for Devex.
    double direction = 0;  ///< In which a column can leave its bound: 1, -1, or 0 if it is fixed.
  };

  /// A column that could enter, with its reduced cost and the size of its pivot.
  struct Entrant {
    uint32_t column;
    double price;
    double pivot;
  };

  /// The tableau's first row is the cost, so its cells are the reduced costs.
  static constexpr uint32_t kCostRow = 0;
  /// The second is a made-up cost that settles ties, without which it would go round in circles.
  static constexpr uint32_t kTieRow = 1;
  static constexpr uint32_t kFirstRow = 2;

  [[nodiscard]] uint32_t columns() const { return static_cast<uint32_t>(costs_.size()); }
  void express_row(uint32_t row);
  [[nodiscard]] bool rest_on_bound(uint32_t column);
  void shift(std::span<const Tableau::Cell> column, double distance);
  [[nodiscard]] uint32_t choose_leaving() const;
  std::span<Entrant> decisive_group(std::span<Entrant> entrants, double tolerance,
                                    double& shortfall) const;
  std::optional<uint32_t> choose_entering(uint32_t row, double shortfall);
  void exchange(uint32_t row, uint32_t column, double bound);
  void read_solution();
  [[nodiscard]] bool is_accurate() const;
  void audit_basis() const;

  std::span<const double> costs_;
  Box box_;
  double dual_tolerance_ = 0;
  std::vector<const LinearRow*> rows_;
  std::vector<Variable> variables_;
  Tableau tableau_;
  std::vector<Place> basic_;
  std::vector<Place> resting_;
  std::vector<Entrant> entrants_;
  uint32_t hopeless_row_ = kCostRow;  ///< That which has shown that there is no feasible point.
  uint64_t unchecked_pivots_ = 0;
  uint64_t pivots_in_solve_ = 0;
  double cost_ = 0;
  std::vector<double> values_;
  std::vector<double> reduced_costs_;
};

}  // namespace myrmex::core
