// The kernels that take costs, against evaluation from scratch.
#include <bit>
#include <numeric>

#include "kernels/breakout/breakout.hpp"
#include "kernels/mchc/mchc.hpp"
#include "tests/support/on_device.hpp"
#include "tests/support/random_models.hpp"

namespace myrmex::core::testing {
namespace {

/// The breakout method on hard tables, with every penalty summed afresh.
class PlainBreakout {
 public:
  explicit PlainBreakout(const Model& model) {
    for (const Table& table : model.tables) {
      const Relation& relation = *table.relation;
      const uint32_t space = model.domain_size(table.scope[0]) * model.domain_size(table.scope[1]);
      if (relation.size() > (space <= 16 ? 8 : 4)) {
        singles_.push_back({model.variables, {table}, std::nullopt});
        continue;
      }
      // Each tuple of a sparse table has a weight of its own.
      for (size_t index = 0; index < relation.size(); ++index) {
        const auto tuple = relation.tuple(index);
        const Relation nogood{relation.arity, {tuple.begin(), tuple.end()}};
        singles_.push_back(
            {model.variables, {{table.scope, std::make_shared<Relation>(nogood)}}, std::nullopt});
      }
    }
    weights_.assign(singles_.size(), 1);
  }

  [[nodiscard]] uint64_t penalty(const Assignment& values) const {
    uint64_t sum = 0;
    for (size_t index = 0; index < singles_.size(); ++index) {
      sum += weights_[index] * check(singles_[index], values).violations;
    }
    return sum;
  }

  [[nodiscard]] uint64_t least_penalty(Assignment values, uint32_t variable) const {
    uint64_t least = ~uint64_t{0};
    for (values[variable] = 0; values[variable] < singles_[0].domain_size(variable);
         ++values[variable]) {
      least = std::min(least, penalty(values));
    }
    return least;
  }

  void raise_weights(const Assignment& values) {
    for (size_t index = 0; index < singles_.size(); ++index) {
      weights_[index] += check(singles_[index], values).violations;
    }
  }

