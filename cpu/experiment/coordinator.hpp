#pragma once

#include <condition_variable>
#include <deque>

#include "experiment/order.hpp"
#include "experiment/plan.hpp"
#include "experiment/store.hpp"

namespace myrmex::core {

/// Hands out each run of the shard that the ledger lacks, once, and stores what comes back.
/// Any thread may call.
class Coordinator {
 public:
  /// An order is sized to take about `order_seconds`, which is also the most that a worker can
  /// lose.
  Coordinator(const Experiment& experiment, Store& store, Ledger& ledger, Shard shard,
              double order_seconds);

  void receive(const Delivery& delivery);

  struct Answer {
    std::optional<Order> order;
    /// Without an order: an adaptive sweep will have more when its round is over.
    bool ask_again = false;
  };
  Answer next_order(const Delivery& request);

  /// `receive` and `next_order` for a thread of this process.
  std::optional<Order> trade(const Delivery& delivery, const Stop& stop);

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
  [[nodiscard]] size_t order_size(size_t cell, const Delivery& request) const;

  const Experiment& experiment_;
  Shard shard_;
  double order_seconds_;
  std::condition_variable round_over_;

  std::mutex mutex_;  ///< Guards all below.
  Store& store_;
  Ledger& ledger_;
  Plan plan_;
  std::deque<Cursor> waiting_;
  std::vector<double> seconds_per_run_;  ///< Per cell. 0 until one has been made.
  uint64_t outstanding_ = 0;
  uint64_t done_ = 0;
  uint64_t due_ = 0;
};

}  // namespace myrmex::core
