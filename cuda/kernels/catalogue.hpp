// Every kernel. A back end instantiates them all by including this file.
#pragma once

#include "kernels/ant/ant.hpp"
#include "kernels/breakout/breakout.hpp"
#include "kernels/focused/focused.hpp"
#include "kernels/generate/generate.hpp"
#include "kernels/kernel_id.hpp"
#include "kernels/lpph/lpph.hpp"
#include "kernels/mchc/mchc.hpp"

namespace myrmex::core {

/// Calls `visit` with an object of the kernel's type.
template <class Visit>
void visit_kernel(KernelId id, const Visit& visit) {
  switch (id) {
    case KernelId::generate:
      return visit(Generate{});
    case KernelId::focused:
      return visit(Focused{});
    case KernelId::mchc:
      return visit(Mchc{});
    case KernelId::ant:
      return visit(Ant{});
    case KernelId::breakout:
      return visit(Breakout{});
    case KernelId::lpph:
      return visit(Lpph{});
  }
}

}  // namespace myrmex::core
