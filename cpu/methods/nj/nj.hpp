// The exact method of Maruyama, Minoda, Sawada, Takizawa and Kawato. See docs/methods/nj.md.
#pragma once

#include <functional>
#include <map>

#include "methods/nj/nj_set.hpp"

namespace myrmex::core {

/// NJs by the set of variables that they have lost. They speak of limits only as symbols, so they
/// can be handed to another solve of the same model with other limits. One solve at a time may use
/// it, and it must outlive that solve.
struct NjMemory {
  using Groups = std::map<std::vector<bool>, NjSet>;

  /// Of the model that they belong to. For any other, they are dropped.
  std::vector<std::vector<Cost>> attributes;
  std::vector<std::vector<uint32_t>> values;
  Groups groups;
  /// Is told of each new NJ, with the variables that it has lost.
  std::function<void(const Nj&, const std::vector<bool>&)> on_learned;

  [[nodiscard]] size_t size() const;
};

}  // namespace myrmex::core
