#pragma once

#include "kernels/common/walker.hpp"

namespace myrmex::core {

/// The donor has committed to its tree. No walker may be in two gifts of a launch.
struct Gift {
  Walker* donor;
  Walker* heir;
  /// The heir goes on in the donor's place. Otherwise it gets the last of the donor's work: the
  /// open branch that is nearest the root.
  bool is_whole;
};

}  // namespace myrmex::core
