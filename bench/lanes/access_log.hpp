// Puts the memory accesses of an emulated warp's lanes together into the requests that a GPU would
// see: between two barriers, the n-th run of one instruction in each lane is one request.
#pragma once

#include <array>
#include <map>
#include <span>
#include <vector>

#include "kernels/common/kernel_id.hpp"
#include "kernels/common/walker.hpp"

namespace myrmex::core::lanes {

struct Counts {
  double parallel = 0;  ///< Requests and reductions in which each lane has an item of its own.
  double useful_lanes = 0;
  double uniform = 0;  ///< Requests in which all lanes read the same.
  double serial = 0;   ///< Requests of a section that one lane runs.
  /// Of the parallel requests to global memory.
  double useful_bytes = 0;
  double sectors = 0;
};

/// What a lane is doing, which its accesses do not show.
struct LaneState {
  uint32_t live_lanes = kLanes;  ///< Of the block in hand.
  bool is_padding = false;
  bool is_serial = false;
};

class AccessLog {
 public:
  static constexpr size_t kSectorBytes = 32;

  /// The compiler's hooks take no context, so they have to find the log here. It may be null.
  static AccessLog*& current();

  /// Recording starts with the first global memory. All other memory stands for registers.
  void add_global(std::span<const std::byte> memory) { global_.push_back(memory); }
  void set_shared(std::span<const std::byte> memory) { shared_ = memory; }

  LaneState& lane();
  void record(const void* instruction, const void* address, size_t bytes);
  void record_reduction(uint32_t lanes);
  /// Of all since the last call.
  Counts take_counts();

 private:
  struct Access {
    uintptr_t address;
    size_t bytes;
    LaneState state;
    bool is_global;
  };

  struct Instruction {
    std::array<size_t, kLanes> runs{};
    std::vector<std::vector<Access>> requests;
  };

  void end_round();
  void count(const std::vector<Access>& request);

  std::vector<std::span<const std::byte>> global_;
  std::span<const std::byte> shared_;
  std::array<LaneState, kLanes> lanes_;
  uint32_t round_ = 0;
  std::map<const void*, Instruction> instructions_;
  Counts counts_;
};

/// Runs the launch as the emulated back end does, and tells the current log of all that it does.
/// In the loads and stores of a whole warp, the lanes from `live_lanes` on hold padding.
void launch_logged(KernelId kernel, const Launch& launch, uint32_t live_lanes = kLanes);

}  // namespace myrmex::core::lanes
