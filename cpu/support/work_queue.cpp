#include "support/work_queue.hpp"

namespace myrmex::core {

void WorkQueue::post(std::shared_ptr<SharedWork> work) {
  const std::scoped_lock lock(mutex_);
  posted_.push_back(std::move(work));
  ++news_count_;
  news_.notify_all();
}

void WorkQueue::withdraw(const SharedWork* work) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(posted_, [&](const auto& each) { return each.get() == work; });
}

bool WorkQueue::has_work() const {
  const std::scoped_lock lock(mutex_);
  return !posted_.empty();
}

void WorkQueue::help_until(const std::function<bool()>& is_over) {
  // Neither a piece that becomes free nor a deadline sends news, so the sleeps are bounded.
  constexpr auto kNap = std::chrono::microseconds(100);
  constexpr auto kSleep = std::chrono::milliseconds(20);
  ++helpers_;
  for (std::unique_lock lock(mutex_); true;) {
    const uint64_t seen = news_count_;
    const auto work = posted_.empty() ? nullptr : posted_[turn_++ % posted_.size()];
    lock.unlock();
    if (is_over()) {
      break;
    }
    const bool helped = work && work->help();
    lock.lock();
    if (!helped) {
      news_.wait_for(lock, work ? kNap : kSleep, [&] { return news_count_ != seen; });
    }
  }
  --helpers_;
}

void WorkQueue::wake() {
  const std::scoped_lock lock(mutex_);
  ++news_count_;
  news_.notify_all();
}

}  // namespace myrmex::core
