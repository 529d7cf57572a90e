#include "methods/minimal_conflict/conflict_store.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/assert.hpp"

namespace myrmex::core {

ConflictStore::ConflictStore(std::vector<uint8_t> point, size_t most_assumptions, const Stop& stop)
    : point_(std::move(point)),
      most_assumptions_(most_assumptions),
      poller_(stop),
      watchers_(2 * point_.size()),
      pinned_(point_.size(), kOpen),
      levels_(point_.size()),
      reasons_(point_.size()),
      activity_(point_.size()) {}

uint32_t ConflictStore::store(Conflict conflict) {
  const auto number = static_cast<uint32_t>(conflicts_.size());
  assumptions_ += conflict.size();
  for (size_t watch = 0; watch < 2 && conflict.size() > 1; ++watch) {
    watchers_[conflict[watch]].push_back(number);
  }
  conflicts_.push_back(std::move(conflict));
  return number;
}

void ConflictStore::forget_half() {
  std::vector<Conflict> all = std::exchange(conflicts_, {});
  const double mean =
      static_cast<double>(std::exchange(assumptions_, 0)) / static_cast<double>(all.size());
  std::fill(watchers_.begin(), watchers_.end(), std::vector<uint32_t>());
  for (size_t index = 0; index < all.size(); ++index) {
    const auto size = static_cast<double>(all[index].size());
    if (size == 1 || size < mean / 2 || 2 * index >= all.size()) {
      store(std::move(all[index]));
    }
  }
}

std::optional<uint32_t> ConflictStore::visit_watchers(Assumption assumption) {
  auto& watchers = watchers_[assumption];
  poller_.tick(4 * watchers.size() + 1);
  for (size_t index = 0; index < watchers.size();) {
    const uint32_t number = watchers[index];
    Conflict& conflict = conflicts_[number];
    if (conflict[0] == assumption) {
      std::swap(conflict[0], conflict[1]);
    }
    MYRMEX_ASSERT(conflict[1] == assumption && holds(assumption));
    if (fails(conflict[0])) {
      ++index;
      continue;
    }
    const auto other = std::find_if(conflict.begin() + 2, conflict.end(),
                                    [&](Assumption each) { return !holds(each); });
    if (other != conflict.end()) {
      std::swap(conflict[1], *other);
      watchers_[conflict[1]].push_back(number);
      watchers[index] = watchers.back();
      watchers.pop_back();
    } else if (holds(conflict[0])) {
      return number;
    } else {
      assume(conflict[0] ^ 1U, number);
      ++index;
    }
  }
  return std::nullopt;
}

bool ConflictStore::try_flip(uint32_t column) {
  point_[column] ^= 1U;
  const bool blocked = pinned_[column] != kOpen || visit_watchers(2 * column + point_[column]);
  point_[column] ^= blocked ? 1U : 0U;
  return !blocked;
}

bool ConflictStore::learn_and_leave(const Conflict& conflict) {
  MYRMEX_ASSERT(
      std::all_of(conflict.begin(), conflict.end(), [&](Assumption each) { return holds(each); }));
  if (audits_.is_due()) {
    audit();
  }
  if (observer.on_conflict) {
    observer.on_conflict(conflict);
  }
  if (assumptions_ > most_assumptions_) {
    forget_half();
  }
  const auto flipped = std::find_if(conflict.begin(), conflict.end(),
                                    [&](Assumption each) { return try_flip(each / 2); });
  Conflict stored = conflict;
  if (flipped != conflict.end()) {
    std::swap(stored[0], stored[flipped - conflict.begin()]);
    pinned_[*flipped / 2] = conflict.size() == 1 ? point_[*flipped / 2] : kOpen;
  }
  store(std::move(stored));
  return flipped != conflict.end() || (!conflict.empty() && move_towards(std::vector(point_)));
}

void ConflictStore::assume(Assumption assumption, uint32_t reason) {
  MYRMEX_ASSERT(point_[assumption / 2] == kOpen);
  point_[assumption / 2] = assumption % 2;
  levels_[assumption / 2] = static_cast<uint32_t>(level_starts_.size());
  reasons_[assumption / 2] = reason;
  trail_.push_back(assumption);
}

void ConflictStore::retract_to(size_t level) {
  MYRMEX_ASSERT(level < level_starts_.size());
  for (; trail_.size() > level_starts_[level]; trail_.pop_back()) {
    point_[trail_.back() / 2] = kOpen;
  }
  level_starts_.resize(level);
}

/// Resolves a conflict that holds with the reasons of its latest assumptions, until only one of the
/// latest level is left. That one comes first, and the latest of the others second.
Conflict ConflictStore::resolve(uint32_t conflict) {
  Conflict resolvent = {0};
  std::vector<uint8_t> seen(point_.size());
  size_t latest = 0;
  for (size_t place = trail_.size();; conflict = reasons_[trail_[place] / 2]) {
    MYRMEX_ASSERT(conflict != kNoReason);
    for (const Assumption assumption : conflicts_[conflict]) {
      const uint32_t column = assumption / 2;
      if (std::exchange(seen[column], 1) == 0 && levels_[column] > 0) {
        activity_[column] += bump_;
        levels_[column] == level_starts_.size() ? static_cast<void>(++latest)
                                                : resolvent.push_back(assumption);
      }
    }
    while (seen[trail_[--place] / 2] == 0) {
    }
    if (--latest == 0) {
      resolvent[0] = trail_[place];
      break;
    }
  }
  if (resolvent.size() > 1) {
    std::iter_swap(resolvent.begin() + 1, std::max_element(resolvent.begin() + 1, resolvent.end(),
                                                           [&](Assumption a, Assumption b) {
                                                             return levels_[a / 2] < levels_[b / 2];
                                                           }));
  }
  constexpr double kBumpGrowth = 1.05;  // The higher, the sooner old conflicts cease to count.
  constexpr double kMostBump = 1e100;   // Far short of overflow.
  constexpr double kRescaling = 1e-100;
  if ((bump_ *= kBumpGrowth) > kMostBump) {
    std::for_each(activity_.begin(), activity_.end(),
                  [](double& activity) { activity *= kRescaling; });
    bump_ *= kRescaling;
  }
  return resolvent;
}

bool ConflictStore::move_towards(const std::vector<uint8_t>& wanted) {
  std::fill(point_.begin(), point_.end(), kOpen);
  trail_.clear();
  level_starts_.clear();
  for (const Conflict& conflict : conflicts_) {
    if (conflict.empty() || (conflict.size() == 1 && holds(conflict[0]))) {
      return false;
    }
    if (conflict.size() == 1 && !fails(conflict[0])) {
      assume(conflict[0] ^ 1U, kNoReason);
    }
  }
  // Columns that conflicts have lately turned on come first, which keeps the resolvents short.
  std::vector<uint32_t> order(point_.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](uint32_t a, uint32_t b) { return activity_[a] > activity_[b]; });
  for (size_t visited = 0, next = 0;;) {
    if (visited < trail_.size()) {
      const auto conflict = visit_watchers(trail_[visited++]);
      if (conflict && level_starts_.empty()) {
        return false;
      }
      if (conflict) {
        const Conflict resolvent = resolve(*conflict);
        if (observer.on_conflict) {
          observer.on_conflict(resolvent);
        }
        retract_to(resolvent.size() > 1 ? levels_[resolvent[1] / 2] : 0);
        visited = trail_.size();
        next = 0;
        assume(resolvent[0] ^ 1U, store(resolvent));
      }
      continue;
    }
    for (; next < order.size() && point_[order[next]] != kOpen; ++next) {
    }
    if (next == order.size()) {
      break;
    }
    level_starts_.push_back(trail_.size());
    assume(2 * order[next] + wanted[order[next]], kNoReason);
  }
  for (uint32_t column = 0; column < point_.size(); ++column) {
    pinned_[column] = levels_[column] == 0 ? point_[column] : kOpen;
  }
  return true;
}

/// Each conflict watches its first two assumptions and no others, and the point does not meet it.
void ConflictStore::audit() const {
  std::vector<uint8_t> watches(conflicts_.size());
  for (Assumption assumption = 0; assumption < watchers_.size(); ++assumption) {
    for (const uint32_t number : watchers_[assumption]) {
      MYRMEX_ASSERT(conflicts_[number][0] == assumption || conflicts_[number][1] == assumption);
      ++watches[number];
    }
  }
  size_t assumptions = 0;
  for (size_t number = 0; number < conflicts_.size(); ++number) {
    const Conflict& conflict = conflicts_[number];
    assumptions += conflict.size();
    MYRMEX_ASSERT(watches[number] == (conflict.size() > 1 ? 2 : 0));
    MYRMEX_ASSERT(std::any_of(conflict.begin(), conflict.end(),
                              [&](Assumption each) { return fails(each); }));
  }
  MYRMEX_ASSERT(assumptions_ == assumptions);
}

}  // namespace myrmex::core
