// The Ant System in plain scalar code, from equation (1) of Mizuno et al.
#pragma once

#include <map>
#include <random>

#include "tests/reference/binary_csp.hpp"

namespace myrmex::core::reference {

struct AntRules {
  double alpha = 1;
  double beta = 10;
  double rho = 0.01;
  double tau_min = 0.01;
  double tau_max = 4;
  bool pair_trails = true;
};

class AntSystem {
 public:
  AntSystem(const BinaryCsp& csp, const AntRules& rules);

  /// P(X_j, v) for each value v, given the values chosen so far.
  [[nodiscard]] std::vector<double> value_chances(const Values& partial, int variable) const;
  /// The probability of each whole assignment, over all orders of the variables.
  [[nodiscard]] std::map<Values, double> tour_chances() const;

  [[nodiscard]] Values build(std::mt19937& random) const;
  void update(const Values& cycle_best);

  /// Between two vertices. With vertex trails, `from` is 0.
  [[nodiscard]] double trail(int from, int to) const { return trails_[from * vertices_ + to]; }
  [[nodiscard]] int vertices() const { return vertices_; }

 private:
  const BinaryCsp& csp_;
  AntRules rules_;
  std::vector<int> first_vertex_;
  int vertices_ = 0;
  std::vector<float> trails_;
};

}  // namespace myrmex::core::reference
