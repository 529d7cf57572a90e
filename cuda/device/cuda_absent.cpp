#include "device/cuda_device.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

bool is_built_with_cuda() { return false; }

int count_cuda_devices() { throw ResourceError("this program was built without CUDA"); }

std::unique_ptr<Device> open_cuda_device(int /*index*/) {
  count_cuda_devices();
  return nullptr;
}

}  // namespace myrmex::core
