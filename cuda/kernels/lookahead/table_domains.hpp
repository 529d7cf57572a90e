// Domains for a view with a clash table. One AND for each value of a variable revises all its
// neighbours, and a state is saved by copying it.
#pragma once

#include "kernels/lookahead/domains.hpp"

namespace myrmex::core {

template <class Warp, class Layout>
class TableDomains : public Domains<Warp, Layout> {
  using Base = Domains<Warp, Layout>;
  using Base::domains_, Base::revised_, Base::fields;
  using typename Base::Sets;

 public:
  using typename Base::Field;
  using typename Base::Values;

  MYRMEX_DEVICE TableDomains(const BinaryView& view, const TreeMemory& memory)
      : Base(view, memory),
        first_value_(view.first_value),
        table_(reinterpret_cast<const Field*>(view.table)),
        history_(memory.history),
        variables_(view.shape.variables) {}

  /// Has the next `propagate` revise from every variable.
  MYRMEX_DEVICE void doubt_all(TreeRegisters& /*now*/) const {
    Warp::for_each(variables_, [&](uint32_t variable) { revised_[variable] = 0; });
  }

  MYRMEX_DEVICE void save(TreeRegisters& now) const {
    Field* const saved = reinterpret_cast<Field*>(history_ + now.history);
    for (uint32_t first = 0; first < fields(); first += Sets::kFields) {
      Sets::load(domains_ + first).store(saved + first);
    }
    now.history += fields() * static_cast<uint32_t>(sizeof(Field));
  }

  MYRMEX_DEVICE void undo(uint32_t mark, TreeRegisters& now) const {
    const Field* const saved = reinterpret_cast<const Field*>(history_ + mark);
    Warp::sync();
    for (uint32_t first = 0; first < fields(); first += Sets::kFields) {
      const Sets sets = Sets::load(saved + first);
      sets.store(domains_ + first);
      sets.store(revised_ + first);
    }
    Warp::sync();
    now.history = mark;
  }

  MYRMEX_DEVICE void narrow(uint32_t variable, Values kept, TreeRegisters& /*now*/) const {
    Warp::once([&] { domains_[variable] &= static_cast<Field>(kept); });
  }

  /// In rounds, so that no revision waits for another. Small domains prune the most, and go first.
  MYRMEX_DEVICE bool propagate(uint32_t limit, TreeRegisters& /*now*/) const {
    while (true) {
      Round round = revise_up_to<kFewest>(kFewest);
      if (round == Round::idle && kFew > kFewest) {
        round = revise_up_to<kFew>(smaller(limit, kFew));
      }
      if (round == Round::idle && limit > kFew) {
        round = revise_up_to<0>(limit);
      }
      if (round != Round::revised) {
        return round == Round::idle;
      }
    }
  }

  /// What `pressure_after` gives for a value that narrows nothing.
  [[nodiscard]] MYRMEX_DEVICE uint32_t pressure() const {
    typename Sets::Sum sum{};
    for (uint32_t first = 0; first < fields(); first += Sets::kFields) {
      sum += Sets::load(domains_ + first).template weigh<Pressure>();
    }
    return Sets::totals(sum, {}).first;
  }

  /// For two values at once, as they can share a reduction.
  [[nodiscard]] MYRMEX_DEVICE SumPair pressure_after(uint32_t variable, uint32_t one,
                                                     uint32_t other) const {
    const Field* const rows = rows_of(variable);
    typename Sets::Sum after_one{};
    typename Sets::Sum after_other{};
    for (uint32_t first = 0; first < fields(); first += Sets::kFields) {
      const Sets sets = Sets::load(domains_ + first);
      after_one += sets.without(row(rows + first, one)).template weigh<Pressure>();
      after_other += sets.without(row(rows + first, other)).template weigh<Pressure>();
    }
    return Sets::totals(after_one, after_other);
  }

 private:
  // Sizes of the domains in the first two kinds of round. With four values one kind is quicker.
  static constexpr uint32_t kFewest = Layout::kValues <= 4 ? 3 : 2;
  static constexpr uint32_t kFew = Layout::kValues <= 4 ? 3 : 4;

  enum class Round { idle, revised, failed };

  [[nodiscard]] MYRMEX_DEVICE const Field* rows_of(uint32_t variable) const {
    return table_ + size_t{first_value_[variable]} * fields();
  }
  [[nodiscard]] MYRMEX_DEVICE Sets row(const Field* rows, uint32_t value) const {
    return Sets::load(rows + size_t{value} * fields());
  }

  /// From the changed domains of at most `size` values, which is at most `kMost` unless that is 0.
  template <uint32_t kMost>
  [[nodiscard]] MYRMEX_DEVICE Round revise_up_to(uint32_t size) const {
    Round round = Round::idle;
    for (uint32_t sources = 0; sources < fields(); sources += Sets::kFields) {
      const Sets sets = Sets::load(domains_ + sources);
      if ((kMost == kFewest || !Layout::kOnePack) && sets.has_empty()) {
        return Round::failed;
      }
      const Sets earlier = Sets::load(revised_ + sources);
      const auto changed = sets.differing_up_to(earlier, size);
      if (!changed.any()) {
        continue;
      }
      round = Round::revised;
      Warp::sync();
      sets.up_to_or(size, earlier).store(revised_ + sources);
      Warp::sync();
      for (uint32_t first = 0; first < fields(); first += Sets::kFields) {
        Sets left = Layout::kOnePack ? sets : Sets::load(domains_ + first);
        changed.for_each([&](uint32_t field) MYRMEX_HOT {
          const uint32_t variable = sources + field;
          left = left.without(lost_to<kMost>(rows_of(variable) + first, revised_[variable]));
        });
        left.store(domains_ + first);
      }
      Warp::sync();
    }
    return round;
  }

  /// What clashes with all the values. With few, reading a row twice is quicker than a branch.
  template <uint32_t kMost>
  [[nodiscard]] MYRMEX_DEVICE Sets lost_to(const Field* rows, Values values) const {
    const uint32_t last = highest_bit(values);
    Sets lost = row(rows, last);
    for (uint32_t count = kMost > 0 ? kMost : Base::size_of(values); count > 1; --count) {
      lost = lost & row(rows, Base::first_of(values));
      values = (values & (values - 1)) | Values{1} << last;
    }
    return lost;
  }

  const uint32_t* first_value_;
  const Field* table_;
  std::byte* history_;
  uint32_t variables_;
};

}  // namespace myrmex::core
