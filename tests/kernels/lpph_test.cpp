#include "kernels/lpph/lpph.hpp"

#include "tests/reference/lagrange_network.hpp"
#include "tests/support/on_device.hpp"

namespace myrmex::core::testing {
namespace {

class Lagrange : public OnDevice {
 protected:
  /// Six variables of three values. The last two have no solution, so the network never stops.
  static Model restless_model() {
    Model model{{6, Variable{Domain(3)}}, {}, std::nullopt};
    model.cardinalities = {{Cardinality::Kind::at_least_true, 2, {{4, 0}, {5, 0}}},
                           {Cardinality::Kind::at_least_true, 1, {{4, 1}, {5, 1}}}};
    return model;
  }

  /// Later steps depend on w, W, H and L, and so test their equations too.
  void expect_the_papers_steps(const Model& model) {
    const Problem problem(model);
    Probe probe(device(), problem,
                kernel_of("lpph alpha=0.05 beta=0.1 eta=0.3 epsilon=0.03 delta=2 move=0.3 dt=1 "
                          "stiffness=1"),
                3);
    const auto lane_of = [&](const PerLane* items, uint32_t lane) {
      std::vector<double> values;
      for (uint32_t pair = 0; pair < 3 * model.variable_count(); ++pair) {
        values.push_back(items[pair].lanes[lane]);
      }
      return values;
    };
    probe.run_to(0);
    std::vector<reference::LagrangeNetwork> networks;
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      networks.emplace_back(model, reference::LagrangeParameters{},
                            lane_of(probe.memory<Lpph>().state.x, lane));
    }
    for (int step = 1; step <= 5; ++step) {
      probe.run_to(step);
      ASSERT_EQ(probe.progress().steps, step);
      const LagrangeState state = probe.memory<Lpph>().state;
      for (uint32_t lane = 0; lane < kLanes; ++lane) {
        auto& network = networks[lane];
        network.step(check(model, network.decoded()).feasible());
        const auto near = ::testing::DoubleNear(step == 1 ? 1e-5 : 1e-3);
        ASSERT_THAT(lane_of(state.force, lane), ::testing::Pointwise(near, network.speeds()));
        ASSERT_THAT(lane_of(state.x, lane), ::testing::Pointwise(near, network.x()));
      }
    }
  }
};

TEST(LagrangeReference, GivesTheForcesThatFollowFromTheDefinitions) {
  // ALT(1) gives s = 1 - 0.6, 1 - 0.8, 1 - 0.8, and AMT(1) gives -0.6, -0.8, -0.8.
  reference::LagrangeNetwork network({{{Domain(3)}}, {}, std::nullopt}, {}, {0.8, 0.6, 0.1});
  network.step(false);
  EXPECT_THAT(network.speeds(), ::testing::Pointwise(::testing::DoubleNear(1e-12),
                                                     {0.16 * -0.2, 0.24 * -0.6, 0.09 * -0.6}));
}

TEST_P(Lagrange, EachLogicalConstraintPressesAsInThePaper) {
  for (int kind = 0; kind < 4; ++kind) {
    for (const uint32_t count : {1, 2, 3}) {
      SCOPED_TRACE(fmt::format("kind {}, count {}", kind, count));
      Model model = restless_model();
      model.cardinalities.push_back(
          {static_cast<Cardinality::Kind>(kind), count, {{0, 0}, {1, 2}, {2, 1}, {3, 1}}});
      expect_the_papers_steps(model);
    }
  }
}

TEST_P(Lagrange, ForbiddenTuplesPressAsInThePaper) {
  Model model = restless_model();
  model.tables = {{{0, 1}, std::make_shared<Relation>(Relation{2, {0, 1, 2, 2, 0, 0}})},
                  {{1, 2, 3}, std::make_shared<Relation>(Relation{3, {0, 1, 2, 1, 1, 0}})}};
  expect_the_papers_steps(model);
}

TEST_P(Lagrange, InequalitiesPressAsInThePaper) {
  Model model = restless_model();
  model.rows = {{{{{5, 0, 0}, {3, 1, 1}, {-2, 2, 2}, {7, 3, 0}}}, -kInfinity, 4},
                {{{{2, 0, 1}, {3, 1, 0}, {4, 2, 0}}}, 5, kInfinity}};
  expect_the_papers_steps(model);
}

TEST_P(Lagrange, AnObjectivePressesAsInThePaper) {
  // Some trajectories decode to solutions and some do not, so L moves both ways.
  Model model{{4, Variable{Domain(3)}}, {}, Objective{}};
  model.cardinalities = {{Cardinality::Kind::at_least_true, 1, {{0, 0}, {1, 0}}}};
  model.objective->form.terms = {{4, 0, 0}, {9, 1, 0}, {2, 2, 1}, {6, 3, 2}, {1, 0, 1}};
  expect_the_papers_steps(model);
}

MYRMEX_ON_EVERY_DEVICE(Lagrange);

}  // namespace
}  // namespace myrmex::core::testing
