#include "engines/cp/variable_order.hpp"

#include <algorithm>

#include "support/assert.hpp"
#include "support/portable.hpp"

namespace myrmex::core {

VariableOrder::VariableOrder(uint32_t variables) {
  for (uint32_t nodes = std::max(variables, 2U);; nodes = round_up(nodes, kFanOut) / kFanOut) {
    levels_.push_back(
        {std::vector<float>(round_up(nodes, kFanOut)), std::vector<uint8_t>(nodes), {}});
    if (nodes == 1) {
      break;
    }
  }
}

VariableOrder::Top VariableOrder::top() {
  for (size_t depth = 1; depth < levels_.size(); ++depth) {
    Level& level = levels_[depth];
    for (const uint32_t node : level.stale) {
      const float* children = &levels_[depth - 1].values[size_t{node} * kFanOut];
      float highest = 0;
      for (uint32_t child = 0; child < kFanOut; ++child) {
        highest = std::max(highest, children[child]);
      }
      level.values[node] = highest;
      level.is_stale[node] = 0;
      if (depth + 1 < levels_.size()) {
        mark(depth + 1, node / kFanOut);
      }
    }
    level.stale.clear();
  }
  Top top{0, levels_.back().values[0]};
  for (size_t depth = levels_.size() - 1; depth-- > 0;) {
    for (top.variable *= kFanOut; levels_[depth].values[top.variable] != top.urgency;) {
      ++top.variable;
    }
  }
  if (audits_.is_due()) {
    const std::vector<float>& leaves = levels_[0].values;
    MYRMEX_ASSERT(std::max_element(leaves.begin(), leaves.end()) == leaves.begin() + top.variable);
  }
  return top;
}

}  // namespace myrmex::core
