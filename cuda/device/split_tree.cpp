#include "device/split_tree.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace myrmex::core {

SplitTree::SplitTree(Device& device, const KernelCall& call, Footprint footprint, unsigned threads,
                     size_t most_bytes)
    : device_(device),
      kernel_(call.id),
      splitter_(call.splitter.value()),
      footprint_(footprint),
      gauge_(call, FuelGauge::usual_slice(device)) {
  // With spare pieces, whoever finishes one finds another.
  const size_t wanted =
      size_t{2} * (device.is_host() ? threads : device.capacity(call.id, footprint.hot));
  const auto count =
      static_cast<uint32_t>(std::clamp<size_t>(most_bytes / footprint.total(), 1, wanted));
  width_ = device.is_host() ? 1 : count;
  BufferPlan plan;
  const size_t walkers_at = plan.reserve(count * sizeof(Walker));
  const size_t donations_at = plan.reserve(count * sizeof(Donation));
  const size_t chosen_at = plan.reserve(count * sizeof(uint32_t));
  const size_t parameters_at = plan.reserve(call.parameters.size());
  const size_t states_at = plan.reserve(count * (footprint.hot + footprint.cold));
  memory_ = device.allocate(plan.bytes());
  std::byte* const base = memory_->address();
  donations_ = reinterpret_cast<Donation*>(base + donations_at);
  chosen_ = reinterpret_cast<uint32_t*>(base + chosen_at);
  launch_ = {.walkers = reinterpret_cast<Walker*>(base + walkers_at),
             .parameters = base + parameters_at,
             .step_target = ~uint64_t{0},
             .hot_bytes = footprint.hot};
  std::vector<Walker> walkers;
  for (uint32_t walker = 0; walker < count; ++walker) {
    std::byte* const hot = base + states_at + walker * (footprint.hot + footprint.cold);
    walkers.push_back({nullptr, nullptr, hot, hot + footprint.hot, footprint.hot, 0, 0, {}, {}});
    colds_.push_back(walkers.back().cold);
    idle_.push_back(count - 1 - walker);
  }
  memory_->write(launch_.walkers, std::span(walkers));
  memory_->write(base + parameters_at, std::span(call.parameters));
}

void SplitTree::take_over(Walker* donor, const Progress& progress) {
  const std::scoped_lock lock(mutex_);
  MYRMEX_ASSERT(pieces_.empty() && idle_.size() == colds_.size());
  MYRMEX_ASSERT(progress.committed && !progress.handed_over);
  const uint32_t recipient = idle_.back();
  memory_->put(donations_, {donor, launch_.walkers + recipient, true});
  device_.launch(splitter_, {.count = 1, .parameters = reinterpret_cast<std::byte*>(donations_)});
  idle_.pop_back();
  pieces_.push_back({recipient, progress});
  donor_ = progress;
  donor_.handed_over = true;
  steps_before_ = 0;
  steps_made_ = progress.steps;
}

Progress SplitTree::advance(uint64_t step_target, const Stop& pause) {
  Lock lock(mutex_);
  for (bool is_first = true; true; is_first = false) {
    const Progress progress = progress_at(step_target);
    if (progress.is_settled() || progress.target_met >= step_target ||
        (!is_first && pause.requested())) {
      return progress;
    }
    divide(lock);
    if (!search(lock)) {
      constexpr std::chrono::microseconds kPollInterval{200};  // `pause` wakes nobody.
      returned_.wait_for(lock, kPollInterval);
    }
  }
}

bool SplitTree::help() {
  Lock lock(mutex_);
  divide(lock);
  return search(lock);
}

Progress SplitTree::progress_at(uint64_t step_target) {
  Progress progress = donor_;
  const auto is_live = [](const Piece& piece) { return !piece.is_dropped; };
  const auto is_solved = [](const Piece& piece) {
    return !piece.is_dropped && piece.progress.best_score == 0;
  };
  const auto first = std::find_if(pieces_.begin(), pieces_.end(), is_live);
  const auto solved = std::find_if(first, pieces_.end(), is_solved);
  if (!donor_.handed_over) {  // Having no piece would pass for a refutation.
    throw std::logic_error("a split tree without pieces was asked for its progress");
  }
  const uint64_t in_order = steps_before_ + (first != pieces_.end() ? first->progress.steps : 0);
  if (in_order > step_target) {
    progress.steps = progress.target_met = step_target;
  } else if (first == pieces_.end() || solved == first ||
             (solved != pieces_.end() && step_target == kAnyOrder)) {
    progress.steps = step_target == kAnyOrder ? steps_made_ : in_order;
    progress.refuted = first == pieces_.end();
    progress.best_score = progress.refuted ? kNoScore : 0;
    finder_ = progress.refuted ? 0 : solved->walker;
  } else {
    progress.steps = std::min(steps_made_, step_target);
  }
  return progress;
}

void SplitTree::read_solution(std::span<Value> values) const {
  const std::scoped_lock lock(mutex_);
  memory_->read(colds_[finder_], values);
}

void SplitTree::dismiss() {
  Lock lock(mutex_);
  donor_ = {};
  drop_from(pieces_.begin());
  returned_.wait(lock, [&] { return pieces_.empty(); });
}

