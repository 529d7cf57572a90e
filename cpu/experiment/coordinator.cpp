#include "experiment/coordinator.hpp"

#include <algorithm>

namespace myrmex::core {

Coordinator::Coordinator(const Experiment& experiment, Store& store, Ledger& ledger, Shard shard,
                         double order_seconds)
    : experiment_(experiment),
      shard_(shard),
      order_seconds_(order_seconds),
      store_(store),
      ledger_(ledger),
      plan_(experiment),
      seconds_per_run_(experiment.cells()) {
  begin_round();
}

void Coordinator::begin_round() {
  if (!plan_.catch_up(ledger_)) {
    return;
  }
  for (size_t cell = 0; cell < experiment_.cells(); ++cell) {
    waiting_.push_back({cell, experiment_.cell_key(cell)});
    for (Cursor scan = waiting_.back(); scan.run < plan_.quotas()[cell]; ++scan.run) {
      due_ += is_due(scan) ? 1 : 0;
    }
  }
}

void Coordinator::receive(const Delivery& delivery) {
  const std::scoped_lock lock(mutex_);
  if (delivery.ordered == 0) {
    return;
  }
  store_.append(delivery.lines);
  for (const Record& record : delivery.records) {
    ledger_.add(record);
  }
  done_ += delivery.records.size();
  double& pace = seconds_per_run_[delivery.cell];
  pace = std::max(pace / 2, delivery.seconds / static_cast<double>(delivery.ordered));
  if (--outstanding_ == 0) {
    round_over_.notify_all();
  }
}

size_t Coordinator::order_size(size_t cell, const Delivery& request) const {
  if (request.batch_size > 0) {
    const auto& recipe = experiment_.point_of(cell).recipe;
    return std::clamp<size_t>(request.batch_bytes / (recipe ? recipe->instance_bytes() : 1), 1,
                              request.batch_size);
  }
  // The first runs of a cell may be much quicker than the rest, so orders grow with what is known.
  const double pace = seconds_per_run_[cell];
  const double most = std::clamp(static_cast<double>(ledger_.tally(cell).runs), 1.0, 1024.0);
  return pace > 0 ? static_cast<size_t>(std::clamp(order_seconds_ / pace, 1.0, most)) : 1;
}

Coordinator::Answer Coordinator::next_order(const Delivery& request) {
  const std::scoped_lock lock(mutex_);
  for (bool renewed = false; true;) {
    if (waiting_.empty()) {
      if (!experiment_.adaptive || outstanding_ > 0 || std::exchange(renewed, true)) {
        return {std::nullopt, experiment_.adaptive && outstanding_ > 0};
      }
      begin_round();
      continue;
    }
    Cursor cursor = waiting_.front();
    waiting_.pop_front();
    Order order{cursor.cell, {}};
    const uint64_t quota = plan_.quotas()[cursor.cell];
    for (const size_t most = order_size(cursor.cell, request);
         cursor.run < quota && order.runs.size() < most; ++cursor.run) {
      if (is_due(cursor)) {
        order.runs.push_back(cursor.run);
      }
    }
    // Cells take turns, so a partial result covers the whole curve and the time left is known
    // early. A file goes on, because the worker has just read it.
    if (cursor.run < quota) {
      waiting_.insert(experiment_.generator.empty() ? waiting_.begin() : waiting_.end(), cursor);
    }
    if (!order.runs.empty()) {
      ++outstanding_;
      return {std::move(order)};
    }
  }
}

std::optional<Order> Coordinator::trade(const Delivery& delivery, const Stop& stop) {
  receive(delivery);
  while (!stop.requested()) {
    Answer answer = next_order(delivery);
    if (!answer.ask_again) {
      return std::move(answer.order);
    }
    std::unique_lock lock(mutex_);
    round_over_.wait_for(lock, std::chrono::milliseconds(20),
                         [&] { return outstanding_ == 0 || !waiting_.empty(); });
  }
  return std::nullopt;
}

Coordinator::Tick Coordinator::save(bool durably) {
  std::unique_lock lock(mutex_);
  store_.flush();
  const Tick tick{done_, due_};
  lock.unlock();
  if (durably) {
    store_.sync();
  }
  return tick;
}

}  // namespace myrmex::core
