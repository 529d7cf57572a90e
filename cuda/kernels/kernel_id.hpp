#pragma once

#include <cstdint>

// Every kernel, as its folder and its type. The build reads this list too, and gives each kernel a
// translation unit for each back end. A kernel's number seeds its walkers, so new ones go last.
#define MYRMEX_KERNELS(KERNEL) \
  KERNEL(generate, Generate)   \
  KERNEL(focused, Focused)     \
  KERNEL(mchc, Mchc)           \
  KERNEL(ant, Ant)             \
  KERNEL(breakout, Breakout)   \
  KERNEL(lpph, Lpph)           \
  KERNEL(lookahead, Lookahead) \
  KERNEL(split, Split)         \
  KERNEL(lower, Lower)         \
  KERNEL(dispatch, Dispatch)   \
  KERNEL(referee, Referee)     \
  KERNEL(check, Check)

namespace myrmex::core {

#define MYRMEX_DECLARE(name, Type) struct Type;
MYRMEX_KERNELS(MYRMEX_DECLARE)
#undef MYRMEX_DECLARE

#define MYRMEX_NAME(name, Type) name,
enum class KernelId : uint32_t { MYRMEX_KERNELS(MYRMEX_NAME) };
#undef MYRMEX_NAME

/// Calls `visit` with a null pointer to the kernel's type, which need not be complete.
template <class Visit>
void visit_kernel(KernelId id, const Visit& visit) {
#define MYRMEX_CASE(name, Type) \
  case KernelId::name:          \
    return visit(static_cast<const Type*>(nullptr));
  switch (id) { MYRMEX_KERNELS(MYRMEX_CASE) }
#undef MYRMEX_CASE
}

}  // namespace myrmex::core
