#include "portfolio/sweep_plan.hpp"

#include <cmath>

#include "kernels/common/conflicts.hpp"
#include "kernels/lpph/lower.hpp"
#include "model/limits.hpp"
#include "search/kernel_calls.hpp"
#include "search/kernel_search.hpp"

namespace myrmex::core {
namespace {

/// The forbidden pairs that an instance has at most, but for a chance below e^-50.
double most_clashes(const BinaryFamily& family) {
  const double size = family.shape.largest_domain;
  if (!family.is_independent()) {
    return 1.0 * family.constraints * family.forbidden_per_constraint;
  }
  const double mean =
      family.shape.edge_capacity * size * size * static_cast<double>(family.tightness) * 0x1p-32;
  return std::ceil(mean + 10 * std::sqrt(mean) + 34);
}

template <class Header>
Footprint footprint_on(const KernelCall& call, const Header& header) {
  return call.footprint(reinterpret_cast<const std::byte*>(&header));
}

}  // namespace

std::optional<Sweep> plan_sweep(const BinaryFamily& family, const KernelCall& generator,
                                const Portfolio& portfolio) {
  BinaryHeader largest = family.shape;
  largest.edges = largest.edge_capacity;
  // Only the row caches depend on the degree, and past this one there are none.
  largest.largest_degree = std::min({largest.variables - 1, largest.edges, kCompactDegree});
  const std::vector<Member> members = portfolio.members_for_family(largest);
  // Only a tree and one walk have nothing to tell each other before one of them has the answer.
  if (members.size() > Report::kMostSolvers) {
    return std::nullopt;
  }
  Sweep sweep;
  sweep.plan.variables = largest.variables;
  sweep.plan.generator = {generator, generator.footprint(nullptr)};
  for (const Member& member : members) {
    if (!member.is_kernel()) {
      return std::nullopt;
    }
    SweepPart part{member.solver->kernel(*member.settings), {}, member.walkers(1), member.pace()};
    const bool is_tree = part.call.searches_tree();
    const ViewKind view = view_of_binary_problem(part.call.id);
    if ((is_tree && why_no_tree(largest)) || view == ViewKind::penalties ||
        (members.size() > 1 && is_tree != sweep.names.empty())) {
      return std::nullopt;
    }
    part.generator_steps = is_tree && largest.has_table() ? kGeneratedWithoutArcs : kGeneratedWhole;
    if (view == ViewKind::lagrange) {
      // A single forbidden pair counts twice towards the limit.
      if (largest.values + most_clashes(family) + largest.edges > limits::kLagrangeTerms ||
          members.size() > 1) {
        return std::nullopt;
      }
      const LagrangeHeader most{largest.variables, largest.values,
                                static_cast<uint32_t>(most_clashes(family))};
      const KernelCall lower = KernelCall::of<Lower>(KernelId::lower, most);
      sweep.plan.lowerer = {lower, lower.footprint(nullptr)};
      part.footprint = footprint_on(part.call, most);
    } else {
      part.footprint = footprint_on(part.call, largest);
    }
    sweep.plan.solvers.push_back(std::move(part));
    sweep.names.push_back(member.solver->name);
  }
  return sweep;
}

}  // namespace myrmex::core
