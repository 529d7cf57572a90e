#include "model/problem.hpp"

#include <algorithm>

namespace myrmex {

const Model& Problem::model() const {
  if (is_generated()) {
    const std::scoped_lock lock(mutex_);
    if (!model_) {
      model_ = model_of(BinaryView(generated_.host));
    }
  }
  return *model_;
}

Verdict Problem::check(const Assignment& assignment) const {
  return is_generated() ? myrmex::check(BinaryView(generated_.host), assignment)
                        : myrmex::check(*model_, assignment);
}

std::optional<std::string> Problem::why_not_binary() const {
  return is_generated() ? std::nullopt : myrmex::why_not_binary(*model_);
}

ViewAddress Problem::binary(const Stop& stop) const {
  if (is_generated()) {
    return generated_;
  }
  const std::scoped_lock lock(mutex_);
  if (!binary_) {
    binary_ = lower_to_binary(*model_, stop);
  }
  return {binary_->block.data()};
}

Assignment Problem::from_binary(Assignment values) const {
  const BinaryView view(binary().host);
  if (!is_generated() && !binary_->positions.empty()) {
    for (uint32_t variable = 0; variable < values.size(); ++variable) {
      values[variable] = binary_->positions[view.first_value[variable] + values[variable]];
    }
  }
  return values;
}

Assignment Problem::to_binary(Assignment positions) const {
  const BinaryView view(binary().host);
  if (!is_generated() && !binary_->positions.empty()) {
    for (uint32_t variable = 0; variable < positions.size(); ++variable) {
      const auto kept = std::span(binary_->positions)
                            .subspan(view.first_value[variable], view.domain_size(variable));
      const auto found = std::lower_bound(kept.begin(), kept.end(), positions[variable]);
      const bool present = found != kept.end() && *found == positions[variable];
      positions[variable] = present ? static_cast<uint32_t>(found - kept.begin()) : 0;
    }
  }
  return positions;
}

}  // namespace myrmex
