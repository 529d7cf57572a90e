#include <rapidcheck.h>

#include "formats/formats.hpp"
#include "tests/support/on_device.hpp"
#include "tests/support/random_models.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

Model through_a_file(const Model& model, const std::string& format) {
  const std::string path = fmt::format("{}/myrmex-{}.tmp", ::testing::TempDir(), getpid());
  write_model(model, path, format);
  Model read = read_model(path);  // The suffix says nothing, so the content must.
  std::remove(path.c_str());
  return read;
}

TEST(RoundTrip, BinaryCspsKeepTheirSolutions) {
  EXPECT_TRUE(rc::check([](uint32_t seed) {
    const std::vector<uint32_t> sizes(*rc::gen::inRange(1, 6), *rc::gen::inRange(1, 5));
    const Model model = random_csp(sizes, 0.6, seed % 4 * 0.1, seed);
    for (const char* format : {"csp", "wcsp"}) {
      const Model read = through_a_file(model, format);
      RC_ASSERT(read.variable_count() == sizes.size());
      RC_ASSERT(read.domain_size(0) == sizes[0]);
      enumerate(model, [&](const Assignment& values) {
        RC_ASSERT(check(read, values).feasible() == check(model, values).feasible());
      });
    }
  }));
}

TEST(RoundTrip, JsonKeepsEveryVerdict) {
  EXPECT_TRUE(rc::check([](uint32_t seed) {
    const Model model = varied_model(seed);
    const Model read = through_a_file(model, "json");
    enumerate(model, [&](const Assignment& values) {
      const Verdict expected = check(model, values);
      const Verdict found = check(read, values);
      RC_ASSERT(found.feasible() == expected.feasible());
      RC_ASSERT(!found.feasible() || found.cost == expected.cost);
    });
  }));
}

/// These writers may encode variables anew, so only the optimum can be compared.
TEST(RoundTrip, EveryWriterKeepsTheOptimumOrRefuses) {
  const auto device = open_cpu_device();
  for (const char* format : {"wcsp", "xcsp3", "cnf", "opb", "mps"}) {
    int written = 0;
    for (uint64_t seed = 0; seed < 240; ++seed) {
      const Model model = seed % 4 == 0
                              ? random_model({.tables = 7, .cardinalities = 0, .rows = 0}, seed)
                              : varied_model(seed / 2);
      std::optional<Problem> read;
      try {
        read.emplace(through_a_file(model, format));
      } catch (const InputError& error) {
        ASSERT_THAT(error.what(), ::testing::HasSubstr(fmt::format("the {} format", format)));
        continue;
      }
      ++written;
      const Real optimum = optimum_of(model).cost;
      const Result result =
          solve(*read, Portfolio(read->is_mixed() ? "branch" : "mac"), *device, {});
      ASSERT_EQ(result.solution.has_value(), optimum < kInfinity) << format << ' ' << seed;
      if (result.solution && model.objective) {
        const Real cost = read->check(result.solution->positions, result.solution->reals).cost;
        ASSERT_LT(std::abs(cost - optimum), 1e-5) << format << ' ' << seed;
      }
    }
    EXPECT_GT(written, 40) << format;
  }
}

}  // namespace
}  // namespace myrmex::core::testing
