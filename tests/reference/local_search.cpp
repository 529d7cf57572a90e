#include "tests/reference/local_search.hpp"

#include <algorithm>
#include <set>

namespace myrmex::core::reference {
namespace {

struct Move {
  int variable;
  int value;
  int change;
};

std::vector<Move> moves_of(const BinaryCsp& csp, const Values& values, int variable,
                           bool may_stay) {
  std::vector<Move> moves;
  const int now = csp.conflicts(values, variable, values[variable]);
  for (int value = 0; value < csp.size(variable); ++value) {
    if (may_stay || value != values[variable]) {
      moves.push_back({variable, value, csp.conflicts(values, variable, value) - now});
    }
  }
  return moves;
}

std::vector<Move> best_of(std::vector<Move> moves) {
  int least = std::numeric_limits<int>::max();
  for (const Move& move : moves) {
    least = std::min(least, move.change);
  }
  std::erase_if(moves, [&](const Move& move) { return move.change > least; });
  return moves;
}

void spread(double chance, const std::vector<Move>& moves, const Values& values, Chances& chances) {
  if (moves.empty()) {
    chances[values] += chance;
  }
  for (const Move& move : moves) {
    Values next = values;
    next[move.variable] = move.value;
    chances[next] += chance / static_cast<double>(moves.size());
  }
}

}  // namespace

Chances focused_step(const BinaryCsp& csp, const Values& values, const std::vector<int>& moved_at,
                     int step) {
  Chances chances;
  const auto violated = csp.violated(values);
  for (auto [older, newer] : violated) {
    if (moved_at[newer] < moved_at[older]) {
      std::swap(older, newer);
    }
    std::vector<Move> moves = best_of(moves_of(csp, values, older, false));
    const bool just_moved = step > 1 && moved_at[newer] == step - 1;
    if (moves.empty() || (moves[0].change > 0 && !just_moved)) {
      const auto others = moves_of(csp, values, newer, false);
      moves.insert(moves.end(), others.begin(), others.end());
    }
    spread(1.0 / static_cast<double>(violated.size()), best_of(moves), values, chances);
  }
  return chances;
}

Chances mchc_step(const BinaryCsp& csp, const Values& values) {
  std::set<int> conflicted;
  for (const auto& [x, y] : csp.violated(values)) {
    conflicted.insert({x, y});
  }
  Chances chances;
  for (const int variable : conflicted) {
    spread(1.0 / static_cast<double>(conflicted.size()),
           best_of(moves_of(csp, values, variable, true)), values, chances);
  }
  return chances;
}

bool is_greedy(const BinaryCsp& csp, const Values& values) {
  Values partial(values.size(), kFree);
  for (int variable = 0; variable < csp.variables(); ++variable) {
    partial[variable] = values[variable];
    if (best_of(moves_of(csp, partial, variable, true))[0].change < 0) {
      return false;
    }
  }
  return true;
}

}  // namespace myrmex::core::reference
