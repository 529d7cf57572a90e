#include "warp/backend.hpp"

#include <fmt/format.h>

#include "device/cuda_device.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"
#include "warp/cpu_device.hpp"
#include "warp/emulated_device.hpp"

namespace myrmex {
namespace {

Backend explained(std::shared_ptr<Device> device, const std::string& reason = {}) {
  std::string explanation = fmt::format("{} ({}){}{}", device->name(), device->description(),
                                        reason.empty() ? "" : ", because ", reason);
  return {std::move(device), std::move(explanation)};
}

}  // namespace

Backend open_backend(const std::string& name, const std::string& simd_target) {
  if (name == "cpu") {
    return explained(open_cpu_device(simd_target));
  }
  if (name == "emulated") {
    return explained(open_emulated_device());
  }
  if (name != "auto" && name != "cuda") {
    throw InputError(unknown_name("back end", name, {"auto", "cuda", "cpu", "emulated"}));
  }
  try {
    return explained(open_cuda_device(), name == "auto" ? "it passed the start-up test" : "");
  } catch (const ResourceError& error) {
    if (name == "cuda") {
      throw ResourceError(fmt::format("the cuda back end is not available: {}", error.what()));
    }
    return explained(open_cpu_device(simd_target),
                     fmt::format("CUDA is not available: {}", error.what()));
  }
}

}  // namespace myrmex
