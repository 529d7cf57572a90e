#pragma once

#include <map>

#include "experiment/run/order.hpp"
#include "experiment/store/ledger.hpp"

namespace myrmex::core {

/// Which device has made each of the runs that this process has stored, at two bytes a run.
class Provenance {
 public:
  explicit Provenance(size_t cells) : makers_(cells) {}

  void note(Ledger::Place place, Origin origin) {
    if (numbers_.empty() || origin != latest_->first) {
      // Past the last number, devices share the blame.
      const auto next = static_cast<Number>(std::min<size_t>(numbers_.size() + 1, kLastNumber));
      latest_ = numbers_.try_emplace(origin, next).first;
    }
    std::vector<Number>& makers = makers_[place.cell];
    makers.resize(std::max(makers.size(), place.run + 1), kEarlierProcess);
    makers[place.run] = latest_->second;
  }

  [[nodiscard]] bool knows(Origin origin) const { return numbers_.contains(origin); }
  [[nodiscard]] bool is_from(Ledger::Place place, Origin origin) const {
    const auto found = numbers_.find(origin);
    return found != numbers_.end() && maker_of(place) == found->second;
  }
  [[nodiscard]] bool is_from_earlier_process(Ledger::Place place) const {
    return maker_of(place) == kEarlierProcess;
  }

 private:
  using Number = uint16_t;
  static constexpr Number kEarlierProcess = 0;
  static constexpr Number kLastNumber = 0xffff;

  [[nodiscard]] Number maker_of(Ledger::Place place) const {
    const std::vector<Number>& makers = makers_[place.cell];
    return place.run < makers.size() ? makers[place.run] : kEarlierProcess;
  }

  std::map<Origin, Number> numbers_;
  std::map<Origin, Number>::const_iterator latest_;
  std::vector<std::vector<Number>> makers_;
};

}  // namespace myrmex::core
