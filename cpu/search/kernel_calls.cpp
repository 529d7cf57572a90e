#include "search/kernel_calls.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kernels/ant/ant.hpp"
#include "kernels/breakout/breakout.hpp"
#include "kernels/focused/focused.hpp"
#include "kernels/lookahead/lookahead.hpp"
#include "kernels/lpph/lpph.hpp"
#include "kernels/mchc/mchc.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {
namespace {

Option walkers_option(const std::string& what) {
  return Option::integer("walkers", 1, 1 << 20,
                         "Independent " + what +
                             " on each instance; by default enough to fill the hardware, but one "
                             "under a step budget and in experiments");
}

/// A parameter that walkers draw from a range, unless the user fixes it.
struct Drawn {
  const char* name;
  Range range;
  double lowest;
  double highest;
  const char* help;

  [[nodiscard]] Option option() const {
    return Option::real(
        name, lowest, highest,
        fmt::format("{}; by default drawn from {} to {}", help, range.low, range.high));
  }
  [[nodiscard]] Range in(const Settings& settings) const {
    const auto fixed = static_cast<float>(settings.has(name) ? settings.real(name) : 0);
    return settings.has(name) ? Range{fixed, fixed} : range;
  }
};

constexpr Drawn kPeriod{
    "period", {30, 1000}, 1, 1e9, "Local minima between two decays of the weights"};
constexpr Drawn kMemory{
    "memory", {0.3F, 0.95F}, 0, 1, "Share of its gained weight that a decay leaves a constraint"};
constexpr Drawn kSoftStep{
    "soft_step", {0.05F, 1}, 1e-4, 100, "Relative rise of a soft constraint's weight"};

/// In the order of Lpph::Coefficient.
constexpr Drawn kLpphCoefficients[] = {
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

Ant::Parameters ant_parameters(const Settings& settings) {
  Ant::Parameters parameters;
  parameters.ants = settings.integer("ants");
  parameters.tour = {Exponent(settings.real("alpha")), Exponent(settings.real("beta"))};
  const std::string& trails = settings.text("trails");
  parameters.trails = {trails == "pair"     ? TrailKind::pair
                       : trails == "vertex" ? TrailKind::vertex
                                            : TrailKind::automatic,
                       static_cast<float>(1 - settings.real("rho")),
                       static_cast<float>(settings.real("tau_min")),
                       static_cast<float>(settings.real("tau_max"))};
  const double spread = settings.real("tau_max") / settings.real("tau_min");
  if (spread < 1) {
    throw InputError("tau_min must not be above tau_max");
  }
  if (std::pow(spread, settings.real("alpha")) > 1e30) {
    throw InputError("(tau_max / tau_min)^alpha must be at most 1e30, or the weights underflow");
  }
  return parameters;
}

}  // namespace

std::vector<Option> focused_options() { return {walkers_option("walkers")}; }

std::vector<Option> mchc_options() {
  return {Option::integer("patience", 0, 1e6,
                          "Start a new climb after this many steps per variable without a gain; "
                          "0 never does")
              .by_default(int64_t{20}),
          walkers_option("climbers")};
}

std::vector<Option> ant_options() {
  return {
      Option::integer("ants", 1, 1e5, "Assignments built in each cycle").by_default(int64_t{50}),
      Option::real("alpha", 0, 10, "Exponent of the pheromone").by_default(1.0),
      Option::real("beta", 0, 100, "Exponent of 1 / (1 + new conflicts)").by_default(10.0),
      Option::real("rho", 0, 1, "Share of the pheromone that evaporates in each cycle")
          .by_default(0.01),
      Option::real("tau_min", 1e-6, 1e6, "Least level of a trail").by_default(0.01),
      Option::real("tau_max", 1e-6, 1e6, "Greatest and first level of a trail").by_default(4.0),
      Option::choice("trails", {"auto", "pair", "vertex"},
                     "Lay trails on pairs of values, or on single values; auto takes pairs up to "
                     "4096 values in all"),
      walkers_option("colonies")};
}

std::vector<Option> ant_mchc_options() {
  std::vector<Option> options = ant_options();
  options.insert(
      options.end() - 1,
      {Option::integer("refine", 1, 1e5, "Ants that climb in each cycle; at most all of them")
           .by_default(int64_t{5}),
       Option::choice("select", {"best", "random"}, "Which ants climb"),
       Option::integer("climb_steps", 0, 1e12, "MCHC steps for each of them")
           .by_default(int64_t{1000}),
       Option::ratio("split", "AS:HC shares of a fixed step budget; replaces climb_steps")});
  return options;
}

std::vector<Option> breakout_options() {
  return {kPeriod.option(), kMemory.option(), kSoftStep.option(),
          Option::integer("patience", 1, 1e9,
                          "Decays without a gain before the parameters are drawn again")
              .by_default(int64_t{30}),
          walkers_option("walkers")};
}

std::vector<Option> lpph_options() {
  std::vector<Option> options;
  for (const Drawn& coefficient : kLpphCoefficients) {
    options.push_back(coefficient.option());
  }
  options.push_back(Option::integer("restart", 0, 1e9,
                                    "Steps before the trajectories first start again; 0 never does")
                        .by_default(int64_t{1000}));
  options.push_back(walkers_option("groups of 32 trajectories"));
  return options;
}

KernelCall breakout_call(const Settings& settings) {
  return KernelCall::of<Breakout>(
      KernelId::breakout, {kPeriod.in(settings), kMemory.in(settings), kSoftStep.in(settings),
                           settings.integer("patience")});
}

KernelCall lpph_call(const Settings& settings) {
  Lpph::Parameters parameters{{}, settings.integer("restart")};
  for (uint32_t coefficient = 0; coefficient < Lpph::kCoefficients; ++coefficient) {
    parameters.coefficients[coefficient] = kLpphCoefficients[coefficient].in(settings);
  }
  return KernelCall::of<Lpph>(KernelId::lpph, parameters);
}

KernelCall lookahead_call(const Settings& settings) {
  return KernelCall::of<Lookahead>(KernelId::lookahead, {settings.integer<uint64_t>("restart")});
}

std::optional<std::string> why_no_tree(const BinaryHeader& shape) {
  if (shape.variables > limits::kTreeVariables) {
    return fmt::format("it has {} variables; the limit is {}", shape.variables,
                       limits::kTreeVariables);
  }
  if (shape.largest_domain > limits::kTreeDomainSize) {
    return fmt::format("it has {} values in one domain; the limit is {}", shape.largest_domain,
                       limits::kTreeDomainSize);
  }
  return std::nullopt;
}

KernelCall focused_call(const Settings& /*settings*/) {
  return KernelCall::of<Focused>(KernelId::focused, {});
}

KernelCall mchc_call(const Settings& settings) {
  return KernelCall::of<Mchc>(KernelId::mchc, {settings.integer("patience")});
}

KernelCall ant_call(const Settings& settings) {
  return KernelCall::of<Ant>(KernelId::ant, ant_parameters(settings));
}

KernelCall ant_mchc_call(const Settings& settings) {
  Ant::Parameters parameters = ant_parameters(settings);
  parameters.refined = std::min(settings.integer("refine"), parameters.ants);
  parameters.refine_at_random = settings.text("select") == "random";
  parameters.climb_steps = settings.integer<uint64_t>("climb_steps");
  if (settings.has("split")) {
    const Ratio split = settings.ratio("split");
    parameters.split_building = split.left;
    parameters.split_climbing = split.right;
    parameters.refined = split.right == 0 ? 0 : parameters.refined;
  }
  return KernelCall::of<Ant>(KernelId::ant, parameters);
}

}  // namespace myrmex::core
