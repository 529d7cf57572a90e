#pragma once

#include "solvers/search.hpp"

namespace myrmex::core {

/// Runs the context's team of walkers on each problem, all in one batch on the device.
std::unique_ptr<Search> make_kernel_search(SearchContext context, KernelCall call);

/// The view of the problem that the kernel works on.
ViewKind view_for(KernelId kernel, const Problem& problem);

/// The device memory that one walker on the problem takes.
Footprint walker_footprint(const KernelCall& call, const Problem& problem, const Stop& stop);

}  // namespace myrmex::core
