#include <algorithm>
#include <cmath>

#include "portfolio/schedulers.hpp"
#include "support/threads.hpp"

namespace myrmex::core {
namespace {

/// Rounds double in length this many times, so that easy problems end early and merging costs
/// hard ones little.
constexpr uint32_t kDoublings = 4;

/// A round is taken to last a millisecond at first.
uint32_t first_round_of(const Member& member) {
  return member.delay > 0 ? 1 + static_cast<uint32_t>(std::log2(1 + 1000 * member.delay)) : 0;
}

class Lockstep {
 public:
  Lockstep(std::span<const Member> members, const SearchContext& context, uint64_t step_budget)
      : context_(context),
        budget_(step_budget),
        is_unlimited_(step_budget == kNoBudget),
        efforts_(context.tasks.size()) {
    for (const Member& member : members) {
      players_.push_back({&member});
    }
  }

  std::vector<Effort> run() {
    std::vector<size_t> open;
    for (uint32_t round = 0; budget_ > 0 && !context_.stop.requested(); ++round) {
      const auto start = Clock::now();
      open.clear();
      for (size_t task = 0; task < context_.tasks.size(); ++task) {
        if (!context_.tasks[task].pool->settled()) {
          open.push_back(task);
        }
      }
      if (open.empty() || !play_round(round)) {
        break;
      }
      const double share = seconds_since(start) / static_cast<double>(open.size());
      for (const size_t task : open) {
        efforts_[task].seconds += share;
      }
    }
    for (const Player& player : players_) {
      for (size_t task = 0; player.search && task < efforts_.size(); ++task) {
        efforts_[task].steps += player.search->steps(task);
      }
    }
    return std::move(efforts_);
  }

 private:
  struct Player {
    const Member* member;
    std::unique_ptr<Search> search = {};
    uint64_t step_target = 0;
  };

  /// False if nobody has anything left to do.
  bool play_round(uint32_t round) {
    std::vector<Player*> playing;
    bool waiting = false;
    for (Player& player : players_) {
      const Member& member = *player.member;
      if (round < first_round_of(member)) {
        waiting = true;
        continue;
      }
      const uint32_t walkers = member.walkers(1);
      if (!player.search) {
        SearchContext context = context_;
        context.team = {walkers, 0, walkers};
        context.follows_appetite = is_unlimited_;
        player.search = make_search(member, std::move(context));
      }
      const auto usual = static_cast<uint64_t>(
          std::ceil(static_cast<double>(member.solver->round_steps) * member.share));
      const uint64_t steps = std::min(budget_, usual * walkers << std::min(round, kDoublings));
      if (steps > 0 && !player.search->finished()) {
        budget_ -= steps;
        player.step_target += steps;
        playing.push_back(&player);
      }
    }
    advance(playing);
    for (Player* player : playing) {
      player->search->report();
    }
    return waiting || !playing.empty();
  }

  void advance(const std::vector<Player*>& playing) const {
    std::atomic<size_t> next = 0;
    std::atomic<bool> failed = false;
    const Stop stop = context_.stop.or_when(failed);
    run_on_threads(std::min(context_.threads, static_cast<unsigned>(playing.size())), failed, [&] {
      try {
        for (size_t index = next++; index < playing.size(); index = next++) {
          playing[index]->search->advance(playing[index]->step_target, stop);
        }
      } catch (const Interrupted&) {
        // What the searches have found so far is still reported.
      }
    });
  }

  const SearchContext& context_;
  uint64_t budget_;
  bool is_unlimited_;
  std::vector<Player> players_;
  std::vector<Effort> efforts_;
};

}  // namespace

std::vector<Effort> run_in_lockstep(std::span<const Member> members, const SearchContext& context,
                                    uint64_t step_budget) {
  return Lockstep(members, context, step_budget).run();
}

}  // namespace myrmex::core
