#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/fixtures.hpp"

namespace myrmex::core::testing {

/// A test that runs on each back end, and says that it is skipped on those that cannot run here.
class OnDevice : public ::testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    std::string reason;
    device_ = try_device(GetParam(), reason);
    if (!device_) {
      GTEST_SKIP() << reason;
    }
  }

  [[nodiscard]] Device& device() const { return *device_; }
  /// Emulation is a thousand times slower, so it takes the smaller sample.
  [[nodiscard]] int sample(int full, int emulated) const {
    return device_->name() == "emulated" ? emulated : full;
  }

 private:
  std::unique_ptr<Device> device_;
};

#define MYRMEX_ON_EVERY_DEVICE(Suite)                                                           \
  INSTANTIATE_TEST_SUITE_P(                                                                     \
      On, Suite, ::testing::Values("avx512", "avx2", "portable", "scalar", "emulated", "cuda"), \
      [](const auto& instance) { return std::string(instance.param); })

/// Tests that events come with their stated probabilities. Each draw is turned into a number that
/// is uniform if they do, by the randomised probability integral transform.
class ChanceAudit {
 public:
  template <class Chances>
  void observe(const Chances& chances, const typename Chances::key_type& event) {
    double below = 0;
    for (const auto& [other, chance] : chances) {
      if (other == event) {
        const double uniform = below + chance * std::uniform_real_distribution<double>()(random_);
        ++bins_[std::min(static_cast<size_t>(uniform * kBins), kBins - 1)];
        ++draws_;
        return;
      }
      below += chance;
    }
    ADD_FAILURE() << "the reference does not allow " << ::testing::PrintToString(event);
  }

  /// By a chi-squared test that a correct kernel fails once in 100,000 seeds.
  [[nodiscard]] ::testing::AssertionResult fits() const {
    const double expected = draws_ / kBins;
    double statistic = 0;
    for (const double count : bins_) {
      statistic += (count - expected) * (count - expected) / expected;
    }
    return draws_ >= 5 * kBins && statistic < 50.5
               ? ::testing::AssertionSuccess()
               : ::testing::AssertionFailure() << "chi-squared " << statistic << " in " << draws_;
  }

 private:
  static constexpr size_t kBins = 16;

  std::mt19937 random_{1};
  std::array<double, kBins> bins_{};
  double draws_ = 0;
};

}  // namespace myrmex::core::testing
