#include "methods/mac/sparse_network.hpp"

#include "engines/cp/audit_schedule.hpp"
#include "engines/cp/bit_domains.hpp"
#include "engines/cp/variable_order.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

std::vector<uint32_t> domain_sizes(const BinaryView& view) {
  std::vector<uint32_t> sizes(view.shape.variables);
  for (uint32_t variable = 0; variable < sizes.size(); ++variable) {
    sizes[variable] = view.domain_size(variable);
  }
  return sizes;
}

class SparseNetwork final : public Network {
 public:
  SparseNetwork(const BinaryView& view, const Stop& stop)
      : view_(view),
        poller_(stop),
        domains_(domain_sizes(view)),
        order_(view.shape.variables),
        edge_weights_(view.shape.edges, 1),
        weighted_degree_(view.shape.variables),
        counted_(view.shape.variables, 1) {
    for (uint32_t variable = 0; variable < view.shape.variables; ++variable) {
      weighted_degree_[variable] = view.degree(variable);
    }
  }

  bool make_consistent() override {
    while (!domains_.pending.empty()) {
      const uint32_t variable = domains_.pending.pop();
      remaining_.clear();
      domains_.for_each_value(variable, [&](uint32_t value) { remaining_.push_back(value); });
      poller_.tick(remaining_.size());
      for (const Arc& arc : arcs_of(variable)) {
        poller_.tick(4 * view_.words(arc.neighbour));
        domains_.remove_unsupported(arc.neighbour, view_.rows + arc.mirror_rows, remaining_);
        if (domains_.size(arc.neighbour) == 0) {
          ++edge_weights_[arc.edge];
          reweigh(variable, counted_[arc.neighbour]);
          reweigh(arc.neighbour, counted_[variable]);
          return false;
        }
      }
    }
    return true;
  }

  std::optional<Decision> choose(const Assignment& preferred) override {
    while (!domains_.resized.empty()) {
      refresh(domains_.resized.pop());
    }
    if (audits_.is_due()) {
      audit();
    }
    const auto [variable, urgency] = order_.top();
    if (urgency == 0) {
      return std::nullopt;  // No constraint joins two undecided variables.
    }
    const bool available = !preferred.empty() && domains_.contains(variable, preferred[variable]);
    return Decision{variable, available ? preferred[variable] : least_constraining(variable),
                    domains_.size(variable)};
  }

  bool decide(const Decision& decision) override {
    domains_.save();
    domains_.assign(decision.variable, decision.value);
    return make_consistent();
  }

  void undo() override {
    poller_.tick(16);
    domains_.restore();
  }

  bool refute(const Decision& decision) override {
    domains_.remove(decision.variable, decision.value);
    return make_consistent();
  }

  [[nodiscard]] Assignment solution() const override { return domains_.first_values(); }

 private:
  [[nodiscard]] std::span<const Arc> arcs_of(uint32_t variable) const {
    return {view_.arcs_of(variable), view_.degree(variable)};
  }

  void audit() const {
    domains_.audit_propagated();
    for (uint32_t variable = 0; variable < domains_.variables(); ++variable) {
      int64_t degree = 0;
      for (const Arc& arc : arcs_of(variable)) {
        degree += domains_.size(arc.neighbour) > 1 ? edge_weights_[arc.edge] : 0;
      }
      MYRMEX_ASSERT(weighted_degree_[variable] == degree);
    }
  }

  void reweigh(uint32_t variable, int64_t change) {
    weighted_degree_[variable] += change;
    const uint32_t size = domains_.size(variable);
    order_.set(
        variable,
        size > 1 ? static_cast<float>(weighted_degree_[variable]) / static_cast<float>(size) : 0);
  }

  /// Only constraints to undecided variables count towards a weighted degree.
  void refresh(uint32_t variable) {
    poller_.tick(4 + view_.degree(variable));
    const uint8_t undecided = domains_.size(variable) > 1 ? 1 : 0;
    if (counted_[variable] != undecided) {
      counted_[variable] = undecided;
      for (const Arc& arc : arcs_of(variable)) {
        reweigh(arc.neighbour, undecided != 0 ? edge_weights_[arc.edge] : -edge_weights_[arc.edge]);
      }
    }
    reweigh(variable, 0);
  }

  /// The value that would remove the fewest others.
  uint32_t least_constraining(uint32_t variable) {
    std::pair<uint64_t, uint32_t> best{~uint64_t{0}, 0};
    domains_.for_each_value(variable, [&](uint32_t value) {
      uint64_t removed = 0;
      for (const Arc& arc : arcs_of(variable)) {
        const auto words = domains_.words(arc.neighbour);
        const uint32_t* row = view_.rows + arc.mirror_rows + value * words.size();
        for (size_t word = 0; word < words.size(); ++word) {
          removed += count_bits(row[word] & words[word]);
        }
        poller_.tick(words.size());
      }
      best = std::min(best, {removed, value});
    });
    return best.second;
  }

  BinaryView view_;
  StopPoller poller_;
  BitDomains domains_;
  VariableOrder order_;
  std::vector<int64_t> edge_weights_;
  std::vector<int64_t> weighted_degree_;
  std::vector<uint8_t> counted_;
  std::vector<uint32_t> remaining_;  ///< The values of the variable that is being propagated.
  AuditSchedule audits_;
};

}  // namespace

std::unique_ptr<Network> make_sparse_network(const BinaryView& view, const Stop& stop) {
  return std::make_unique<SparseNetwork>(view, stop);
}

}  // namespace myrmex::core
