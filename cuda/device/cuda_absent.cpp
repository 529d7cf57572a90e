#include "device/cuda_device.hpp"
#include "myrmex/error.hpp"

namespace myrmex {

std::unique_ptr<Device> open_cuda_device() {
  throw ResourceError("this program was built without CUDA");
}

}  // namespace myrmex
