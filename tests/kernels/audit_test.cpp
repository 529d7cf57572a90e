// Each audit must fire when a walker's state is corrupted between two turns, and only then.
#include <algorithm>

#include "kernels/ant/ant.hpp"
#include "kernels/breakout/breakout.hpp"
#include "kernels/focused/focused.hpp"
#include "kernels/lookahead/lookahead.hpp"
#include "kernels/lpph/lpph.hpp"
#include "kernels/mchc/mchc.hpp"
#include "tests/support/on_device.hpp"
#include "tests/support/random_models.hpp"

namespace myrmex::core::testing {
namespace {

class AuditDeathTest : public OnDevice {
 protected:
  /// A power of two, so an audit is due.
  static constexpr uint64_t kAuditedStep = 4;
  static constexpr uint32_t kVariables = 12;

  void SetUp() override {
    if (!kChecked) {
      GTEST_SKIP() << "audits run only in a build with MYRMEX_CHECKED";
    }
    // A plain fork is unsafe if the process has other threads.
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    OnDevice::SetUp();
  }

  /// Both are far from soluble. Domains of more than 32 values get no small clash table.
  static Model tabled_csp() { return random_csp(std::vector<uint32_t>(kVariables, 4), 1, 0.6, 1); }
  static Model arced_csp() { return random_csp(std::vector<uint32_t>(kVariables, 33), 1, 0.9, 1); }

  /// With rows, pairs and matrices, and costs.
  static Model general_model() {
    return random_model({.variables = kVariables,
                         .largest_domain = 5,
                         .tables = 30,
                         .soft = true,
                         .linear_objective = true},
                        1);
  }

  static void expect_death(Probe& probe, uint64_t steps, const char* message) {
    probe.write_back();
    EXPECT_DEATH(probe.run_to(steps), std::string("assertion failed: .*") + message);
  }

  /// Corrupts the walker one step before an audit.
  template <class Kernel, class Corrupt>
  void expect_caught(const std::string& solver, const Model& model, const char* message,
                     const Corrupt& corrupt) {
    const Problem problem(model);
    Probe probe(device(), problem, kernel_of(solver), 1, 1000);
    probe.run_to(kAuditedStep - 1);
    ASSERT_FALSE(probe.progress().is_settled());
    corrupt(probe.memory<Kernel>());
    expect_death(probe, kAuditedStep, message);
  }

