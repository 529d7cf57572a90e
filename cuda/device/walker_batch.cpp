#include "device/walker_batch.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace myrmex::core {
namespace {

constexpr uint32_t kLeastFuel = 2;
/// A unit of fuel is a move in most kernels, but a pass over the whole model in LPPH.
uint32_t first_fuel(KernelId kernel) { return kernel == KernelId::lpph ? kLeastFuel : 64; }

constexpr uint32_t kMostFuel = 1U << 16U;
constexpr uint32_t kWavesPerLaunch = 32;

/// Long enough to hide the cost of a launch, and short enough for deadlines and signals.
double slice_seconds(const Device& device) { return device.is_host() ? 0.0002 : 0.004; }

}  // namespace

WalkerBatch::WalkerBatch(Device& device, const KernelCall& call, std::span<const Job> jobs,
                         Team team)
    : device_(device),
      kernel_(call.id),
      team_(team),
      closed_(jobs.size()),
      standings_(jobs.size()) {
  const size_t count = jobs.size() * team.count;
  size_t bytes = 0;
  const auto reserve = [&](size_t size) {
    return std::exchange(bytes, bytes + round_up(size, Arena::kAlignment));
  };
  const size_t walkers_offset = reserve(count * sizeof(Walker));
  const size_t chosen_offset = reserve(count * sizeof(uint32_t));
  const size_t parameters_offset = reserve(call.parameters.size());
  closed_offset_ = reserve(jobs.size());

  std::vector<Walker> walkers;
  walkers.reserve(count);
  cold_offsets_.reserve(count);
  for (uint32_t problem = 0; problem < jobs.size(); ++problem) {
    const Job& job = jobs[problem];
    const Footprint footprint = call.footprint(job.host_view);
    guide_offsets_.push_back(reserve(sizeof(Guide) + job.variables * sizeof(Value)));
    launch_.hot_bytes = std::max(launch_.hot_bytes, footprint.hot);
    for (uint32_t index = team.first; index < team.first + team.count; ++index) {
      const Random random(derive_key(job.seed, static_cast<uint64_t>(call.id), index));
      walkers.push_back(
          {job.device_view, nullptr, nullptr, nullptr, footprint.hot, problem, index, random, {}});
      cold_offsets_.push_back(reserve(footprint.hot + footprint.cold) + footprint.hot);
    }
  }

  state_ = device.allocate(bytes);
  std::byte* const base = state_->address();
  for (size_t slot = 0; slot < count; ++slot) {
    walkers[slot].guide = reinterpret_cast<Guide*>(base + guide_offsets_[slot / team.count]);
    walkers[slot].cold = base + cold_offsets_[slot];
    walkers[slot].hot = walkers[slot].cold - walkers[slot].hot_bytes;
  }
  state_->write(base + walkers_offset, std::span(walkers));
  for (size_t problem = 0; problem < jobs.size() && call.id != KernelId::generate; ++problem) {
    state_->put(guide_of(problem), Guide{});
  }
  state_->write(base + parameters_offset, std::span(call.parameters));
  chosen_ = reinterpret_cast<uint32_t*>(base + chosen_offset);
  launch_.walkers = reinterpret_cast<Walker*>(base + walkers_offset);
  launch_.parameters = base + parameters_offset;
  capacity_ = device.capacity(kernel_, launch_.hot_bytes);
  launch_.team = team.size;
  launch_.fuel = first_fuel(call.id);
}

bool WalkerBatch::advance(uint64_t step_target, const Stop& stop) {
  if (std::exchange(closed_changed_, false)) {
    state_->write(state_->address() + closed_offset_, std::span(closed_));
  }
  launch_.step_target = step_target;
  const IsBusy busy{launch_.walkers,
                    reinterpret_cast<const bool*>(state_->address() + closed_offset_), step_target};
  // With far more walkers than the device holds, even the least fuel would make a long launch.
  const uint32_t most = kWavesPerLaunch * capacity_;
  std::optional<double> last_seconds;
  do {
    const uint32_t count =
        device_.select(busy, static_cast<uint32_t>(cold_offsets_.size()), chosen_, scratch_);
    if (count == 0) {
      return true;
    }
    if (last_seconds) {  // Only a launch that left work over says how far the fuel goes.
      adapt_fuel(*last_seconds);
    }
    next_in_line_ = next_in_line_ < count ? next_in_line_ : 0;
    launch_.chosen = chosen_ + next_in_line_;
    launch_.count = std::min(most, count - next_in_line_);
    next_in_line_ += launch_.count;
    last_seconds = device_.launch(kernel_, launch_);
  } while (!stop.requested());
  adapt_fuel(*last_seconds);
  return false;
}

void WalkerBatch::adapt_fuel(double seconds) {
  const double factor = std::min(slice_seconds(device_) / std::max(seconds, 1e-9), 2.0);
  launch_.fuel = std::clamp(static_cast<uint32_t>(factor * launch_.fuel), kLeastFuel, kMostFuel);
}

void WalkerBatch::guide(size_t problem, std::span<const Value> values) {
  state_->put(guide_of(problem), Guide{++guide_version_});
  state_->write(guide_of(problem) + 1, values);
}

void WalkerBatch::close(size_t problem) {
  closed_changed_ |= std::exchange(closed_[problem], 1) == 0;
}

std::span<const Standing> WalkerBatch::standings() {
  device_.rank(launch_.walkers, team_.count, standings_, scratch_);
  return standings_;
}

void WalkerBatch::read_result(uint32_t walker, std::span<std::byte> result) const {
  state_->read(result_address(walker), result);
}

}  // namespace myrmex::core
