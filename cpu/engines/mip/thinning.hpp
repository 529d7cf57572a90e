#pragma once

#include "engines/mip/propagation.hpp"

namespace myrmex::core {

/// Many models offer a demand far more sources than any good solution uses. Closing the dear ones
/// makes a neighbourhood's LP a fraction of the size. It is a heuristic: it can lose solutions.
class Thinning {
 public:
  struct Rules {
    std::span<const double> prices;  ///< Per column. The cheapest stay open,
    std::span<const double> centre;  ///< and so do those that are in use here. It may be empty.
    size_t kept;
    /// In the rows whose kept columns are tied to no integer that can still change.
    size_t kept_when_idle;
  };

  /// Both must outlive it. It takes the choice rows of continuous columns.
  Thinning(const LinearProgram& program, BoundPropagator& propagator);

  /// False if the box turns out to hold no solution.
  bool narrow(Box& box, const Rules& rules);

 private:
  [[nodiscard]] std::vector<uint8_t> tied_to_free_integers(const Box& box) const;

  const LinearProgram& program_;
  BoundPropagator& propagator_;
  std::vector<const LinearRow*> choices_;
};

}  // namespace myrmex::core