  /// Adds 16 to the count of each variable's first value, in fields of one byte.
  static void corrupt_counts(std::byte* counts) {
    std::fill_n(counts + (kFirstPlane + 4) * kLanes, kVariables, std::byte{1});
  }
};

TEST_P(AuditDeathTest, FocusedViolatedCount) {
  expect_caught<Focused>("focused", tabled_csp(), "recomputed",
                         [](const auto& memory) { --memory.registers->violated; });
}

TEST_P(AuditDeathTest, FocusedViolatedList) {
  for (const bool is_tabled : {true, false}) {
    const Model model = is_tabled ? tabled_csp() : arced_csp();
    const auto list_of = [&](const Focused::Memory& memory) {
      return std::span(is_tabled ? memory.board.pairs : memory.board.edges.members,
                       memory.registers->violated);
    };
    const Problem problem(model);
    Probe twin(device(), problem, kernel_of("focused"), 1);
    twin.run_to(kAuditedStep);
    const auto later = list_of(twin.memory<Focused>());
    // Of two constraints that outlast the step, one takes the other's place. The count stays right.
    expect_caught<Focused>("focused", model, "listed.first == broken", [&](const auto& memory) {
      const auto list = list_of(memory);
      const auto one = std::find_first_of(list.begin(), list.end(), later.begin(), later.end());
      ASSERT_NE(one, list.end());
      const auto other = std::find_first_of(one + 1, list.end(), later.begin(), later.end());
      ASSERT_NE(other, list.end());
      *one = *other;
    });
  }
}

TEST_P(AuditDeathTest, ClashCounts) {
  expect_caught<Focused>("focused", tabled_csp(), "counts.count",
                         [](const auto& memory) { corrupt_counts(memory.board.counts); });
  expect_caught<Mchc>("mchc", tabled_csp(), "counts.count",
                      [](const auto& memory) { corrupt_counts(memory.counts); });
}

TEST_P(AuditDeathTest, BestAssignment) {
  expect_caught<Mchc>("mchc", tabled_csp(), "recomputed", [](const auto& memory) {
    std::fill_n(memory.keeper.best, kVariables, 0);
    memory.registers->changes = 0;
  });
}

TEST_P(AuditDeathTest, ClimbScore) {
  for (const Model& model :
       {arced_csp(), generated("partial-csp n=12 d=5 p1=0.6 p2=0.5")->model()}) {
    expect_caught<Mchc>("mchc", model, "recomputed",
                        [](const auto& memory) { ++memory.registers->climb.score; });
  }
}

TEST_P(AuditDeathTest, ClimbClashesAndConflictedSet) {
  expect_caught<Mchc>("mchc", tabled_csp(), "== clashes", [](const auto& memory) {
    ++memory.climb.clashes[memory.climb.conflicted.members[0]];
  });
  expect_caught<Mchc>("mchc", tabled_csp(), "belonging == size",
                      [](const auto& memory) { --memory.registers->climb.conflicted; });
  expect_caught<Mchc>("mchc", tabled_csp(), "listed == size", [](const auto& memory) {
    std::swap(memory.climb.conflicted.members[0], memory.climb.conflicted.members[1]);
  });
}

TEST_P(AuditDeathTest, ClimbOfAnAnt) {
  const Problem problem(tabled_csp());
  Probe probe(device(), problem, kernel_of("ant-mchc ants=2 refine=2 climb_steps=20"), 1, 5);
  do {
    probe.run_turn(1);
  } while (probe.memory<Ant>().registers->phase != Ant::Phase::climbing);
  // Too high, so that this ant is not the cycle's best, which has an audit of its own.
  probe.memory<Ant>().registers->climb.score += 100;
  expect_death(probe, 1, "recomputed");
}

TEST_P(AuditDeathTest, Pheromone) {
  expect_caught<Ant>("ant ants=2 trails=vertex", tabled_csp(), "rules_.highest",
                     [](const auto& memory) { memory.trails.row(0)[5] = 5; });
}

TEST_P(AuditDeathTest, BreakoutCountsAndCost) {
  expect_caught<Breakout>("breakout", tabled_csp(), "belonging == size", [](const auto& memory) {
    uint32_t& violated = memory.registers->penalties.violated;
    memory.penalties.violated.members[violated++] = 0;
  });
  expect_caught<Breakout>("breakout", general_model(), "now.cost",
                          [](const auto& memory) { memory.registers->penalties.cost += 0.001; });
}

TEST_P(AuditDeathTest, BreakoutScoresAndRows) {
  expect_caught<Breakout>("breakout", tabled_csp(), "memory_.scores",
                          [](const auto& memory) { memory.penalties.scores[1] += 0.25F; });
  expect_caught<Breakout>("breakout", general_model(), "memory_.(sums|shares)",
                          [](const auto& memory) { memory.penalties.sums[0] += 0.001; });
}

TEST_P(AuditDeathTest, BreakoutRaisesNoFalseAlarmOnCostsOfAllSizes) {
  Model model = random_csp({3, 3, 4, 5, 6, 9, 2, 4}, 1, 0.45, 2);
  model.objective = Objective{};
  const Cost costs[] = {1, 3, 1'000'003, 1'000'000'000'000'007, kForbidden};
  size_t next = 0;
  for (Table& table : model.tables) {
    Relation soft = *table.relation;
    soft.listed_cost = costs[next++ % std::size(costs)];
    table.relation = std::make_shared<Relation>(soft);
  }
  const Problem problem(model);
  for (const char* solver : {"breakout", "breakout period=1e9"}) {
    Probe probe(device(), problem, kernel_of(solver), 1);
    const int steps = sample(50'000, 128);
    probe.run_to(steps);
    EXPECT_EQ(probe.progress().steps, steps);
  }
}

TEST_P(AuditDeathTest, LookaheadSolution) {
  // The second is too sparse for a clash table.
  for (const uint32_t variables : {kVariables, 300U}) {
    Model model = random_csp(std::vector<uint32_t>(variables, 2), 0, 0, 1);
    model.tables.push_back({{0, 1}, differing_pairs(2)});
    const Problem problem(model);
    const BinaryHeader shape = BinaryView(problem.binary().host).shape;
    ASSERT_EQ(shape.has_table(), variables == kVariables);
    Probe probe(device(), problem, kernel_of("lookahead"), 1, 1000);
    probe.run_to(0);
    // Every variable has its first value, and the neighbours seem to have been revised from it.
    const auto memory = probe.memory<Lookahead>();
    std::fill_n(memory.domains, TreeMemory::row_bytes(shape), std::byte{1});
    std::fill_n(memory.revised, TreeMemory::row_bytes(shape), std::byte{1});
    expect_death(probe, 1, shape.has_table() ? "!is_violated" : "recomputed");
  }
}

TEST_P(AuditDeathTest, LpphRangeOfX) {
  expect_caught<Lpph>("lpph", tabled_csp(), "x >= margin",
                      [](const auto& memory) { memory.state.x[3].lanes[7] = 1; });
}

INSTANTIATE_TEST_SUITE_P(On, AuditDeathTest, ::testing::Values("scalar", "emulated"),
                         [](const auto& instance) { return std::string(instance.param); });

}  // namespace
}  // namespace myrmex::core::testing
