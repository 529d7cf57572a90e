#include "kernels/ant/ant.hpp"

#include <fmt/format.h>

#include "tests/reference/ant_system.hpp"
#include "tests/support/on_device.hpp"
#include "tests/support/shapes.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

/// The last two variables always clash, so no ant ever ends the search.
Model insoluble(const std::vector<uint32_t>& sizes) {
  Model model = random_csp(sizes, 1, 0.3, 11);
  const auto last = static_cast<uint32_t>(sizes.size() - 1);
  model.tables.push_back(
      {{last - 1, last},
       std::make_shared<Relation>(Relation{.arity = 2, .default_cost = kForbidden})});
  return model;
}

std::string settings_of(const reference::AntRules& rules) {
  return fmt::format("alpha={} beta={} rho={} tau_min={} tau_max={} trails={}", rules.alpha,
                     rules.beta, rules.rho, rules.tau_min, rules.tau_max,
                     rules.pair_trails ? "pair" : "vertex");
}

class Ants : public OnDevice {
 protected:
  /// With one ant a cycle, every tour is seen, and the reference can keep the same trails.
  void audit_tours(const Model& model, const reference::AntRules& rules, int cycles) {
    const Problem problem(model);
    const reference::BinaryCsp csp(model);
    reference::AntSystem colony(csp, rules);
    Probe probe(device(), problem, kernel_of("ant ants=1 " + settings_of(rules)), 1, 1000);
    ChanceAudit audit;
    for (int cycle = 1; cycle <= cycles; ++cycle) {
      probe.run_to(cycle);
      const auto tour = probe.values_at(probe.memory<Ant>().cycle_best);
      audit.observe(colony.tour_chances(), tour);
      colony.update(tour);
    }
    EXPECT_TRUE(audit.fits()) << settings_of(rules);
  }
};

TEST_P(Ants, ChooseValuesWithThePapersProbabilities) {
  const int cycles = sample(2000, 300);
  audit_tours(insoluble({3, 2, 3, 2}), {}, cycles);
  audit_tours(insoluble({3, 2, 3, 2}), {.alpha = 2, .beta = 1, .rho = 0.3, .tau_min = 0.2}, cycles);
  audit_tours(insoluble({3, 2, 3, 2}),
              {.alpha = 0.7, .beta = 2.5, .rho = 0.5, .tau_min = 0.1, .pair_trails = false},
              cycles);
  audit_tours(insoluble({35, 2, 1}), {.alpha = 1.5, .beta = 2, .rho = 0.2, .tau_min = 0.1},
              cycles / 2);
}

TEST_P(Ants, EvaporateDepositAndClampAsTheReferenceDoes) {
  const Model model = insoluble({4, 33, 1, 5, 2, 3});
  const Problem problem(model);
  const reference::BinaryCsp csp(model);
  for (const bool pair_trails : {true, false}) {
    const reference::AntRules rules{
        .rho = 0.3, .tau_min = 0.05, .tau_max = 1, .pair_trails = pair_trails};
    reference::AntSystem colony(csp, rules);
    Probe probe(device(), problem,
                kernel_of("ant-mchc ants=3 refine=1 climb_steps=3 " + settings_of(rules)), 2);
    for (int cycle = 1; cycle <= 12; ++cycle) {
      probe.run_to(cycle);
      const auto memory = probe.memory<Ant>();
      const auto best = probe.values_at(memory.cycle_best);
      ASSERT_EQ(csp.violated(best).size(), memory.registers->cycle_best_score);
      colony.update(best);
      for (int from = 0; from < (pair_trails ? colony.vertices() : 1); ++from) {
        for (int to = 0; to < colony.vertices(); ++to) {
          ASSERT_NEAR(memory.trails.row(from)[to], colony.trail(from, to), 1e-6);
        }
      }
    }
  }
}

TEST_P(Ants, TheBestAntsClimb) {
  const Model model = awkward_csps()[0];
  const Problem problem(model);
  const reference::BinaryCsp csp(model);
  // All three build the same ants in the first cycle.
  const auto kept_scores = [&](const std::string& settings, uint32_t count) {
    Probe probe(device(), problem, kernel_of("ant-mchc ants=12 beta=1 climb_steps=30 " + settings),
                3);
    probe.run_to(1);
    const auto memory = probe.memory<Ant>();
    std::vector<size_t> scores;
    for (uint32_t slot = 0; slot < count; ++slot) {
      scores.push_back(csp.violated(probe.values_at(memory.kept + slot * 20)).size());
    }
    EXPECT_EQ(csp.violated(probe.best()).size(), probe.progress().best_score);
    EXPECT_LT(probe.progress().best_score, *std::min_element(scores.begin(), scores.end()));
    return scores;
  };
  std::vector<size_t> all = kept_scores("refine=12", 12);
  EXPECT_THAT(kept_scores("refine=3 select=random", 3), ::testing::ElementsAreArray(all.data(), 3));
  std::sort(all.begin(), all.end());
  EXPECT_THAT(kept_scores("refine=3", 3), ::testing::UnorderedElementsAreArray(all.data(), 3));
}

TEST_P(Ants, ASplitDividesAFixedBudget) {
  const Problem problem(awkward_csps()[0]);
  Probe probe(device(), problem, kernel_of("ant-mchc ants=2 refine=2 split=1:3"), 1);
  probe.run_to(9);
  const auto* registers = probe.memory<Ant>().registers;
  EXPECT_EQ(probe.progress().steps, 8);
  EXPECT_EQ(registers->cycles, 2);
  EXPECT_EQ(registers->climbed * 2, 3 * 2 * 20);
}

MYRMEX_ON_EVERY_DEVICE(Ants);

TEST(Hybrid, SucceedsAtLeastAsOftenAsThePlainAntSystemInFewerCycles) {
  const auto device = open_cpu_device();
  std::map<std::string, std::pair<int, uint64_t>> solved_and_cycles;
  for (uint64_t seed = 1; seed <= 6; ++seed) {
    const auto problem = generated("model-a n=60 d=4 p1=0.23 p2=0.16 planted=true", seed);
    for (const char* solver : {"ant", "ant-mchc"}) {
      const Result result = solve(*problem, Portfolio(solver), *device, {.steps = 500});
      solved_and_cycles[solver].first += result.status == Status::satisfiable ? 1 : 0;
      solved_and_cycles[solver].second += result.steps;
    }
  }
  EXPECT_EQ(solved_and_cycles["ant-mchc"].first, 6);
  EXPECT_LT(solved_and_cycles["ant-mchc"].second * 5, solved_and_cycles["ant"].second);
}

}  // namespace
}  // namespace myrmex::core::testing
