#pragma once

#include <array>
#include <mutex>

#include "lowering/binary_lowering.hpp"
#include "lowering/flat_model.hpp"
#include "model/checker.hpp"
#include "model/result.hpp"

namespace myrmex::core {

/// The layouts that kernels work on.
enum class ViewKind { binary, costs, penalties, lagrange };

struct ViewAddress {
  const std::byte* host = nullptr;
  const std::byte* device = nullptr;  ///< Null if it has not been copied there.
  size_t bytes = 0;
  uint32_t variables = 0;
};

struct SharedProgram;

/// What solvers are given: a model or a generated view, and the other views of it. Each is built
/// when first asked for, and then shared. Any thread may ask.
class Problem {
 public:
  explicit Problem(Model model);
  /// A generated BinaryView, in memory that `owner` keeps alive.
  Problem(ViewAddress binary, std::shared_ptr<const void> owner)
      : generated_(binary), owner_(std::move(owner)) {}

  [[nodiscard]] const Model& model() const;
  [[nodiscard]] bool is_generated() const { return generated_.host != nullptr; }
  [[nodiscard]] bool has_objective() const { return !is_generated() && model_->objective; }
  [[nodiscard]] bool is_mixed() const { return !is_generated() && !model_->continuous.empty(); }
  /// No solution costs less. It is 0 for a model without costs.
  [[nodiscard]] Real least_possible_cost() const { return least_possible_cost_; }
  /// A Verdict's cost in the file's own sense.
  [[nodiscard]] Number as_objective(Real cost) const;

  /// Whether it gives each finite-domain variable one of its values.
  [[nodiscard]] bool fits(const Assignment& assignment) const;
  [[nodiscard]] bool fits_view(ViewKind kind, const Assignment& values) const;
  /// Judges against the original, whichever that is.
  [[nodiscard]] Verdict check(const Assignment& assignment,
                              std::span<const double> reals = {}) const;

  [[nodiscard]] const std::optional<std::string>& why_not_binary() const { return why_not_binary_; }
  [[nodiscard]] const FlatModel& flat(const Stop& stop = {}) const;

  /// Its address is null if lowering has shown that there is no solution.
  [[nodiscard]] ViewAddress view(ViewKind kind, const Stop& stop = {}) const;
  [[nodiscard]] ViewAddress binary(const Stop& stop = {}) const {
    return view(ViewKind::binary, stop);
  }
  /// Between a view's values and the model's. A value that the view lacks becomes 0.
  [[nodiscard]] Assignment from_view(ViewKind kind, Assignment values) const;
  [[nodiscard]] Assignment to_view(ViewKind kind, Assignment positions) const;

  /// The linear program that the LP solvers share. This layer does not know its type.
  template <class Make>
  std::shared_ptr<const SharedProgram> shared_program(const Make& make) const {
    return shared_program_.get(make);
  }

 private:
  [[nodiscard]] ViewAddress binary_view(const Stop& stop) const;

  ViewAddress generated_;
  std::shared_ptr<const void> owner_;
  std::optional<std::string> why_not_binary_;
  bool whole_objective_ = true;
  Real least_possible_cost_ = 0;

  /// A mutex for each, so that one thread's lowering does not hold up another's.
  template <class T>
  struct Lazy {
    std::mutex mutex;
    std::optional<T> value;

    template <class Make>
    const T& get(const Make& make) {
      const std::scoped_lock lock(mutex);
      return value ? *value : value.emplace(make());
    }
  };
  std::optional<Model> model_;
  mutable Lazy<Model> generated_model_;
  mutable Lazy<BinaryLowering> binary_;
  mutable Lazy<FlatModel> flat_;
  mutable std::array<Lazy<Block>, 3> flat_views_;
  mutable Lazy<std::shared_ptr<const SharedProgram>> shared_program_;
};

using Problems = std::vector<std::shared_ptr<const Problem>>;

}  // namespace myrmex::core
