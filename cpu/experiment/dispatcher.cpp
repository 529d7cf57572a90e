#include "experiment/dispatcher.hpp"

namespace myrmex {

Dispatcher::Dispatcher(const Experiment& experiment, const Ledger& ledger, Shard shard)
    : experiment_(experiment), ledger_(ledger), shard_(shard) {
  for (size_t cell = 0; cell < experiment.cells(); ++cell) {
    waiting_.push_back({cell, experiment.cell_key(cell)});
    for (Cursor scan = waiting_.back(); scan.run < experiment.runs_per_cell(); ++scan.run) {
      total_ += is_due(scan) ? 1 : 0;
    }
  }
}

std::optional<Order> Dispatcher::next(const std::function<size_t(size_t cell)>& most_runs) {
  while (!waiting_.empty()) {
    Cursor cursor = waiting_.front();
    waiting_.pop_front();
    Order order{cursor.cell, {}};
    const size_t most = most_runs(cursor.cell);
    for (; cursor.run < experiment_.runs_per_cell() && order.runs.size() < most; ++cursor.run) {
      if (is_due(cursor)) {
        order.runs.push_back(cursor.run);
      }
    }
    // Cells take turns, so a partial result covers the whole curve and the time left is known
    // early. A file goes on, because the worker has just read it.
    if (cursor.run < experiment_.runs_per_cell()) {
      waiting_.insert(experiment_.generator.empty() ? waiting_.begin() : waiting_.end(), cursor);
    }
    if (!order.runs.empty()) {
      return order;
    }
  }
  return std::nullopt;
}

}  // namespace myrmex