 private:
  std::vector<Model> singles_;
  std::vector<uint64_t> weights_;
};

class Weighted : public OnDevice {
 protected:
  void expect_plain_breakout(const Model& model) {
    const Problem problem(model);
    PlainBreakout reference(model);
    Probe probe(device(), problem, kernel_of("breakout period=1e6"), 1);
    const auto values_after = [&](int steps) {
      probe.run_to(steps);
      const Value* values = probe.memory<Breakout>().penalties.values;
      return Assignment(values, values + model.variable_count());
    };
    int moves = 0;
    const int steps = sample(120, 50);
    for (int step = 0; step < steps; ++step) {
      const Assignment before = values_after(step);
      const Assignment after = values_after(step + 1);
      uint64_t least = reference.penalty(before);
      for (uint32_t variable = 0; variable < before.size(); ++variable) {
        least = std::min(least, reference.least_penalty(before, variable));
      }
      ASSERT_EQ(reference.penalty(after), least) << step;
      const bool moved = least < reference.penalty(before);
      ASSERT_EQ(std::inner_product(before.begin(), before.end(), after.begin(), 0, std::plus(),
                                   std::not_equal_to()),
                moved ? 1 : 0);
      moves += moved ? 1 : 0;
      if (!moved) {
        reference.raise_weights(before);
      }
    }
    EXPECT_GT(moves, 3);
    EXPECT_LT(moves, steps - 3);
  }
};

TEST_P(Weighted, BreakoutTakesTheBestMoveOrRaisesWeights) {
  Model model = random_csp({4, 4, 5, 5, 4, 33, 4, 4}, 0.9, 0.55, 4);
  for (uint32_t first = 0; first < 5; ++first) {
    model.tables.push_back({{first, first + 1, first + 3},
                            std::make_shared<Relation>(Relation{3, {first % 2, 1, 0}})});
  }
  expect_plain_breakout(model);
}

TEST_P(Weighted, BreakoutDoesSoWhenLanesShareScores) {
  // A move has more links than there are lanes, and violated pairs have cells in common.
  Model model = random_csp(std::vector<uint32_t>(14, 3), 1, 0.4, 5);
  const std::vector<Table> more = random_csp(std::vector<uint32_t>(14, 3), 0.5, 0.3, 6).tables;
  model.tables.insert(model.tables.end(), more.begin(), more.end());
  expect_plain_breakout(model);
}

TEST_P(Weighted, BreakoutFirstDescendsSteeplyOnSoftPairs) {
  Model model = random_csp(std::vector<uint32_t>(12, 4), 0.8, 0.3, 7);
  model.objective = Objective{};
  Cost cost = 0;
  for (Table& table : model.tables) {
    Relation soft = *table.relation;
    soft.listed_cost = 1 + cost++ % 5;
    table.relation = std::make_shared<Relation>(soft);
  }
  const Problem problem(model);
  Probe probe(device(), problem, kernel_of("breakout"), 1);
  const auto values_after = [&](int steps) {
    probe.run_to(steps);
    const Value* values = probe.memory<Breakout>().penalties.values;
    return Assignment(values, values + 12);
  };
  for (int step = 0;; ++step) {
    const Assignment before = values_after(step);
    Real least = kInfinity;
    for (uint32_t move = 0; move < 12 * 4; ++move) {
      Assignment moved = before;
      moved[move / 4] = move % 4;
      least = std::min(least, problem.check(moved).cost);
    }
    ASSERT_EQ(problem.check(values_after(step + 1)).cost, least) << step;
    ASSERT_EQ(std::bit_cast<double>(probe.progress().best_score), least) << step;
    if (least == problem.check(before).cost) {
      EXPECT_GT(step, 3);
      return;
    }
  }
}

TEST_P(Weighted, MchcMovesToACheapestValue) {
  const auto problem = generated("partial-csp n=12 d=5 p1=0.6 p2=0.5");
  Probe probe(device(), *problem, kernel_of("mchc patience=0"), 1, 1000);
  const auto values_after = [&](int steps) {
    probe.run_to(steps);
    const Value* values = probe.memory<Mchc>().climb.values;
    return Assignment(values, values + 12);
  };
  int moves = 0;
  for (int step = 0; step < 60; ++step) {
    const Assignment before = values_after(step);
    Assignment after = values_after(step + 1);
    const auto moved = std::mismatch(after.begin(), after.end(), before.begin()).first;
    if (moved != after.end()) {
      ++moves;
      const Real cost = problem->check(after).cost;
      for (*moved = 0; *moved < 5; ++*moved) {
        ASSERT_GE(problem->check(after).cost, cost);
      }
    }
  }
  EXPECT_GT(moves, 0);
}

TEST_P(Weighted, KernelsReachTheOptimaOfSmallModels) {
  for (const auto& [solver, steps] : {std::pair{"breakout", 5000},
                                      {"lpph restart=50", 500},
                                      {"mchc", 5000},
                                      {"ant ants=10 beta=1", 100}}) {
    const Portfolio portfolio = portfolio_of(solver);
    int tried = 0;
    int reached = 0;
    for (int seed = 0; seed < sample(120, 0); ++seed) {
      const Problem problem(varied_model(seed));
      const Real optimum = optimum_of(problem.model()).cost;
      if (optimum < kInfinity && !find_solver(portfolio.name()).refusal(problem, {})) {
        const Result result = solve(problem, portfolio, device(), {.steps = steps});
        ++tried;
        reached += result.solution && problem.check(result.solution->positions).cost == optimum;
      }
    }
    if (tried == 0) {
      GTEST_SKIP() << "too slow under emulation, which agrees with the others bit for bit";
    }
    EXPECT_GE(reached, 0.9 * tried) << solver;
  }
}

MYRMEX_ON_EVERY_DEVICE(Weighted);

}  // namespace
}  // namespace myrmex::core::testing