template <class Action>
void SplitTree::with_taken(Lock& lock, const std::vector<Pieces::iterator>& pieces,
                           const Action& action) {
  const auto mark = [&](bool is_taken) {
    for (const auto piece : pieces) {
      piece->is_taken = is_taken;
    }
  };
  mark(true);
  lock.unlock();
  try {
    action();
  } catch (...) {
    lock.lock();
    mark(false);
    returned_.notify_all();
    throw;
  }
  lock.lock();
  returned_.notify_all();
}

/// The leftmost pieces give first, so that the work stays near where one walker would be.
void SplitTree::divide(Lock& lock) {
  MYRMEX_ASSERT(pieces_.size() + idle_.size() == colds_.size());
  std::vector<Donation> donations;
  std::vector<Pieces::iterator> both;
  for (auto piece = pieces_.begin();
       piece != pieces_.end() && !idle_.empty() && donations.size() < width_; ++piece) {
    if (piece->is_taken || piece->progress.is_settled() || piece->progress.open_branches == 0) {
      continue;
    }
    donations.push_back({launch_.walkers + piece->walker, launch_.walkers + idle_.back(), false});
    --piece->progress.open_branches;
    both.push_back(piece);
    const uint64_t steps_after = std::exchange(piece->steps_after, 0);
    piece = pieces_.insert(std::next(piece), {idle_.back(), {}, steps_after});
    idle_.pop_back();
    both.push_back(piece);
  }
  if (donations.empty()) {
    return;
  }
  with_taken(lock, both, [&] {
    const Donation* list = donations.data();
    if (!device_.is_host()) {
      memory_->write(donations_, std::span(donations));
      list = donations_;
    }
    device_.launch(splitter_, {.count = static_cast<uint32_t>(donations.size()),
                               .parameters = reinterpret_cast<const std::byte*>(list)});
  });
  for (const auto piece : both) {
    file(piece);
  }
}

bool SplitTree::search(Lock& lock) {
  std::vector<Pieces::iterator> taken;
  std::vector<uint32_t> chosen;
  for (auto piece = pieces_.begin(); piece != pieces_.end() && taken.size() < width_; ++piece) {
    if (!piece->is_taken && !piece->progress.is_settled()) {
      taken.push_back(piece);
      chosen.push_back(piece->walker);
    }
  }
  if (taken.empty()) {
    return false;
  }
  const auto [lowest, highest] = std::minmax_element(chosen.begin(), chosen.end());
  const uint32_t first = *lowest;
  std::vector<Walker> walkers(*highest - first + 1);
  Launch launch = launch_;
  launch.chosen = device_.is_host() ? chosen.data() : chosen_;
  launch.count = static_cast<uint32_t>(chosen.size());
  launch.fuel = gauge_.fuel();
  double seconds = 0;
  with_taken(lock, taken, [&] {
    if (!device_.is_host()) {
      memory_->write(chosen_, std::span(chosen));
    }
    seconds = device_.launch(kernel_, launch);
    memory_->read(launch.walkers + first, std::span(walkers));
  });
  bool left_work = false;
  for (const auto piece : taken) {
    const Progress& progress = walkers[piece->walker - first].progress;
    left_work |= !progress.is_settled();
    MYRMEX_ASSERT(piece->is_taken);
    steps_made_ += progress.steps - piece->progress.steps;
    piece->progress = progress;
    file(piece);
  }
  if (left_work) {
    gauge_.adapt(seconds);
  }
  return true;
}

/// Takes a piece back from a thread.
void SplitTree::file(Pieces::iterator piece) {
  piece->is_taken = false;
  if (!piece->is_dropped && piece->progress.best_score == 0) {
    drop_from(std::next(piece));
  }
  if (!piece->is_dropped && piece->progress.refuted) {
    (piece == pieces_.begin() ? steps_before_ : std::prev(piece)->steps_after) +=
        piece->progress.steps + piece->steps_after;
  }
  if (piece->is_dropped || piece->progress.refuted) {
    idle_.push_back(piece->walker);
    pieces_.erase(piece);
  }
}

void SplitTree::drop_from(Pieces::iterator first) {
  while (first != pieces_.end()) {
    const auto piece = first++;
    piece->is_dropped = true;
    if (!piece->is_taken) {
      file(piece);
    }
  }
}

bool TreeSplitter::take_over(const KernelCall& call, Footprint footprint, size_t most_bytes,
                             Walker* donor, const Progress& progress) {
  try {
    if (!tree_ || !tree_->suits(footprint)) {
      tree_.reset();
      tree_ = std::make_shared<SplitTree>(device_, call, footprint, threads_, most_bytes);
    }
  } catch (const DeviceFull&) {
    return false;
  }
  tree_->take_over(donor, progress);
  has_tree_ = true;
  if (device_.is_host()) {
    work_queue_.post(tree_);
  }
  return true;
}

void TreeSplitter::dismiss() {
  if (std::exchange(has_tree_, false)) {
    work_queue_.withdraw(tree_.get());
    tree_->dismiss();
  }
}

}  // namespace myrmex::core
