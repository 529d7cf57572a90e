#include "engines/lp/sparse_simplex.hpp"

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>

#include <algorithm>
#include <cmath>

#include "lowering/lp_tolerances.hpp"

namespace myrmex::core {
namespace {

/// With larger limits Clp may abort.
constexpr double kLargestForClp = 1e14;

/// An upper limit, or negated a lower one. To drop one that is far out only relaxes the LP.
double for_clp(double upper) { return upper >= kLargestForClp ? COIN_DBL_MAX : upper; }

bool demands_too_much(const double* lower, const double* upper, int count) {
  return std::any_of(lower, lower + count, [](double limit) { return limit >= kLargestForClp; }) ||
         std::any_of(upper, upper + count, [](double limit) { return limit <= -kLargestForClp; });
}

/// Where the cost seems to go backwards, Clp marks the variable that left last. Before the first
/// pivot there is none, and it writes outside its arrays. With this option it gives up instead.
constexpr unsigned kGiveUpIfBackwards = 1U << 20U;

/// Clp's own time limit knows nothing of signals, nor of another solver's success.
class StopHandler final : public ClpEventHandler {
 public:
  explicit StopHandler(const Stop& stop) : stop_(stop) {}

  int event(Event which) override {
    constexpr int kGoOn = -1;
    if (which == endOfFactorization) {
      model_->setSpecialOptions(model_->specialOptions() & ~kGiveUpIfBackwards);
    }
    return (which == endOfIteration || which == endOfFactorization) && stop_.requested() ? 0
                                                                                         : kGoOn;
  }
  [[nodiscard]] ClpEventHandler* clone() const override { return new StopHandler(*this); }

