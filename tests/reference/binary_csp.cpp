#include "tests/reference/binary_csp.hpp"

namespace myrmex::core::reference {

BinaryCsp::BinaryCsp(const Model& model) : neighbours_(model.variables.size()) {
  for (const Variable& variable : model.variables) {
    sizes_.push_back(static_cast<int>(variable.domain.size()));
  }
  for (const Table& table : model.tables) {
    const int x = static_cast<int>(table.scope[0]);
    const int y = static_cast<int>(table.scope[1]);
    const Relation& relation = *table.relation;
    std::vector<Cost> costs(static_cast<size_t>(size(x)) * size(y), relation.default_cost);
    for (size_t index = 0; index < relation.size(); ++index) {
      costs[relation.tuple(index)[0] * size(y) + relation.tuple(index)[1]] = relation.cost(index);
    }
    Neighbour& of_x = neighbour(x, y);
    Neighbour& of_y = neighbour(y, x);
    for (int a = 0; a < size(x); ++a) {
      for (int b = 0; b < size(y); ++b) {
        if (costs[a * size(y) + b] == kForbidden) {
          of_x.forbidden[b * size(x) + a] = 1;
          of_y.forbidden[a * size(y) + b] = 1;
        }
      }
    }
  }
}

BinaryCsp::Neighbour& BinaryCsp::neighbour(int of, int variable) {
  for (Neighbour& known : neighbours_[of]) {
    if (known.variable == variable) {
      return known;
    }
  }
  return neighbours_[of].emplace_back(
      Neighbour{variable, std::vector<char>(static_cast<size_t>(size(of)) * size(variable))});
}

int BinaryCsp::conflicts(const Values& values, int variable, int value) const {
  int count = 0;
  for (const Neighbour& other : neighbours_[variable]) {
    if (values[other.variable] != kFree) {
      count += other.forbidden[values[other.variable] * size(variable) + value];
    }
  }
  return count;
}

std::vector<std::pair<int, int>> BinaryCsp::violated(const Values& values) const {
  std::vector<std::pair<int, int>> pairs;
  for (int x = 0; x < variables(); ++x) {
    for (const Neighbour& other : neighbours_[x]) {
      if (x < other.variable && other.forbidden[values[other.variable] * size(x) + values[x]]) {
        pairs.emplace_back(x, other.variable);
      }
    }
  }
  return pairs;
}

}  // namespace myrmex::core::reference
