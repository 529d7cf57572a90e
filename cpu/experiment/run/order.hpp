// What passes between a worker and the coordinator, within a process or between MPI ranks.
#pragma once

#include <array>

#include "experiment/store/record.hpp"

namespace myrmex::core {

/// Runs of one cell, for one worker.
struct Order {
  size_t cell = 0;
  std::vector<uint64_t> runs;
};

/// The device that has made some runs.
struct Origin {
  int rank = 0;
  uintptr_t device = 0;  ///< Its address in that process.

  auto operator<=>(const Origin&) const = default;  // NOLINT(modernize-use-nullptr): false alarm
};

/// All of a delivery but its runs. It has no pointers, so it can be sent as it is.
struct DeliveryNote {
  enum class Kind : uint32_t {
    request,    ///< For the next order, with the last of this one's runs.
    part,       ///< Some runs, while the order goes on.
    discredit,  ///< The origin has given a wrong result, so none of its verdicts can be trusted.
  };

  Kind kind = Kind::request;
  Origin origin;
  // The origin's name and description, ended by zeros.
  std::array<char, 16> backend = {};
  std::array<char, 112> device = {};
  size_t cell = 0;
  uint64_t ordered = 0;  ///< 0 for a worker's first request.
  double seconds = 0;

  /// Of a GPU, the instances and bytes for one batch. 0 for the CPU.
  uint64_t batch_size = 0;
  uint64_t batch_bytes = 0;
  /// It is a GPU that works beside the CPU, and leaves to that what suits it less.
  bool is_beside_cpu = false;
};

struct Delivery : DeliveryNote {
  std::string lines;
  std::vector<Record> records;
};

/// Hands in a delivery. For a request, waits for the next order; nothing means that work is over.
using Exchange = std::function<std::optional<Order>(const Delivery&)>;

}  // namespace myrmex::core
