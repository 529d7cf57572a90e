// One trajectory of LPPH, written from the paper's definitions and straight from the Model.
#pragma once

#include "model/model.hpp"

namespace myrmex::core::reference {

struct LagrangeParameters {
  double alpha = 0.05;
  double beta = 0.1;
  double eta = 0.3;
  double epsilon = 0.03;
  double delta = 2;
  double move = 0.3;
  double longest_step = 1;
  double stiffness = 1;
};

/// Takes tables of forbidden tuples, cardinalities, and rows and an objective over pairs.
class LagrangeNetwork {
 public:
  LagrangeNetwork(const Model& model, LagrangeParameters parameters, std::vector<double> start);

  /// `feasible` says whether the present x decodes to a solution.
  void step(bool feasible);

  [[nodiscard]] const std::vector<double>& x() const { return x_; }
  /// dx/dt in the last step.
  [[nodiscard]] const std::vector<double>& speeds() const { return speeds_; }
  [[nodiscard]] Assignment decoded() const;

 private:
  /// ALT(n) over x, or over 1 - x.
  struct AtLeast {
    size_t n;
    bool negated;
    std::vector<uint32_t> pairs;
    double w = 1;
    double h = 0;
  };

  struct AtMostSum {
    std::vector<std::pair<uint32_t, double>> terms;
    double limit;
    double norm = 0;
    double stiffness = 0;
    double w = 1;
    double h = 0;
  };

  void add_cardinality(const Cardinality& cardinality);
  void add_inequality(const LinearForm& form, int sign, Real limit);
  void press(AtLeast& constraint);
  void press(AtMostSum& constraint);

  LagrangeParameters parameters_;
  std::vector<uint32_t> first_pair_{0};
  std::vector<AtLeast> logicals_;
  std::vector<AtMostSum> inequalities_;
  std::vector<double> x_;
  std::vector<double> speeds_;
  std::vector<double> slopes_;
  std::vector<double> memory_;
  double lambda_ = 1;
  std::vector<double> ranked_;
};

}  // namespace myrmex::core::reference
