// Objectives that are no sum give a search no slope to follow. They become a series of questions:
// is there a solution better than the last?
#pragma once

#include <memory>

#include "model/model.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

/// What a descent has to know of one kind of objective. Costs are those of a Verdict, and every
/// question has the model's variables.
class DescentSteps {
 public:
  struct Bound {
    Real cost;
    std::string prover;
  };
  struct Guess {
    Assignment positions;
    std::string finder;
  };

  virtual ~DescentSteps() = default;

  /// Found without a search. The bound must be proved, and the guess is checked.
  [[nodiscard]] virtual std::optional<Bound> first_bound() const { return std::nullopt; }
  [[nodiscard]] virtual std::optional<Guess> first_guess(const Stop& /*stop*/) const {
    return std::nullopt;
  }

  /// A model without an objective. It has a solution if and only if the original has one that costs
  /// less than `cutoff`, which may be infinity, and each of its solutions is one such.
  [[nodiscard]] virtual Model question(Real cutoff) const = 0;
  /// From the best assignment so far, one to start that question from.
  [[nodiscard]] virtual Assignment start_for(Real /*cutoff*/, Assignment best) const {
    return best;
  }
  /// From a solution, one that is at least as good.
  [[nodiscard]] virtual Assignment polished(Assignment solution) const { return solution; }
};

/// For the maximum or the minimum of some variables. The model must outlive it.
std::unique_ptr<DescentSteps> extremum_descent(const Model& model);

}  // namespace myrmex::core
