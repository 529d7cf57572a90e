// The options of the kernel methods, and the kernel parameters that they stand for.
#pragma once

#include "device/walker_batch.hpp"
#include "support/options.hpp"

namespace myrmex::core {

std::vector<Option> focused_options();
std::vector<Option> mchc_options();
std::vector<Option> ant_options();
std::vector<Option> ant_mchc_options();
std::vector<Option> breakout_options();
std::vector<Option> lpph_options();

// Each takes completed settings, and throws InputError if they contradict each other.
KernelCall focused_call(const Settings& settings);
KernelCall mchc_call(const Settings& settings);
KernelCall ant_call(const Settings& settings);
KernelCall ant_mchc_call(const Settings& settings);
KernelCall breakout_call(const Settings& settings);
KernelCall lpph_call(const Settings& settings);

}  // namespace myrmex::core
