#include "warp/backend.hpp"

#include <fmt/format.h>

#include "device/cuda_device.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"
#include "warp/cpu_device.hpp"
#include "warp/emulated_device.hpp"

namespace myrmex::core {
namespace {

Backend explained(std::vector<std::shared_ptr<Device>> devices, const std::string& reason = {}) {
  std::vector<std::string> descriptions;
  descriptions.reserve(devices.size());
  for (const auto& device : devices) {
    descriptions.push_back(device->description());
  }
  std::string explanation =
      fmt::format("{} ({}){}{}", devices[0]->name(), fmt::join(descriptions, "; "),
                  reason.empty() ? "" : ", because ", reason);
  return {std::move(devices), std::move(explanation)};
}

std::vector<std::shared_ptr<Device>> open_gpus(int chosen) {
  const int count = count_cuda_devices();
  std::vector<std::shared_ptr<Device>> gpus;
  for (int index = 0; index < count; ++index) {
    if (chosen == BackendChoice::kAllGpus || chosen % count == index) {
      gpus.push_back(open_cuda_device(index));
    }
  }
  return gpus;
}

}  // namespace

Backend open_backend(const BackendChoice& choice) {
  const auto& [name, simd_target, gpu] = choice;
  if (name == "cpu") {
    return explained({open_cpu_device(simd_target)});
  }
  if (name == "emulated") {
    return explained({open_emulated_device()});
  }
  if (name != "auto" && name != "cuda") {
    throw InputError(unknown_name("back end", name, {"auto", "cuda", "cpu", "emulated"}));
  }
  try {
    Backend backend =
        explained(open_gpus(gpu), name == "auto" ? "it passed the start-up test" : "");
    for (const auto& device :
         name == "auto" ? backend.devices : std::vector<std::shared_ptr<Device>>()) {
      device->set_fallback(open_cpu_device(simd_target));
    }
    return backend;
  } catch (const ResourceError& error) {
    if (name == "cuda") {
      throw ResourceError(fmt::format("the cuda back end is not available: {}", error.what()));
    }
    return explained({open_cpu_device(simd_target)},
                     fmt::format("CUDA is not available: {}", error.what()));
  }
}

}  // namespace myrmex::core
