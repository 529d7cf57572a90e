#include "methods/nj/nj_set.hpp"

#include <algorithm>
#include <bit>

#include "support/assert.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/nj/nj_set.cpp"
#include "support/simd_targets.hpp"
// After the choice of targets:
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace myrmex::core::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// A bit for each NJ of the block whose constants all exceed `limits`; or with `kAbove` false, for
/// each whose constants all do not.
template <bool kAbove, class Cell>
HWY_INLINE uint32_t compare_block(const Cell* block, std::span<const Cost> limits) {
  const hn::CappedTag<Cell, NjSet::kBlock> tag;
  constexpr size_t kWidth = hn::MaxLanes(hn::CappedTag<Cell, NjSet::kBlock>());
  // A test after every comparison would cost more than it saves.
  constexpr size_t kRowsPerExit = 8;
  uint32_t all = 0;
  for (size_t first = 0; first < NjSet::kBlock; first += kWidth) {
    auto passing = hn::FirstN(tag, kWidth);
    for (size_t index = 0; index < limits.size(); ++index) {
      const auto above = hn::Gt(hn::LoadU(tag, block + index * NjSet::kBlock + first),
                                hn::Set(tag, static_cast<Cell>(limits[index])));
      passing = kAbove ? hn::And(above, passing) : hn::AndNot(above, passing);
      if (index % kRowsPerExit == kRowsPerExit - 1 && hn::AllFalse(tag, passing)) {
        break;
      }
    }
    uint64_t bits = 0;
    hn::StoreMaskBits(tag, passing, reinterpret_cast<uint8_t*>(&bits));
    all |= static_cast<uint32_t>(bits) << first;
  }
  return all;
}

/// The newest of the first `count` NJs that passes, or -1.
template <bool kAbove, class Cell>
ptrdiff_t scan(const Cell* cells, size_t count, std::span<const Cost> limits) {
  for (size_t block = (count + NjSet::kBlock - 1) / NjSet::kBlock; block-- > 0;) {
    const size_t first = block * NjSet::kBlock;
    const uint32_t present = (1U << std::min(count - first, NjSet::kBlock)) - 1;
    if (const uint32_t passing =
            compare_block<kAbove>(cells + first * limits.size(), limits) & present) {
      return static_cast<ptrdiff_t>(first + std::bit_width(passing) - 1);
    }
  }
  return -1;
}

ptrdiff_t scan_narrow(const int32_t* cells, size_t count, std::span<const Cost> limits,
                      bool above) {
  return above ? scan<true>(cells, count, limits) : scan<false>(cells, count, limits);
}

ptrdiff_t scan_wide(const int64_t* cells, size_t count, std::span<const Cost> limits, bool above) {
  return above ? scan<true>(cells, count, limits) : scan<false>(cells, count, limits);
}

}  // namespace myrmex::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace myrmex::core {

namespace {

ptrdiff_t scan(const std::vector<int32_t>& cells, size_t count, std::span<const Cost> limits,
               bool above) {
  return MYRMEX_BUILD_FOR(simd_level(), scan_narrow)(cells.data(), count, limits, above);
}

ptrdiff_t scan(const std::vector<int64_t>& cells, size_t count, std::span<const Cost> limits,
               bool above) {
  return MYRMEX_BUILD_FOR(simd_level(), scan_wide)(cells.data(), count, limits, above);
}

size_t place_of(size_t nj, size_t inequality, size_t width) {
  return (nj / NjSet::kBlock * width + inequality) * NjSet::kBlock + nj % NjSet::kBlock;
}

}  // namespace

NjSet::NjSet(size_t inequalities, bool narrow) : width_(inequalities) {
  if (!narrow) {
    cells_.emplace<std::vector<int64_t>>();
  }
}

bool NjSet::find(std::span<const Cost> room, std::span<const Cost> margins, Nj& found) const {
  constexpr int kMostCompared = 64;  // More may find a more general NJ, but slow each step.
  return std::visit(
      [&]<class Cell>(const std::vector<Cell>& cells) {
        ptrdiff_t nj = -1;
        double widest = -1;
        auto next = static_cast<ptrdiff_t>(size_);
        for (int compared = 0; compared < kMostCompared && widest < 1; ++compared) {
          next = scan(cells, next, room, true);
          if (next < 0) {
            break;
          }
          double share = 1;
          for (size_t index = 0; index < width_; ++index) {
            const Cell constant = cells[place_of(next, index, width_)];
            if (constant != std::numeric_limits<Cell>::max() &&
                constant - room[index] < margins[index]) {
              share *=
                  static_cast<double>(constant - room[index]) / static_cast<double>(margins[index]);
            }
          }
          nj = share > widest ? next : nj;
          widest = std::max(widest, share);
        }
        for (size_t index = 0; nj >= 0 && index < width_; ++index) {
          const Cell constant = cells[place_of(nj, index, width_)];
          found[index] = constant == std::numeric_limits<Cell>::max() ? kAbsent : constant;
        }
        return nj >= 0;
      },
      cells_);
}

void NjSet::insert(const Nj& nj) {
  MYRMEX_ASSERT(nj.size() == width_);
  std::visit(
      [&]<class Cell>(std::vector<Cell>& cells) {
        Nj constants = nj;
        std::replace(constants.begin(), constants.end(), kAbsent,
                     Cost{std::numeric_limits<Cell>::max()});
        for (auto end = static_cast<ptrdiff_t>(size_);
             (end = scan(cells, end, constants, false)) >= 0;) {
          move(--size_, end);
        }
        truncate(size_ + 1);
        for (size_t index = 0; index < width_; ++index) {
          MYRMEX_ASSERT(static_cast<Cell>(constants[index]) == constants[index]);
          cells[place_of(size_ - 1, index, width_)] = static_cast<Cell>(constants[index]);
        }
      },
      cells_);
}

void NjSet::drop_older_half() {
  for (size_t nj = size_ / 2; nj < size_; ++nj) {
    move(nj, nj - size_ / 2);
  }
  truncate(size_ - size_ / 2);
  std::visit([](auto& cells) { cells.shrink_to_fit(); }, cells_);
}

size_t NjSet::bytes() const {
  return std::visit([](const auto& cells) { return cells.size() * sizeof cells[0]; }, cells_);
}

void NjSet::move(size_t from, size_t to) {
  std::visit(
      [&](auto& cells) {
        for (size_t index = 0; index < width_; ++index) {
          cells[place_of(to, index, width_)] = cells[place_of(from, index, width_)];
        }
      },
      cells_);
}

void NjSet::truncate(size_t size) {
  size_ = size;
  std::visit([&](auto& cells) { cells.resize((size + kBlock - 1) / kBlock * kBlock * width_); },
             cells_);
}

}  // namespace myrmex::core
#endif
