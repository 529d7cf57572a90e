#include "warp/backend.hpp"

#include <fmt/format.h>

#include "device/cuda_device.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"
#include "warp/cpu_device.hpp"
#include "warp/emulated_device.hpp"

namespace myrmex::core {
namespace {

Backend explained(Devices devices, std::shared_ptr<Device> cpu, const std::string& reason = {}) {
  std::string explanation = describe(devices) + reason;
  return {std::move(devices), std::move(cpu), std::move(explanation)};
}

/// Passes over those that cannot be used. Throws ResourceError if that leaves none.
Devices open_gpus(const BackendChoice& choice) {
  const int count = count_cuda_devices();
  const bool wants_all = choice.gpu == BackendChoice::kAllGpus;
  Devices gpus;
  std::vector<std::string> failures;
  for (int turn = 0; turn < count && (wants_all || gpus.empty()); ++turn) {
    const int index = wants_all ? turn : (choice.gpu + turn) % count;
    try {
      gpus.push_back(open_cuda_device(index));
    } catch (const ResourceError& error) {
      failures.push_back(fmt::format("GPU {}: {}", index, error.what()));
    }
  }
  if (gpus.empty()) {
    throw ResourceError(fmt::format("{}", fmt::join(failures, "; ")));
  }
  if (!failures.empty() && choice.note) {
    choice.note(fmt::format("back end: leaving out {}", fmt::join(failures, "; ")));
  }
  return gpus;
}

Backend open_auto(const BackendChoice& choice, const std::shared_ptr<Device>& cpu) {
  if (!is_built_with_cuda()) {
    return explained({cpu}, cpu,
                     ", because CUDA is not available: this program was built without it");
  }
  const auto open = [choice, cpu] {
    Devices gpus;
    std::string news;
    try {
      gpus = open_gpus(choice);
      news = describe(gpus) + " has passed the start-up test, and joins";
    } catch (const std::exception& error) {
      news = fmt::format("staying on the CPU, because CUDA is not available: {}", error.what());
    }
    for (const auto& gpu : gpus) {
      gpu->set_fallback(cpu);
    }
    if (choice.note) {
      choice.note("back end: " + news);
    }
    return gpus;
  };
  Backend backend = explained({cpu}, cpu, ", and a GPU once one is open");
  backend.late_gpus = std::make_shared<LateGpus>(open, choice.is_for_whole_process);
  return backend;
}

}  // namespace

std::string describe(const Devices& devices) {
  std::vector<std::string> descriptions;
  for (const auto& device : devices) {
    descriptions.push_back(device->description());
  }
  return fmt::format("{} ({})", devices.front()->name(), fmt::join(descriptions, "; "));
}

Backend open_backend(const BackendChoice& choice) {
  const std::shared_ptr<Device> cpu = open_cpu_device(choice.simd_target);
  if (choice.name == "auto") {
    return open_auto(choice, cpu);
  }
  if (choice.name == "cpu") {
    return explained({cpu}, cpu);
  }
  if (choice.name == "emulated") {
    return explained({open_emulated_device()}, cpu);
  }
  if (choice.name != "cuda") {
    throw InputError(unknown_name("back end", choice.name, {"auto", "cuda", "cpu", "emulated"}));
  }
  try {
    return explained(open_gpus(choice), cpu);
  } catch (const ResourceError& error) {
    throw ResourceError(fmt::format("the cuda back end is not available: {}", error.what()));
  }
}

}  // namespace myrmex::core
