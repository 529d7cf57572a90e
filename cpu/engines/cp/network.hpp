#pragma once

#include "model/model.hpp"

namespace myrmex::core {

struct Decision {
  uint32_t variable;
  uint32_t value;
  uint32_t domain_size;  ///< Before the decision.
};

/// Domains that are kept arc consistent, and can be taken back to an earlier state. A function
/// that returns bool returns false if it has proved that the domains hold no solution. After that,
/// only `undo` may be called. Each `decide` needs an `undo`, whether or not it has failed.
class Network {
 public:
  virtual ~Network() = default;

  virtual bool make_consistent() = 0;
  /// With the value in `preferred` if that is not empty and the value is still there.
  /// Nothing if `solution` is a solution now.
  virtual std::optional<Decision> choose(const Assignment& preferred) = 0;
  /// Saves the state, and assigns the value.
  virtual bool decide(const Decision& decision) = 0;
  /// Returns to the state before the latest decision that is still in force.
  virtual void undo() = 0;
  /// Removes the value.
  virtual bool refute(const Decision& decision) = 0;
  /// The first value of each domain.
  [[nodiscard]] virtual Assignment solution() const = 0;
};

}  // namespace myrmex::core
