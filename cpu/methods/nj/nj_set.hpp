#pragma once

#include <limits>
#include <span>
#include <variant>
#include <vector>

#include "model/model.hpp"

namespace myrmex::core {

/// A nogood justification: for each inequality k, the conjunct "constants[k] + S > b", where S is
/// what the variables that it still contains add to that inequality, and b is its limit.
using Nj = std::vector<Cost>;
/// The constant of a conjunct that the NJ does not have.
constexpr Cost kAbsent = std::numeric_limits<Cost>::max();

/// NJs over the same variables, none of which implies another. They lie in blocks, inequality by
/// inequality, so that one vector comparison tests a conjunct of many.
class NjSet {
 public:
  static constexpr size_t kBlock = 16;  ///< The narrow constants that fill the widest vector.

  /// With `narrow`, all sums fit in 32 bits, and twice as many NJs in a vector.
  NjSet(size_t inequalities, bool narrow);

  /// Finds an NJ that holds, given each inequality's b - S, and copies it to `found`. Of several,
  /// it takes the one that comes nearest to holding by the `margins`, as that makes the next NJ
  /// general.
  bool find(std::span<const Cost> room, std::span<const Cost> margins, Nj& found) const;
  /// Drops those that it makes redundant. The new one is kept even if it is redundant.
  void insert(const Nj& nj);
  void drop_older_half();

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] size_t bytes() const;

 private:
  void move(size_t from, size_t to);
  void truncate(size_t size);

  size_t width_;
  size_t size_ = 0;
  std::variant<std::vector<int32_t>, std::vector<int64_t>> cells_;
};

}  // namespace myrmex::core
