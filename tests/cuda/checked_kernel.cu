#include "device/cuda_launcher.cuh"
#include "kernels/focused/focused.hpp"

namespace myrmex::core {
static_assert(kChecked);
template struct CudaLauncher<Focused>;
}  // namespace myrmex::core
