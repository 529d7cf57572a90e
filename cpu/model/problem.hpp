#pragma once

#include <mutex>

#include "model/binary_lowering.hpp"
#include "model/checker.hpp"

namespace myrmex {

/// Where a view is. If `device` is null, it has not been copied there.
struct ViewAddress {
  const std::byte* host = nullptr;
  const std::byte* device = nullptr;
};

/// What solvers are given: a model or a generated view, and the other views of it. Each is built
/// when first asked for, and then shared. Any thread may ask.
class Problem {
 public:
  explicit Problem(Model model) : model_(std::move(model)) {}
  /// A generated BinaryView, in memory that `owner` keeps alive.
  Problem(ViewAddress binary, std::shared_ptr<const void> owner)
      : generated_(binary), owner_(std::move(owner)) {}

  [[nodiscard]] const Model& model() const;
  [[nodiscard]] bool has_objective() const { return !is_generated() && model_->objective; }

  /// Judges against the original, whichever that is.
  [[nodiscard]] Verdict check(const Assignment& assignment) const;

  [[nodiscard]] std::optional<std::string> why_not_binary() const;
  /// The BinaryView. Its address is null if lowering has shown that there is no solution.
  [[nodiscard]] ViewAddress binary(const Stop& stop = {}) const;
  /// Between the BinaryView's values and the model's. A value that the view lacks becomes 0.
  [[nodiscard]] Assignment from_binary(Assignment values) const;
  [[nodiscard]] Assignment to_binary(Assignment positions) const;

 private:
  [[nodiscard]] bool is_generated() const { return generated_.host != nullptr; }

  ViewAddress generated_;
  std::shared_ptr<const void> owner_;
  mutable std::mutex mutex_;
  mutable std::optional<Model> model_;
  mutable std::optional<BinaryLowering> binary_;
};

using Problems = std::vector<std::shared_ptr<const Problem>>;

}  // namespace myrmex
