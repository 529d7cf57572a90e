#include "kernels/lpph/lpph.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kernels/lpph/lagrange_lowering.hpp"
#include "kernels/lpph/lower.hpp"
#include "search/solver.hpp"

namespace myrmex::core {
namespace {

/// A step cannot pause, and must stay well under 0.1 s.
constexpr size_t kMostTerms = 3'000'000;

/// In the order of Lpph::Coefficient.
constexpr DrawnOption kLpphCoefficients[] = {
    {"alpha", {0.02F, 0.1F}, 0, 1, "Decay of the constraints' weights w"},
    {"beta", {0.02F, 0.2F}, 0, 1, "Decay of the objective's weights H"},
    {"eta", {0.05F, 1}, 0, 100, "Rise of L while all constraints hold"},
    {"epsilon", {0.002F, 0.05F}, 0, 100, "Fall of L while they do not"},
    {"delta", {10, 150}, 0, 1e4, "Weight of the objective's force"},
    {"move", {0.2F, 0.5F}, 1e-4, 1e3, "The most that any x may move in one step"},
    {"dt", {1, 4}, 1e-4, 100, "The longest step"},
    {"stiffness", {10, 200}, 1e-6, 1e6, "First W of a linear inequality, over its norm and length"},
};
static_assert(std::size(kLpphCoefficients) == Lpph::kCoefficients);

std::vector<Option> lpph_options() {
  std::vector<Option> options;
  for (const DrawnOption& coefficient : kLpphCoefficients) {
    options.push_back(coefficient.option());
  }
  options.push_back(Option::integer("restart", 0, 1e9,
                                    "Steps before the trajectories first start again; 0 never does")
                        .by_default(int64_t{1000}));
  options.push_back(walkers_option("groups of 32 trajectories"));
  return options;
}

Refusal needs_short_steps(const Problem& problem, const Stop& stop) {
  if (Refusal too_large = needs_small_domains(problem, stop)) {
    return too_large;
  }
  const size_t terms = lagrange_size(problem.flat(stop));
  return terms > kMostTerms
             ? Refusal(fmt::format("it has {} terms; the limit is {}", terms, kMostTerms))
             : std::nullopt;
}

ViewAddress lagrange_view(const Problem& problem, const Stop& stop) {
  return problem.flat_view<lower_to_lagrange>(stop);
}

/// The forbidden pairs that an instance has at most, but for a chance below e^-50.
double most_clashes(const BinaryFamily& family) {
  const double size = family.shape.largest_domain;
  if (!family.is_independent()) {
    return 1.0 * family.constraints * family.forbidden_per_constraint;
  }
  const double mean =
      family.shape.edge_capacity * size * size * static_cast<double>(family.tightness) * 0x1p-32;
  // Bernstein's inequality gives that chance with these two.
  constexpr double kDeviations = 10;
  constexpr double kSpareClashes = 34;
  return std::ceil(mean + kDeviations * std::sqrt(mean) + kSpareClashes);
}

std::optional<SweepNeeds> lower_on_device(const KernelCall& call, const BinaryFamily& family) {
  const BinaryHeader& shape = family.shape;
  // A single forbidden pair counts twice towards the limit.
  if (shape.values + most_clashes(family) + shape.edge_capacity > kMostTerms) {
    return std::nullopt;
  }
  const LagrangeHeader most{shape.variables, shape.values,
                            static_cast<uint32_t>(most_clashes(family))};
  return SweepNeeds{call.footprint_for(most), kGeneratedWhole, KernelCall::of<Lower>(most)};
}

KernelMethod lpph_kernel(const Settings& settings) {
  Lpph::Parameters parameters{{}, settings.integer("restart")};
  for (uint32_t coefficient = 0; coefficient < Lpph::kCoefficients; ++coefficient) {
    parameters.coefficients[coefficient] = kLpphCoefficients[coefficient].in(settings);
  }
  return {KernelCall::of<Lpph>(parameters), lagrange_view, lower_on_device};
}

}  // namespace

std::vector<Solver> lpph_solvers() {
  return {{.name = "lpph",
           .help = "Lagrange networks: all variable-value pairs move at once, between 0 and 1",
           .step = "an Euler step of 32 trajectories",
           .counters = {"improvements", "restarts"},
           .options = lpph_options(),
           .refusal = needs_short_steps,
           .round_steps = 64,
           .kernel = lpph_kernel}};
}

}  // namespace myrmex::core
