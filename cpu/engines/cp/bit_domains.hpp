#pragma once

#include <span>
#include <vector>

#include "support/assert.hpp"
#include "support/portable.hpp"
#include "support/variable_queue.hpp"

namespace myrmex::core {

/// Domains as bit sets of any size, with a trail that takes removals back. Values are positions,
/// from 0. A domain may become empty, and it is for the caller to notice.
class BitDomains {
 public:
  explicit BitDomains(std::vector<uint32_t> sizes);

  [[nodiscard]] uint32_t variables() const { return static_cast<uint32_t>(sizes_.size()); }
  [[nodiscard]] uint32_t size(uint32_t variable) const { return sizes_[variable]; }
  [[nodiscard]] std::span<const uint32_t> words(uint32_t variable) const {
    return {&words_[first_word_[variable]], first_word_[variable + 1] - first_word_[variable]};
  }
  [[nodiscard]] bool contains(uint32_t variable, uint32_t value) const {
    return test_bit(words(variable).data(), value);
  }
  /// Of a domain that is not empty.
  [[nodiscard]] uint32_t first(uint32_t variable) const;
  [[nodiscard]] uint32_t last(uint32_t variable) const;
  [[nodiscard]] std::vector<uint32_t> first_values() const;

  /// `visit` may remove the value that it is given.
  template <class Visit>
  void for_each_value(uint32_t variable, const Visit& visit) const {
    uint32_t base = 0;
    for (uint32_t bits : words(variable)) {
      for (; bits != 0; bits &= bits - 1) {
        visit(base + lowest_bit(bits));
      }
      base += 32;
    }
  }

  /// Removes those of `bits` that are still there, and queues the variable if there were any.
  void remove(uint32_t variable, uint32_t word, uint32_t bits) {
    MYRMEX_ASSERT(variable < variables() && word < words(variable).size());
    const uint32_t index = first_word_[variable] + word;
    bits &= words_[index];
    if (bits != 0) {
      trail_.push_back({variable, index, bits});
      words_[index] ^= bits;
      sizes_[variable] -= count_bits(bits);
      pending.push(variable);
      resized.push(variable);
    }
  }
  void remove(uint32_t variable, uint32_t value) { remove(variable, value / 32, 1U << value % 32); }
  /// Removes the values that clash with all of a neighbour's `values`. `rows` has a set for each.
  void remove_unsupported(uint32_t variable, const uint32_t* rows,
                          std::span<const uint32_t> values) {
    const auto own = words(variable);
    for (uint32_t word = 0; word < own.size(); ++word) {
      uint32_t unsupported = own[word];
      for (size_t index = 0; index < values.size() && unsupported != 0; ++index) {
        unsupported &= rows[values[index] * own.size() + word];
      }
      remove(variable, word, unsupported);
    }
  }
  void assign(uint32_t variable, uint32_t value);

  /// They nest. `restore` undoes the removals since the latest open `save`, and empties `pending`.
  void save() { marks_.push_back(trail_.size()); }
  void restore();

  /// Asserts what holds after a propagation that succeeded: no domain is empty or pending, and each
  /// size is that of its set.
  void audit_propagated() const;

  /// Variables whose removals have yet to be propagated.
  VariableQueue pending;
  /// Variables whose size has changed, either way, since the owner last emptied this.
  VariableQueue resized;

 private:
  struct Removal {
    uint32_t variable;
    uint32_t index;
    uint32_t bits;
  };

  std::vector<uint32_t> sizes_;
  std::vector<uint32_t> first_word_;
  std::vector<uint32_t> words_;
  std::vector<Removal> trail_;
  std::vector<size_t> marks_;
};

}  // namespace myrmex::core
