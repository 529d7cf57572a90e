// What the two ways of keeping domains share. Both revise from every changed domain of at most
// `limit` values until nothing changes. That end does not depend on the order of the revisions, so
// both ways give the same tree, and the choice between them is one of speed alone.
#pragma once

#include "kernels/common/field_mask.hpp"
#include "kernels/common/set_weights.hpp"
#include "kernels/lookahead/tree_state.hpp"

namespace myrmex::core {

/// `kMostValues` bounds the domains. They are worked on in packs of `kPackBytes`, and `kIsOnePack`
/// promises that one pack holds them all, which lets the compiler keep them in registers.
template <class SomeField, uint32_t kMostValues, uint32_t kPackBytes, bool kIsOnePack>
struct Packing {
  using Field = SomeField;
  static constexpr uint32_t kValues = kMostValues;
  static constexpr uint32_t kBytes = kPackBytes;
  static constexpr bool kOnePack = kIsOnePack;
};

template <class Warp, class Layout>
class Domains {
 public:
  using Field = typename Layout::Field;
  /// Wide enough for a domain, and no narrower than a register.
  using Values = std::conditional_t<sizeof(Field) == 8, uint64_t, uint32_t>;
  using Sets = typename Warp::template Sets<Field, Layout::kBytes, Layout::kValues>;

  MYRMEX_DEVICE Domains(const BinaryView& view, const TreeMemory& memory)
      : domains_(reinterpret_cast<Field*>(memory.domains)),
        revised_(reinterpret_cast<Field*>(memory.revised)),
        fields_(TreeMemory::row_bytes(view.shape) / uint32_t{sizeof(Field)}) {}

  MYRMEX_DEVICE void fill(const BinaryView& view) const {
    Warp::for_each(fields(), [&](uint32_t variable) {
      const uint32_t size = variable < view.shape.variables ? view.domain_size(variable) : 1;
      MYRMEX_ASSERT(size > 0 && size <= Layout::kValues);
      domains_[variable] = revised_[variable] = static_cast<Field>(~uint64_t{0} >> (64 - size));
    });
  }

  [[nodiscard]] MYRMEX_DEVICE Values of(uint32_t variable) const { return domains_[variable]; }

  /// Visits the variables with so many values in rising order, while `is_wanted`.
  template <class IsWanted, class Visit>
  MYRMEX_DEVICE void for_each_of_size(uint32_t size, const IsWanted& is_wanted,
                                      const Visit& visit) const {
    for (uint32_t first = 0; first < fields() && is_wanted(); first += Sets::kFields) {
      Sets::load(domains_ + first).of_size(size).for_each([&](uint32_t field) MYRMEX_HOT {
        if (is_wanted()) {
          visit(first + field);
        }
      });
    }
  }

  MYRMEX_DEVICE static uint32_t size_of(Values values) {
    return sizeof(Values) == 8 ? count_bits_of_64(values)
                               : count_bits(static_cast<uint32_t>(values));
  }
  MYRMEX_DEVICE static uint32_t first_of(Values values) {
    return sizeof(Values) == 8 ? lowest_bit_of_64(values)
                               : lowest_bit(static_cast<uint32_t>(values));
  }

 protected:
  [[nodiscard]] MYRMEX_DEVICE uint32_t fields() const {
    return Layout::kOnePack ? Sets::kFields : fields_;
  }

  Field* domains_;
  Field* revised_;

 private:
  uint32_t fields_;
};

}  // namespace myrmex::core
