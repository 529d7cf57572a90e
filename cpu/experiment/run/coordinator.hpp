#pragma once

#include <condition_variable>
#include <deque>

#include "experiment/analysis/plan.hpp"
#include "experiment/run/provenance.hpp"
#include "experiment/store/store.hpp"

namespace myrmex::core {

/// Hands out each run of the shard that the ledger lacks, once, and stores what comes back.
/// Any thread may call.
class Coordinator {
 public:
  /// An order is sized to take about `order_seconds`, which is also the most that a worker can
  /// lose.
  Coordinator(const Experiment& experiment, Store& store, Ledger& ledger, Shard shard,
              double order_seconds, Warn warn);

  /// After a discredit, withdraws all that the origin has made, and has it made again.
  void receive(const Delivery& delivery);

  struct Answer {
    std::optional<Order> order;
    /// Without an order: there may be more when the orders that are out have come back.
    bool ask_again = false;
  };
  Answer next_order(const DeliveryNote& request);

  /// `receive` and `next_order` for a thread of this process.
  std::optional<Order> exchange(const Delivery& delivery, const Stop& stop);

  struct Tick {
    uint64_t done;
    uint64_t due;
  };
  /// Passes the finished runs to the system. With `durably`, also waits for the disk.
  Tick save(bool durably);

 private:
  struct Cursor {
    size_t cell;
    uint64_t key;
    uint64_t run = 0;
  };

  [[nodiscard]] bool is_due(const Cursor& cursor) const {
    return shard_.owns(cursor.key, cursor.run) && !ledger_.has(cursor.cell, cursor.run);
  }
  void begin_round();
  void withdraw(const DeliveryNote& discredit);
  [[nodiscard]] bool suits_gpu(const Cursor& cursor);
  [[nodiscard]] bool is_swept(size_t cell);
  [[nodiscard]] size_t order_size(size_t cell, const DeliveryNote& request);

  const Experiment& experiment_;
  Shard shard_;
  double order_seconds_;
  Warn warn_;
  std::condition_variable round_over_;

  std::mutex mutex_;  ///< Guards all below.
  Store& store_;
  Ledger& ledger_;
  std::optional<Plan> plan_;
  Provenance provenance_;
  std::set<Origin> discredited_;
  bool has_gaps_ = false;  ///< Runs that the cursors have passed were withdrawn.
  std::map<size_t, bool> is_swept_;
  std::deque<Cursor> waiting_;
  /// Per cell, on the CPU and on a GPU. 0 until one has been made.
  std::vector<std::array<double, 2>> seconds_per_run_;
  uint64_t turning_points_ = 0;  ///< Times that a round has begun, or all orders have come back.
  uint64_t outstanding_ = 0;
  uint64_t done_ = 0;
  uint64_t due_ = 0;
};

}  // namespace myrmex::core
