#include <rapidcheck.h>

#include "formats/formats.hpp"
#include "tests/support/on_device.hpp"

namespace myrmex::testing {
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

}  // namespace
}  // namespace myrmex::testing
