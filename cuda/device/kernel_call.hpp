#pragma once

#include <span>
#include <vector>

#include "kernels/common/walker.hpp"
#include "kernels/kernel_id.hpp"

namespace myrmex::core {

struct Footprint {
  size_t hot = 0;
  size_t cold = 0;

  [[nodiscard]] size_t total() const { return hot + cold + sizeof(Walker); }
};

/// A kernel with its parameters.
struct KernelCall {
  KernelId id = KernelId::generate;
  std::vector<std::byte> parameters;
  Footprint (*measure)(const std::byte* problem, const std::byte* parameters) = nullptr;
  uint64_t stream = 0;  ///< With a seed and its number, the key of a walker's random stream.

  template <class Kernel>
  static KernelCall of(KernelId id, const typename Kernel::Parameters& parameters) {
    const auto bytes = std::as_bytes(std::span(&parameters, 1));
    const auto measure = [](const std::byte* problem, const std::byte* stored) {
      Arena hot;
      Arena cold;
      const typename Kernel::Memory memory(
          problem, *reinterpret_cast<const typename Kernel::Parameters*>(stored), hot, cold);
      return Footprint{hot.used(), cold.used()};
    };
    return {id, {bytes.begin(), bytes.end()}, measure, static_cast<uint64_t>(id)};
  }

  /// The memory that one walker needs for the view at this host address. Only its header is read.
  [[nodiscard]] Footprint footprint(const std::byte* problem) const {
    return measure(problem, parameters.data());
  }
  /// It has one walker, which can prove, and whose tree a SplitTree can divide.
  [[nodiscard]] bool searches_tree() const { return id == KernelId::lookahead; }
};

/// Plans the parts of a buffer, before there is one.
class BufferPlan {
 public:
  /// Returns the part's offset.
  size_t reserve(size_t bytes) {
    const size_t offset = bytes_;
    bytes_ += round_up(bytes, Arena::kAlignment);
    return offset;
  }
  [[nodiscard]] size_t bytes() const { return bytes_; }

 private:
  size_t bytes_ = 0;
};

}  // namespace myrmex::core
