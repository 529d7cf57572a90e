// A binary CSP in the plainest form, for the scalar references. It shares nothing with the views.
#pragma once

#include <optional>
#include <vector>

#include "model/model.hpp"

namespace myrmex::core::reference {

using Values = std::vector<int>;
constexpr int kFree = -1;

class BinaryCsp {
 public:
  /// Of a model of hard tables on two different variables each.
  explicit BinaryCsp(const Model& model);

  [[nodiscard]] int variables() const { return static_cast<int>(sizes_.size()); }
  [[nodiscard]] int size(int variable) const { return sizes_[variable]; }

  /// The assigned neighbours that this value would clash with.
  [[nodiscard]] int conflicts(const Values& values, int variable, int value) const;
  /// The pairs of variables whose values clash, each with the lower one first.
  [[nodiscard]] std::vector<std::pair<int, int>> violated(const Values& values) const;

 private:
  struct Neighbour {
    int variable;
    std::vector<char> forbidden;  ///< By the neighbour's value, then the own value.
  };

  Neighbour& neighbour(int of, int variable);

  std::vector<int> sizes_;
  std::vector<std::vector<Neighbour>> neighbours_;
};

}  // namespace myrmex::core::reference
