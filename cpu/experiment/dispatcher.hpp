#pragma once

#include <deque>
#include <functional>

#include "experiment/ledger.hpp"
#include "experiment/shard.hpp"

namespace myrmex {

/// Runs of one cell, for one worker.
struct Order {
  size_t cell = 0;
  std::vector<uint64_t> runs;
};

/// Hands out each run of the shard that the ledger lacks, once. For one thread at a time.
class Dispatcher {
 public:
  Dispatcher(const Experiment& experiment, const Ledger& ledger, Shard shard);

  /// The runs that it had to hand out at the start.
  [[nodiscard]] uint64_t total() const { return total_; }

  /// Up to `most_runs(cell)` runs of some cell. Nothing when all have been handed out.
  std::optional<Order> next(const std::function<size_t(size_t cell)>& most_runs);

 private:
  struct Cursor {
    size_t cell;
    uint64_t key;
    uint64_t run = 0;
  };

  [[nodiscard]] bool is_due(const Cursor& cursor) const {
    return shard_.owns(cursor.key, cursor.run) && !ledger_.has(cursor.cell, cursor.run);
  }

  const Experiment& experiment_;
  const Ledger& ledger_;
  Shard shard_;
  std::deque<Cursor> waiting_;
  uint64_t total_ = 0;
};

}  // namespace myrmex
