#include "tests/reference/lookahead.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <set>

namespace myrmex::core::reference {
namespace {

using ValueSet = std::set<uint32_t>;
using State = std::vector<ValueSet>;

uint32_t pressure_on(const ValueSet& values) {
  constexpr std::array<uint32_t, 16> kBySize = {120, 50, 23, 14, 10, 7, 6, 4,
                                                3,   3,  2,  2,  1,  1, 1, 0};
  return kBySize[std::min<size_t>(values.size(), 15)];
}

class Tree {
 public:
  explicit Tree(const Model& model) : clashes_(model.variables.size()) {
    for (uint32_t variable = 0; variable < model.variable_count(); ++variable) {
      largest_ = std::max(largest_, model.domain_size(variable));
    }
    for (const Table& table : model.tables) {
      for (size_t index = 0; index < table.relation->size(); ++index) {
        const auto pair = table.relation->tuple(index);
        clashes_[table.scope[0]][table.scope[1]].emplace(pair[0], pair[1]);
        clashes_[table.scope[1]][table.scope[0]].emplace(pair[1], pair[0]);
      }
    }
  }

  /// True if it has found a solution.
  bool search(State state, const ValueSet& unused) {
    while (propagate(state)) {
      const auto choice = choose(state);
      if (!choice) {
        outcome.solution.emplace();
        for (const ValueSet& values : state) {
          outcome.solution->push_back(*values.begin());
        }
        return true;
      }
      const auto [variable, value] = *choice;
      ++outcome.steps;
      State decided = state;
      decided[variable] = {value};
      ValueSet still_unused = unused;
      still_unused.erase(value);
      if (search(decided, still_unused)) {
        return true;
      }
      for (const uint32_t refuted : unused.contains(value) ? unused : ValueSet{value}) {
        state[variable].erase(refuted);
      }
    }
    return false;
  }

  TreeOutcome outcome;

 private:
  struct Rating {
    float tree;
    uint32_t variable;
    uint32_t value;
  };

  /// The neighbour's values that go with one of the variable's.
  [[nodiscard]] ValueSet supported(uint32_t variable, const ValueSet& own, uint32_t neighbour,
                                   ValueSet values) const {
    std::erase_if(values, [&](uint32_t value) {
      return std::all_of(own.begin(), own.end(), [&](uint32_t mine) {
        return clashes_[variable].at(neighbour).contains({mine, value});
      });
    });
    return values;
  }

  bool propagate(State& state) const {
    for (State before; before != state;) {
      before = state;
      for (uint32_t variable = 0; variable < state.size(); ++variable) {
        if (state[variable].empty()) {
          return false;
        }
        for (const auto& [neighbour, pairs] : clashes_[variable]) {
          if (state[variable].size() <= (largest_ > 4 ? 4 : 3)) {
            state[neighbour] = supported(variable, state[variable], neighbour, state[neighbour]);
          }
        }
      }
    }
    return true;
  }

  [[nodiscard]] uint32_t added_pressure(const State& state, uint32_t variable,
                                        uint32_t value) const {
    uint32_t sum = 0;
    for (const auto& [neighbour, pairs] : clashes_[variable]) {
      sum += pressure_on(supported(variable, {value}, neighbour, state[neighbour])) -
             pressure_on(state[neighbour]);
    }
    return sum;
  }

  [[nodiscard]] Rating rate(const State& state, uint32_t variable) const {
    std::vector<float> subtrees;
    std::pair<uint32_t, uint32_t> loosest{~0U, 0};
    for (const uint32_t value : state[variable]) {
      const uint32_t pressure = added_pressure(state, variable, value);
      subtrees.push_back(std::bit_cast<float>(0x3f800000 - std::min(pressure, 3000U) * 306'400));
      loosest = std::min(loosest, {pressure, value});
    }
    subtrees.push_back(0);
    float tree = 0;
    for (size_t index = 0; index + 1 < subtrees.size(); index += 2) {
      tree += subtrees[index] + subtrees[index + 1];
    }
    return {tree, variable, loosest.second};
  }

  [[nodiscard]] std::optional<std::pair<uint32_t, uint32_t>> choose(const State& state) const {
    std::vector<Rating> ratings;
    std::optional<std::pair<uint64_t, uint32_t>> best_pair;
    for (uint32_t size = 2, tried = 0; size <= largest_ && tried < 5; ++size) {
      for (uint32_t variable = 0; variable < state.size(); ++variable) {
        const ValueSet& values = state[variable];
        tried += values.size() == size ? 1 : 0;
        if (values.size() == size && size == 2) {
          const uint64_t product = uint64_t{added_pressure(state, variable, *values.begin()) + 10} *
                                   (added_pressure(state, variable, *values.rbegin()) + 10);
          best_pair = std::max(best_pair, std::optional(std::pair(product, variable)));
        } else if (values.size() == size) {
          ratings.push_back(rate(state, variable));
        }
      }
    }
    if (best_pair) {
      ratings.push_back(rate(state, best_pair->second));
    }
    const auto best = std::min_element(ratings.begin(), ratings.end(), [](auto a, auto b) {
      return std::pair(a.tree, a.variable) < std::pair(b.tree, b.variable);
    });
    return best == ratings.end() ? std::nullopt
                                 : std::optional(std::pair(best->variable, best->value));
  }

  std::vector<std::map<uint32_t, std::set<std::pair<uint32_t, uint32_t>>>> clashes_;
  uint32_t largest_ = 0;
};

}  // namespace

TreeOutcome search_with_lookahead(const Model& model, bool has_colours) {
  State state(model.variables.size());
  for (uint32_t variable = 0; variable < state.size(); ++variable) {
    for (uint32_t value = 0; value < model.domain_size(variable); ++value) {
      state[variable].insert(value);
    }
  }
  Tree tree(model);
  tree.search(state, has_colours ? state.front() : ValueSet());
  return tree.outcome;
}

}  // namespace myrmex::core::reference
