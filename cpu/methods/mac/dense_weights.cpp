#include "methods/mac/dense_weights.hpp"

#include <algorithm>
#include <bit>

#include "support/assert.hpp"

namespace myrmex::core {
namespace {

constexpr auto kReciprocal = [] {
  constexpr uint64_t kCommonMultiple = 720720;  // Of 1 to 16, whose reciprocals are thus exact.
  std::array<uint64_t, 33> table{};
  for (size_t size = 1; size < table.size(); ++size) {
    table[size] = kCommonMultiple / size;
  }
  return table;
}();

}  // namespace

std::optional<uint32_t> DenseWeights::choose(std::span<const uint64_t> undecided,
                                             const uint8_t* sizes) {
  count_only(undecided);
  if (audits_.is_due()) {
    audit();
  }
  uint64_t best = 0;
  for (uint32_t group = 0; group < undecided.size(); ++group) {
    for (uint64_t bits = undecided[group]; bits != 0; bits &= bits - 1) {
      const uint32_t variable = 64 * group + std::countr_zero(bits);
      const uint64_t urgency = degrees_[variable] * kReciprocal[sizes[variable]];
      best = std::max(best, urgency << 8U | (255 - variable));
    }
  }
  return best >> 8U == 0 ? std::nullopt : std::optional<uint32_t>(255 - best % 256);
}

void DenseWeights::blame(uint32_t variable, const Arc& arc) {
  ++weights_[arc.edge];
  degrees_[variable] += is_counted(arc.neighbour);
  degrees_[arc.neighbour] += is_counted(variable);
}

void DenseWeights::count_only(std::span<const uint64_t> variables) {
  for (uint32_t group = 0; group < variables.size(); ++group) {
    for (uint64_t bits = counted_[group] ^ variables[group]; bits != 0; bits &= bits - 1) {
      const uint32_t variable = 64 * group + std::countr_zero(bits);
      const uint64_t sign = 1 - 2 * is_counted(variable);
      for (const Arc& arc : std::span(view_.arcs_of(variable), view_.degree(variable))) {
        degrees_[arc.neighbour] += sign * weights_[arc.edge];
      }
    }
    counted_[group] = variables[group];
  }
}

void DenseWeights::audit() const {
  for (uint32_t variable = 0; variable < view_.shape.variables; ++variable) {
    uint64_t degree = 0;
    for (const Arc& arc : std::span(view_.arcs_of(variable), view_.degree(variable))) {
      degree += is_counted(arc.neighbour) * weights_[arc.edge];
    }
    MYRMEX_ASSERT(degrees_[variable] == degree);
  }
}

}  // namespace myrmex::core
