#include "engines/cp/row_propagator.hpp"

#include <algorithm>

#include "support/assert.hpp"

namespace myrmex::core {
namespace {

/// No sum of a valid model gets this far, so a bound beyond it is as good as infinite.
Cost as_bound(Real bound) {
  constexpr Real kBeyondAnySum = 0x1p62L;
  return static_cast<Cost>(std::clamp(bound, -kBeyondAnySum, kBeyondAnySum));
}

}  // namespace

RowPropagator::RowPropagator(const FlatModel& flat, const FlatRow& row)
    : row_(&row), lower_(as_bound(row.lower)), upper_(as_bound(row.upper)) {
  MYRMEX_ASSERT(row.whole && row.continuous.empty());
  for (const Summand& summand : row.summands) {
    const Domain& domain = flat.domains[summand.variable];
    const auto first = static_cast<uint32_t>(amounts_.size());
    if (!summand.amounts.empty()) {
      summand.for_each_amount(domain, [&](uint32_t position, Real amount) {
        amounts_.push_back({position, static_cast<Cost>(amount)});
      });
    }
    parts_.push_back({summand.variable, &domain,
                      summand.amounts.empty() ? static_cast<Cost>(summand.slope) : 0, first,
                      static_cast<uint32_t>(amounts_.size())});
  }
}

void RowPropagator::measure(Part& part, const BitDomains& domains) const {
  if (part.slope != 0) {
    const Cost at_first = part.slope * part.domain->value(domains.first(part.variable));
    const Cost at_last = part.slope * part.domain->value(domains.last(part.variable));
    part.least = std::min(at_first, at_last);
    part.most = std::max(at_first, at_last);
    return;
  }
  part.least = kForbidden;
  part.most = -kForbidden;
  uint32_t listed = 0;
  for (uint32_t index = part.first_amount; index < part.end_amount; ++index) {
    if (domains.contains(part.variable, amounts_[index].position)) {
      ++listed;
      part.least = std::min(part.least, amounts_[index].amount);
      part.most = std::max(part.most, amounts_[index].amount);
    }
  }
  if (listed < domains.size(part.variable)) {
    part.least = std::min<Cost>(part.least, 0);
    part.most = std::max<Cost>(part.most, 0);
  }
}

void RowPropagator::restrict(const Part& part, Cost least, Cost most, BitDomains& domains) const {
  uint32_t next = part.first_amount;
  domains.for_each_value(part.variable, [&](uint32_t value) {
    for (; next < part.end_amount && amounts_[next].position < value; ++next) {
    }
    const bool listed = next < part.end_amount && amounts_[next].position == value;
    const Cost amount = listed ? amounts_[next].amount : part.slope * part.domain->value(value);
    if (amount < least || amount > most) {
      domains.remove(part.variable, value);
    }
  });
}

/// `measure` looks only at the ends of a domain, or at the listed values. This looks at all.
void RowPropagator::audit(const BitDomains& domains) const {
  for (size_t index = 0; index < parts_.size(); ++index) {
    const Part& part = parts_[index];
    Real least = kInfinity;
    Real most = -kInfinity;
    domains.for_each_value(part.variable, [&](uint32_t value) {
      const Real amount = row_->summands[index].at(*part.domain, value);
      least = std::min(least, amount);
      most = std::max(most, amount);
    });
    MYRMEX_ASSERT(part.least == static_cast<Cost>(least) && part.most == static_cast<Cost>(most));
  }
}

bool RowPropagator::propagate(BitDomains& domains) {
  Cost least = 0;
  Cost most = 0;
  for (Part& part : parts_) {
    measure(part, domains);
    least += part.least;
    most += part.most;
  }
  if (audits_.is_due()) {
    audit(domains);
  }
  if (least > upper_ || most < lower_) {
    return false;
  }
  const Cost room = std::min(upper_ - least, most - lower_);
  bool narrowed = false;
  for (const Part& part : parts_) {
    if (part.most - part.least > room) {
      narrowed = true;
      restrict(part, lower_ - (most - part.most), upper_ - (least - part.least), domains);
      if (domains.size(part.variable) == 0) {
        return false;
      }
    }
  }
  return narrowed || lower_ != upper_ || propagate_parity(lower_ - least, domains);
}

/// Of an equation whose open parts have two values each, as in binary arithmetic. Only the parts
/// with the fewest factors of 2 can set the lowest bit of what is `lacking`.
bool RowPropagator::propagate_parity(Cost lacking, BitDomains& domains) const {
  Cost lowest_bit = kForbidden;
  const Part* alone = nullptr;
  for (const Part& part : parts_) {
    const Cost span = part.most - part.least;
    if (span != 0 && domains.size(part.variable) != 2) {
      return true;
    }
    if (span != 0 && (span & -span) <= lowest_bit) {
      alone = (span & -span) < lowest_bit ? &part : nullptr;
      lowest_bit = span & -span;
    }
  }
  if (lowest_bit != kForbidden && (lacking & (lowest_bit - 1)) != 0) {
    return false;
  }
  if (alone == nullptr) {
    return true;
  }
  const Cost amount = (lacking & lowest_bit) != 0 ? alone->most : alone->least;
  restrict(*alone, amount, amount, domains);
  return domains.size(alone->variable) > 0;
}

}  // namespace myrmex::core