 private:
  Stop stop_;
};

}  // namespace

SparseSimplex::SparseSimplex(const Box& box, std::span<const double> costs, const Stop& stop)
    : clp_(std::make_unique<ClpSimplex>()), stop_(stop), box_(box) {
  Box finite = box;
  std::transform(box.lower.begin(), box.lower.end(), finite.lower.begin(),
                 [](double lower) { return -for_clp(-lower); });
  std::transform(box.upper.begin(), box.upper.end(), finite.upper.begin(), for_clp);
  const std::vector<CoinBigIndex> no_entries(costs.size() + 1);
  clp_->setLogLevel(0);
  clp_->loadProblem(static_cast<int>(costs.size()), 0, no_entries.data(), nullptr, nullptr,
                    finite.lower.data(), finite.upper.data(), costs.data(), nullptr, nullptr);
  // Clp treats a problem without entries apart, and gives no ray for it. This row rules that out.
  const int spare = clp_->numberColumns();
  const double one = 1;
  clp_->addColumn(0, nullptr, nullptr, 0, 1, 0);
  clp_->addRow(1, &spare, &one, 0, 1);
  const StopHandler handler(stop);
  clp_->passInEventHandler(&handler);
  constexpr unsigned kAlwaysMakeRays = 32;
  clp_->setSpecialOptions(clp_->specialOptions() | kAlwaysMakeRays);
  constexpr int kAlwaysPerturb = 50;  // Relaxations of 0-1 programs are very degenerate.
  clp_->setPerturbation(kAlwaysPerturb);
}

SparseSimplex::~SparseSimplex() = default;

void SparseSimplex::add_rows(std::span<const LinearRow* const> rows) {
  std::vector<CoinBigIndex> starts = {0};
  std::vector<int> columns;
  std::vector<double> coefficients;
  std::vector<double> lower;
  std::vector<double> upper;
  for (const LinearRow* row : rows) {
    for (const auto& [column, coefficient] : row->entries) {
      columns.push_back(static_cast<int>(column));
      coefficients.push_back(coefficient);
    }
    starts.push_back(static_cast<CoinBigIndex>(columns.size()));
    lower.push_back(-for_clp(-row->lower));
    upper.push_back(for_clp(row->upper));
  }
  const int first = clp_->numberRows();
  clp_->addRows(static_cast<int>(rows.size()), lower.data(), upper.data(), starts.data(),
                columns.data(), coefficients.data());
  for (int row = first; clp_->statusExists() && row < clp_->numberRows(); ++row) {
    clp_->setRowStatus(row, ClpSimplex::basic);
  }
  factorised_ = false;
}

void SparseSimplex::remove_rows(std::span<const int> rows) {
  std::vector<int> shifted(rows.begin(), rows.end());
  std::for_each(shifted.begin(), shifted.end(), [](int& row) { ++row; });
  clp_->deleteRows(static_cast<int>(shifted.size()), shifted.data());
  factorised_ = false;
}

void SparseSimplex::set_box(const Box& box) {
  for (size_t column = 0; column < box.lower.size(); ++column) {
    if (box.lower[column] != box_.lower[column] || box.upper[column] != box_.upper[column]) {
      box_.lower[column] = box.lower[column];
      box_.upper[column] = box.upper[column];
      clp_->setColumnBounds(static_cast<int>(column), -for_clp(-box.lower[column]),
                            for_clp(box.upper[column]));
    }
  }
}

void SparseSimplex::set_row_bounds(uint32_t row, double lower, double upper) {
  clp_->setRowBounds(static_cast<int>(row + 1), -for_clp(-lower), for_clp(upper));
}

void SparseSimplex::tighten_tolerances() {
  constexpr double kTight = 1e-9;
  clp_->setPrimalTolerance(kTight);
  clp_->setDualTolerance(kTight);
}

Simplex::Outcome SparseSimplex::solve(int iterations, double limit) {
  stop_.throw_if_requested();
  if (demands_too_much(clp_->columnLower(), clp_->columnUpper(), clp_->numberColumns()) ||
      demands_too_much(clp_->rowLower(), clp_->rowUpper(), clp_->numberRows())) {
    clp_->setProblemStatus(-1);
    return Outcome::failed;
  }
  clp_->setMaximumIterations(iterations);
  clp_->setDualObjectiveLimit(std::min(limit, COIN_DBL_MAX));
  // Keeping the work areas and the factorisation halves the time of a short solve.
  constexpr int kKeepWorkAreas = 1;
  constexpr int kReuseThem = 2 | 4;
  if (!factorised_) {
    clp_->setWhatsChanged(0);
  }
  clp_->setSpecialOptions(clp_->specialOptions() | kGiveUpIfBackwards);
  clp_->dual(0, kKeepWorkAreas | (factorised_ ? kReuseThem : 0));
  stop_.throw_if_requested();
  // It may call an unbounded LP optimal, at a stand-in for the missing bound, and abort in the
  // next.
  constexpr double kStandIn = 1e19;
  if (const auto point = values(); std::any_of(
          point.begin(), point.end(), [](double value) { return !(std::abs(value) < kStandIn); })) {
    clp_->allSlackBasis(true);
    factorised_ = false;
    return Outcome::failed;
  }
  factorised_ = clp_->status() <= 1;
  if (clp_->isProvenOptimal()) {
    return clp_->objectiveValue() > limit ? Outcome::over_limit : Outcome::optimal;
  }
  if (clp_->isProvenPrimalInfeasible()) {
    return clp_->secondaryStatus() == 1 && limit < kLpInfinity ? Outcome::over_limit
                                                               : Outcome::infeasible;
  }
  return clp_->isIterationLimitReached() && clp_->numberIterations() > 0 ? Outcome::unfinished
                                                                         : Outcome::failed;
}

void SparseSimplex::start_afresh() {
  clp_->setWhatsChanged(0);
  constexpr int kAutomaticScaling = 3;
  clp_->scaling(clp_->scalingFlag() == 0 ? kAutomaticScaling : 0);
  clp_->allSlackBasis(true);
  factorised_ = false;
}

double SparseSimplex::cost() const { return clp_->objectiveValue(); }

std::span<const double> SparseSimplex::values() const {
  return {clp_->primalColumnSolution(), box_.lower.size()};
}

std::span<const double> SparseSimplex::reduced_costs() const {
  return {clp_->dualColumnSolution(), box_.lower.size()};
}

std::vector<double> SparseSimplex::multipliers() const {
  const int rows = clp_->numberRows();
  if (!clp_->isProvenPrimalInfeasible()) {
    return {clp_->dualRowSolution() + 1, clp_->dualRowSolution() + rows};
  }
  std::vector<double> ray(rows - 1);
  const std::unique_ptr<double[]> from_clp(clp_->infeasibilityRay());
  double largest = lp::kLeastRayScale;
  for (int row = 1; from_clp && row < rows; ++row) {
    largest = std::max(largest, std::abs(from_clp[row]));
  }
  for (int row = 1; from_clp && row < rows; ++row) {
    ray[row - 1] = -from_clp[row] / largest;
  }
  return ray;
}

bool SparseSimplex::is_basic_row(uint32_t row) const {
  return clp_->getRowStatus(static_cast<int>(row + 1)) == ClpSimplex::basic;
}

bool SparseSimplex::is_basic_column(uint32_t column) const {
  return clp_->getColumnStatus(static_cast<int>(column)) == ClpSimplex::basic;
}

Simplex::Basis SparseSimplex::basis() const {
  return {clp_->statusArray(), clp_->statusArray() + clp_->numberColumns() + clp_->numberRows()};
}

void SparseSimplex::set_basis(const Basis& basis) {
  constexpr unsigned char kStatusBits = 7;
  unsigned char* status = clp_->statusArray();
  const size_t count = static_cast<size_t>(clp_->numberColumns()) + clp_->numberRows();
  for (size_t index = 0; index < count; ++index) {
    status[index] =
        index < basis.size() ? basis[index] & kStatusBits : static_cast<int>(ClpSimplex::basic);
  }
  factorised_ = false;
}

}  // namespace myrmex::core
