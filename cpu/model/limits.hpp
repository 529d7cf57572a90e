// Sizes past which input is refused. docs/formats.md lists them for users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace myrmex::core::limits {

constexpr uint32_t kVariables = 20'000'000;
/// Kernels keep a value in 16 bits, and one pattern means "unassigned".
constexpr uint32_t kDomainSize = 65'535;
/// Of a domain that is a range. Only the solvers that use the LP take such variables.
constexpr uint32_t kRangeSize = 4'000'000'000;
/// Of nested operators in an expression, and of nested elements.
constexpr uint32_t kDepth = 500;
/// Of the constraints that a compact statement, such as allDifferent, may stand for.
constexpr size_t kConstraints = 20'000'000;
/// Of one view, which addresses its tables with 32-bit offsets.
constexpr size_t kViewBytes = size_t{4} << 30U;
/// Of one input file, after decompression.
constexpr size_t kFileBytes = size_t{2} << 30U;

}  // namespace myrmex::core::limits
