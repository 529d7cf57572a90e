#include "tests/reference/local_search.hpp"

#include "kernels/focused/focused.hpp"
#include "kernels/mchc/mchc.hpp"
#include "tests/support/on_device.hpp"
#include "tests/support/shapes.hpp"

namespace myrmex::core::testing {
namespace {

using reference::BinaryCsp;
using reference::Values;

class LocalSearch : public OnDevice {
 protected:
  /// Follows the kernel step by step. `next_chances` gets the state, and is told each new one.
  template <class ValuesOf, class NextChances>
  void follow(const std::string& solver, const ValuesOf& values_of,
              const NextChances& next_chances) {
    ChanceAudit audit;
    for (const Model& model : awkward_csps()) {
      const Problem problem(model);
      const BinaryCsp csp(model);
      for (int seed = 0; seed < sample(20, 1); ++seed) {
        Probe probe(device(), problem, kernel_of(solver), seed);
        probe.run_to(0);
        while (probe.progress().best_score == kNoScore) {
          probe.run_to(0);
        }
        Values values = values_of(probe);
        ASSERT_TRUE(reference::is_greedy(csp, values));
        std::vector<int> moved_at(values.size());
        size_t fewest = csp.violated(values).size();
        for (int step = 1; step <= 40 && fewest > 0; ++step) {
          probe.run_to(step);
          const Values next = values_of(probe);
          audit.observe(next_chances(csp, values, moved_at, step), next);
          for (size_t variable = 0; variable < next.size(); ++variable) {
            moved_at[variable] = next[variable] != values[variable] ? step : moved_at[variable];
          }
          values = next;
          fewest = std::min(fewest, csp.violated(values).size());
          ASSERT_EQ(probe.progress().steps, step);
          ASSERT_EQ(probe.progress().best_score, fewest);
          ASSERT_EQ(csp.violated(probe.best()).size(), fewest);
        }
      }
    }
    EXPECT_TRUE(audit.fits());
  }
};

TEST_P(LocalSearch, FocusedMovesAsTheReferenceDoes) {
  follow(
      "focused",
      [](const Probe& probe) { return probe.values_at(probe.memory<Focused>().board.values); },
      reference::focused_step);
}

TEST_P(LocalSearch, MchcMovesAsTheReferenceDoes) {
  follow(
      "mchc patience=0",
      [](const Probe& probe) { return probe.values_at(probe.memory<Mchc>().climb.values); },
      [](const BinaryCsp& csp, const Values& values, const auto& /*moved_at*/, int /*step*/) {
        return reference::mchc_step(csp, values);
      });
}

TEST_P(LocalSearch, NewClimbsKeepTheBestAssignment) {
  const Model model = awkward_csps()[0];
  const Problem problem(model);
  Probe probe(device(), problem, kernel_of("mchc patience=1"), 1);
  uint64_t worst_later_score = 0;
  for (int steps = 50; steps <= 500; steps += 10) {
    probe.run_to(steps);
    EXPECT_EQ(BinaryCsp(model).violated(probe.best()).size(), probe.progress().best_score);
    worst_later_score = std::max(worst_later_score, probe.memory<Mchc>().registers->climb.score);
  }
  EXPECT_GT(worst_later_score, probe.progress().best_score) << "only a new climb can be worse";
}

MYRMEX_ON_EVERY_DEVICE(LocalSearch);

}  // namespace
}  // namespace myrmex::core::testing
