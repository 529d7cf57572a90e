#pragma once

#include "search/kernel_method.hpp"
#include "search/search.hpp"

namespace myrmex::core {

/// Runs the context's team of walkers on each problem, all in one batch on the device.
std::unique_ptr<Search> make_kernel_search(SearchContext context, KernelMethod method);

/// Runs a kernel that searches a tree, on one problem. Once its walker has committed, the tree is
/// divided over a GPU, or among those of the context's threads that come to the work queue.
std::unique_ptr<Search> make_tree_kernel_search(SearchContext context, KernelMethod method);

/// Offers a walker's assignment, and returns what the pool does. Throws Disagreement if it cannot
/// have the score that is claimed.
bool offer_checked(const SearchContext& context, Pool& pool, Numbering numbering,
                   std::span<const Value> values, uint64_t score, const CandidatePtr& parent);

}  // namespace myrmex::core
