// The options of the kernel methods, and the kernel parameters that they stand for.
#pragma once

#include "device/kernel_call.hpp"
#include "kernels/common/binary_view.hpp"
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
/// It has the options of `mac`.
KernelCall lookahead_call(const Settings& settings);

/// Why `lookahead` cannot take a view of this shape; nothing if it can.
std::optional<std::string> why_no_tree(const BinaryHeader& shape);

}  // namespace myrmex::core
