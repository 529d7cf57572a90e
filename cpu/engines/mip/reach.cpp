#include "engines/mip/reach.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engines/lp/planted.hpp"

namespace myrmex::core {

Reach::Reach(const LinearProgram& program, BoundPropagator& propagator)
    : program_(program), propagator_(propagator) {
  constexpr double kFar = 1e4;  // Nearer ends magnify errors too little to matter.
  const auto is_far = [](double end) { return std::abs(end) > kFar; };
  if (std::any_of(program.box.lower.begin(), program.box.lower.end(), is_far) ||
      std::any_of(program.box.upper.begin(), program.box.upper.end(), is_far)) {
    box_ = program.box;
  }
}

bool Reach::follow(Real cutoff) {
  if (!box_ || is_empty_ || std::exchange(cutoff_, cutoff) == cutoff) {
    return false;
  }
  const double level = PruneLevels(program_, cutoff).search;
  LinearRow cheaper{.entries = {},
                    .upper = level - program_.constant,
                    .doubt = program_.doubt + kUlp * std::abs(program_.constant)};
  for (uint32_t column = 0; column < program_.columns() && level < kLpInfinity; ++column) {
    if (program_.costs[column] != 0) {
      cheaper.entries.push_back({column, program_.costs[column]});
    }
  }
  is_empty_ = !propagator_.propagate_far(cheaper, *box_);
  MYRMEX_ASSERT(!planted::is_wanted(program_, program_.box, cutoff) ||
                (!is_empty_ && planted::is_kept(program_, *box_)));
  return true;
}

const Box& Reach::within(const Box& box) {
  if (!box_) {
    return box;
  }
  part_ = box;
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    part_.lower[column] = std::max(part_.lower[column], box_->lower[column]);
    part_.upper[column] = std::min(part_.upper[column], box_->upper[column]);
  }
  return part_;
}

}  // namespace myrmex::core
