#pragma once

#include "engines/mip/propagation.hpp"

namespace myrmex::core {

/// A box around all the solutions that are better than a cutoff. A proof in floating point needs
/// one, because the least error in a slope is too much for a column without an end. The LP never
/// sees it.
class Reach {
 public:
  /// Both must outlive it.
  Reach(const LinearProgram& program, BoundPropagator& propagator);

  /// True if the box may have shrunk. The cutoff must never rise.
  bool follow(Real cutoff);
  /// Its part in `box`, which lasts until the next call. The bounds cross if there is none.
  const Box& within(const Box& box);
  /// There is no better solution.
  [[nodiscard]] bool is_empty() const { return is_empty_; }

 private:
  const LinearProgram& program_;
  BoundPropagator& propagator_;
  std::optional<Box> box_;  ///< Nothing where the program's own is narrow enough.
  Box part_;
  std::optional<Real> cutoff_;
  bool is_empty_ = false;
};

}  // namespace myrmex::core
