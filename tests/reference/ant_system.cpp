#include "tests/reference/ant_system.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace myrmex::core::reference {

AntSystem::AntSystem(const BinaryCsp& csp, const AntRules& rules) : csp_(csp), rules_(rules) {
  for (int variable = 0; variable < csp.variables(); ++variable) {
    first_vertex_.push_back(vertices_);
    vertices_ += csp.size(variable);
  }
  trails_.assign(static_cast<size_t>(rules.pair_trails ? vertices_ : 1) * vertices_,
                 static_cast<float>(rules.tau_max));
}

std::vector<double> AntSystem::value_chances(const Values& partial, int variable) const {
  std::vector<double> weights(csp_.size(variable));
  for (int other = 0; rules_.pair_trails && other < csp_.variables(); ++other) {
    for (int value = 0; partial[other] != kFree && value < csp_.size(variable); ++value) {
      weights[value] +=
          trail(first_vertex_[other] + partial[other], first_vertex_[variable] + value);
    }
  }
  double total = 0;
  for (int value = 0; value < csp_.size(variable); ++value) {
    const double tau = !rules_.pair_trails  ? trail(0, first_vertex_[variable] + value)
                       : weights[value] > 0 ? weights[value]
                                            : 1;
    const double eta = 1.0 / (1 + csp_.conflicts(partial, variable, value));
    weights[value] = std::pow(tau, rules_.alpha) * std::pow(eta, rules_.beta);
    total += weights[value];
  }
  for (double& weight : weights) {
    weight /= total;
  }
  return weights;
}

std::map<Values, double> AntSystem::tour_chances() const {
  std::map<Values, double> chances = {{Values(csp_.variables(), kFree), 1.0}};
  for (int unassigned = csp_.variables(); unassigned > 0; --unassigned) {
    std::map<Values, double> longer;
    for (const auto& [partial, chance] : chances) {
      for (int variable = 0; variable < csp_.variables(); ++variable) {
        if (partial[variable] != kFree) {
          continue;
        }
        Values next = partial;
        for (const double value_chance : value_chances(partial, variable)) {
          ++next[variable];
          longer[next] += chance * value_chance / unassigned;
        }
      }
    }
    chances = std::move(longer);
  }
  return chances;
}

Values AntSystem::build(std::mt19937& random) const {
  std::vector<int> order(csp_.variables());
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), random);
  Values values(csp_.variables(), kFree);
  for (const int variable : order) {
    const std::vector<double> chances = value_chances(values, variable);
    double mark = std::uniform_real_distribution<double>()(random);
    int value = 0;
    for (; value + 1 < csp_.size(variable) && mark >= chances[value]; ++value) {
      mark -= chances[value];
    }
    values[variable] = value;
  }
  return values;
}

void AntSystem::update(const Values& cycle_best) {
  for (float& level : trails_) {
    level *= static_cast<float>(1 - rules_.rho);
  }
  const float deposit = 1.0F / static_cast<float>(csp_.violated(cycle_best).size());
  for (int x = 0; x < (rules_.pair_trails ? csp_.variables() : 1); ++x) {
    const int from = rules_.pair_trails ? first_vertex_[x] + cycle_best[x] : 0;
    for (int y = 0; y < csp_.variables(); ++y) {
      trails_[from * vertices_ + first_vertex_[y] + cycle_best[y]] += deposit;
    }
  }
  for (float& level : trails_) {
    level =
        std::clamp(level, static_cast<float>(rules_.tau_min), static_cast<float>(rules_.tau_max));
  }
}

}  // namespace myrmex::core::reference
