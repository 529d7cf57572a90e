#include "engines/cp/bit_domains.hpp"

#include <algorithm>
#include <bit>

#include "support/assert.hpp"

namespace myrmex::core {

BitDomains::BitDomains(std::vector<uint32_t> sizes)
    : pending(sizes.size()), resized(sizes.size()), sizes_(std::move(sizes)), first_word_{0} {
  for (uint32_t variable = 0; variable < variables(); ++variable) {
    for (uint32_t value = 0; value < sizes_[variable]; value += 32) {
      words_.push_back(low_bits(sizes_[variable] - value));
    }
    first_word_.push_back(static_cast<uint32_t>(words_.size()));
    pending.push(variable);
    resized.push(variable);
  }
}

uint32_t BitDomains::first(uint32_t variable) const {
  MYRMEX_ASSERT(size(variable) > 0);
  const auto bits = words(variable);
  uint32_t word = 0;
  while (bits[word] == 0) {
    ++word;
  }
  return 32 * word + lowest_bit(bits[word]);
}

uint32_t BitDomains::last(uint32_t variable) const {
  MYRMEX_ASSERT(size(variable) > 0);
  const auto bits = words(variable);
  auto word = static_cast<uint32_t>(bits.size() - 1);
  while (bits[word] == 0) {
    --word;
  }
  return 32 * word + 31 - std::countl_zero(bits[word]);
}

std::vector<uint32_t> BitDomains::first_values() const {
  std::vector<uint32_t> values(variables());
  for (uint32_t variable = 0; variable < variables(); ++variable) {
    values[variable] = first(variable);
  }
  return values;
}

void BitDomains::assign(uint32_t variable, uint32_t value) {
  MYRMEX_ASSERT(contains(variable, value));
  for (uint32_t word = 0; word < words(variable).size(); ++word) {
    remove(variable, word, word == value / 32 ? ~(1U << value % 32) : ~0U);
  }
}

void BitDomains::restore() {
  MYRMEX_ASSERT(!marks_.empty() && marks_.back() <= trail_.size());
  for (; trail_.size() > marks_.back(); trail_.pop_back()) {
    const Removal& removal = trail_.back();
    MYRMEX_ASSERT((words_[removal.index] & removal.bits) == 0);
    words_[removal.index] |= removal.bits;
    sizes_[removal.variable] += count_bits(removal.bits);
    resized.push(removal.variable);
  }
  marks_.pop_back();
  pending.clear();
}

void BitDomains::audit_propagated() const {
  MYRMEX_ASSERT(pending.empty());
  for (uint32_t variable = 0; variable < variables(); ++variable) {
    uint32_t values = 0;
    for (const uint32_t bits : words(variable)) {
      values += count_bits(bits);
    }
    MYRMEX_ASSERT(values > 0 && values == size(variable));
  }
}

}  // namespace myrmex::core
