// Kernels by number, so that a back end can launch one without seeing its code.
#pragma once

#include <cstdint>

#include "kernels/common/catalogue.hpp"

namespace myrmex::core {

#define MYRMEX_NAME(name, Type, is_method) name,
enum class KernelId : uint32_t { MYRMEX_KERNELS(MYRMEX_NAME) };
#undef MYRMEX_NAME

#define MYRMEX_DECLARE(name, Type, is_method) \
  struct Type;                                \
  constexpr KernelId id_of(const Type*) { return KernelId::name; }
MYRMEX_KERNELS(MYRMEX_DECLARE)
#undef MYRMEX_DECLARE

template <class Kernel>
constexpr KernelId kIdOf = id_of(static_cast<const Kernel*>(nullptr));

struct KernelInfo {
  const char* name;
  bool is_method;  ///< Its walkers search. The others prepare, divide or judge their work.
};

inline KernelInfo info_of(KernelId id) {
#define MYRMEX_INFO(name, Type, is_method) {#name, is_method},
  constexpr KernelInfo kAll[] = {MYRMEX_KERNELS(MYRMEX_INFO)};
#undef MYRMEX_INFO
  return kAll[static_cast<uint32_t>(id)];
}

/// Calls `visit` with a null pointer to the kernel's type, which need not be complete.
template <class Visit>
void visit_kernel(KernelId id, const Visit& visit) {
#define MYRMEX_CASE(name, Type, is_method) \
  case KernelId::name:                     \
    return visit(static_cast<const Type*>(nullptr));
  switch (id) { MYRMEX_KERNELS(MYRMEX_CASE) }
#undef MYRMEX_CASE
}

}  // namespace myrmex::core
