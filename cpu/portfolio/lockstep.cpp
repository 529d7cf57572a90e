#include <algorithm>

#include "portfolio/schedulers.hpp"
#include "support/threads.hpp"

namespace myrmex {
namespace {

/// Rounds double in length this many times, so that easy problems end early and merging costs
/// hard ones little.
constexpr uint32_t kDoublings = 4;

class Lockstep {
 public:
  Lockstep(std::span<const Member> members, const SearchContext& context, uint64_t step_budget,
           unsigned threads)
      : context_(context), budget_(step_budget), threads_(threads), efforts_(context.tasks.size()) {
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
      for (const auto& search : player.searches) {
        for (size_t task = 0; task < efforts_.size(); ++task) {
          efforts_[task].steps += search->steps(task);
        }
      }
    }
    return std::move(efforts_);
  }

 private:
  struct Player {
    const Member* member;
    std::vector<std::unique_ptr<Search>> searches = {};
    uint64_t step_target = 0;
  };

  struct Move {
    Search* search;
    uint64_t step_target;
  };

  /// False if nobody has anything left to do.
  bool play_round(uint32_t round) {
    std::vector<Move> moves;
    bool waiting = false;
    for (Player& player : players_) {
      const Member& member = *player.member;
      if (round < member.first_round) {
        waiting = true;
        continue;
      }
      const uint32_t walkers = member.walkers(1);
      if (player.searches.empty()) {
        player.searches = make_searches(member, context_, walkers, threads_);
      }
      const uint64_t steps =
          std::min(budget_, member.round_steps * walkers << std::min(round, kDoublings));
      if (steps == 0 || std::all_of(player.searches.begin(), player.searches.end(),
                                    [](const auto& search) { return search->finished(); })) {
        continue;
      }
      budget_ -= steps;
      player.step_target += steps;
      for (const auto& search : player.searches) {
        moves.push_back({search.get(), player.step_target});
      }
    }
    advance(moves);
    for (const Move& move : moves) {
      move.search->report();
    }
    return waiting || !moves.empty();
  }

  void advance(const std::vector<Move>& moves) const {
    std::atomic<size_t> next = 0;
    std::atomic<bool> failed = false;
    const Stop stop = context_.stop.or_when(failed);
    run_on_threads(std::min(threads_, static_cast<unsigned>(moves.size())), failed, [&] {
      try {
        for (size_t index = next++; index < moves.size(); index = next++) {
          moves[index].search->advance(moves[index].step_target, stop);
        }
      } catch (const Interrupted&) {
        // What the searches have found so far is still reported.
      }
    });
  }

  const SearchContext& context_;
  uint64_t budget_;
  unsigned threads_;
  std::vector<Player> players_;
  std::vector<Effort> efforts_;
};

}  // namespace

std::vector<Effort> run_in_lockstep(std::span<const Member> members, const SearchContext& context,
                                    uint64_t step_budget, unsigned threads) {
  return Lockstep(members, context, step_budget, threads).run();
}

}  // namespace myrmex
