#include "engines/cp/general_network.hpp"

#include <algorithm>
#include <cmath>

#include "support/assert.hpp"

namespace myrmex::core {
namespace {

std::vector<uint32_t> sizes_in(const FlatModel& flat) {
  std::vector<uint32_t> sizes;
  sizes.reserve(flat.variables());
  for (const Domain& domain : flat.domains) {
    sizes.push_back(domain.size());
  }
  return sizes;
}

}  // namespace

GeneralNetwork::GeneralNetwork(const FlatModel& flat, const Stop& stop)
    : flat_(flat),
      poller_(stop),
      domains_(sizes_in(flat)),
      costs_(flat, domains_, poller_),
      contradictory_(flat.constant == kInfinity),
      order_(flat.variables()),
      weights_(flat.variables()),
      arcs_(flat.variables()),
      clauses_of_(flat.variables()),
      rows_of_(flat.variables()),
      pending_rows_(flat.rows.size()) {
  for (const CostEdge& edge : flat.edges) {
    if (edge.matrix->forbidden > 0) {
      arcs_[edge.first].push_back({edge.second, clash_rows(*edge.matrix, false)});
      arcs_[edge.second].push_back({edge.first, clash_rows(*edge.matrix, true)});
    }
  }
  for (const Nogood& nogood : flat.nogoods) {
    poller_.tick(16);
    if (nogood.cost == kForbidden) {
      for (const Literal& literal : nogood.literals) {
        clauses_of_[literal.variable].push_back(static_cast<uint32_t>(clauses_.size()));
      }
      clauses_.push_back({&nogood, {nogood.literals[0], nogood.literals[1]}});
    }
  }
  for (const FlatRow& row : flat.rows) {
    poller_.tick(16 * row.summands.size());
    for (const Summand& summand : row.summands) {
      rows_of_[summand.variable].push_back(static_cast<uint32_t>(rows_.size()));
    }
    rows_.emplace_back(flat, row);
  }
  for (uint32_t variable = 0; variable < flat.variables(); ++variable) {
    contradictory_ |= domains_.size(variable) == 0;
    // Never 0, so that variables in no constraint are decided too: last.
    constexpr float kLeastWeight = 1e-3F;
    weights_[variable] =
        kLeastWeight + static_cast<float>(arcs_[variable].size() + clauses_of_[variable].size() +
                                          rows_of_[variable].size() + costs_.degree(variable));
  }
  set_cutoff(kInfinity);
}

const uint32_t* GeneralNetwork::clash_rows(const CostMatrix& matrix, bool turned) {
  auto& rows = clash_rows_[{&matrix, turned}];
  if (rows.empty()) {
    poller_.tick(2 * matrix.costs.size());
    const auto height = static_cast<uint32_t>(matrix.costs.size() / matrix.columns);
    const size_t words = words_for(turned ? height : matrix.columns);
    rows.resize(words * (turned ? matrix.columns : height));
    for (uint32_t a = 0; a < height; ++a) {
      for (uint32_t b = 0; b < matrix.columns; ++b) {
        if (matrix.at(a, b) == kForbidden) {
          set_bit(&rows[words * (turned ? b : a)], turned ? a : b);
        }
      }
    }
  }
  return rows.data();
}

void GeneralNetwork::set_cutoff(Real cutoff) {
  const Real scaled = (std::min(cutoff, flat_.ceiling) - flat_.constant) * flat_.cost_scale;
  most_cost_ = static_cast<Cost>(scaled < 0x1p63L ? std::max(std::round(scaled) - 1, -0x1p63L)
                                                  : CostBound::kNoLimit);
}

Real GeneralNetwork::lower_bound() const {
  return flat_.constant + costs_.lower_bound() / flat_.cost_scale;
}

void GeneralNetwork::blame(uint32_t variable, float amount) {
  weights_[variable] += amount;
  domains_.resized.push(variable);
}

void GeneralNetwork::note_new_sizes() {
  while (!domains_.resized.empty()) {
    const uint32_t variable = domains_.resized.pop();
    const uint32_t size = domains_.size(variable);
    costs_.note_change(variable);
    order_.set(variable, size > 1 ? weights_[variable] / static_cast<float>(size) : 0);
  }
}

bool GeneralNetwork::make_consistent() {
  bool consistent = !contradictory_;
  while (consistent) {
    if (!domains_.pending.empty()) {
      consistent = propagate_variable(domains_.pending.pop());
    } else if (!pending_rows_.empty()) {
      consistent = propagate_row(pending_rows_.pop());
    } else {
      note_new_sizes();
      consistent = costs_.prune(most_cost_);
      if (!consistent && !weights_.empty()) {
        blame(last_decided_);
      } else if (consistent && domains_.pending.empty()) {
        if (audits_.is_due()) {
          audit();
        }
        return true;
      }
    }
  }
  pending_rows_.clear();
  return false;
}

/// At a fixed point, no clause is violated or has a value left to remove.
void GeneralNetwork::audit() const {
  domains_.audit_propagated();
  for (const Clause& clause : clauses_) {
    size_t open = 0;
    bool is_met = false;
    for (const Literal& literal : clause.nogood->literals) {
      open += is_true(literal) ? 0 : 1;
      is_met |= is_true({literal.variable, literal.position, !literal.equal});
    }
    MYRMEX_ASSERT(is_met || open >= 2);
  }
}

bool GeneralNetwork::propagate_variable(uint32_t variable) {
  poller_.tick(8 + 4 * (arcs_[variable].size() + clauses_of_[variable].size()));
  if (domains_.size(variable) == 1) {
    costs_.note_decided(variable);
  }
  for (const uint32_t row : rows_of_[variable]) {
    pending_rows_.push(row);
  }
  remaining_.clear();
  if (!arcs_[variable].empty()) {
    domains_.for_each_value(variable, [&](uint32_t value) { remaining_.push_back(value); });
  }
  for (const HardArc& arc : arcs_[variable]) {
    domains_.remove_unsupported(arc.neighbour, arc.rows, remaining_);
    if (domains_.size(arc.neighbour) == 0) {
      blame(variable);
      blame(arc.neighbour);
      return false;
    }
  }
  return std::all_of(clauses_of_[variable].begin(), clauses_of_[variable].end(),
                     [&](uint32_t clause) { return propagate_clause(clauses_[clause]); });
}

bool GeneralNetwork::is_true(const Literal& literal) const {
  const bool possible = domains_.contains(literal.variable, literal.position);
  return literal.equal ? possible && domains_.size(literal.variable) == 1 : !possible;
}

bool GeneralNetwork::propagate_clause(Clause& clause) {
  if (!is_true(clause.watched[0]) && !is_true(clause.watched[1])) {
    return true;
  }
  const Literal* open = nullptr;
  for (const Literal& literal : clause.nogood->literals) {
    if (is_true(literal)) {
      continue;
    }
    if (open != nullptr) {
      clause.watched[0] = *open;
      clause.watched[1] = literal;
      return true;
    }
    open = &literal;
  }
  if (open == nullptr) {
    for (const Literal& literal : clause.nogood->literals) {
      blame(literal.variable);
    }
    return false;
  }
  open->equal ? domains_.remove(open->variable, open->position)
              : domains_.assign(open->variable, open->position);
  return true;
}

bool GeneralNetwork::propagate_row(uint32_t row) {
  // Shared among the variables, as a long row's failure says little about any one of them.
  constexpr float kRowBlame = 3;
  const auto& summands = flat_.rows[row].summands;
  poller_.tick(4 * summands.size());
  if (rows_[row].propagate(domains_)) {
    return true;
  }
  for (const Summand& summand : summands) {
    blame(summand.variable, std::min(1.0F, kRowBlame / static_cast<float>(summands.size())));
  }
  return false;
}

std::optional<Decision> GeneralNetwork::choose(const Assignment& preferred) {
  note_new_sizes();  // A restart changes domains without propagating.
  const auto [variable, urgency] = order_.top();
  if (urgency == 0) {
    return std::nullopt;
  }
  const bool available = !preferred.empty() && domains_.contains(variable, preferred[variable]);
  return Decision{variable, available ? preferred[variable] : costs_.cheapest_value(variable),
                  domains_.size(variable)};
}

bool GeneralNetwork::fix(std::span<const Pair> pairs) {
  domains_.save();
  costs_.save();
  for (const auto& [variable, position] : pairs) {
    if (!domains_.contains(variable, position)) {
      return false;
    }
    domains_.assign(variable, position);
    last_decided_ = variable;
  }
  return make_consistent();
}

bool GeneralNetwork::decide(const Decision& decision) {
  const Pair pair{decision.variable, decision.value};
  return fix({&pair, 1});
}

void GeneralNetwork::undo() {
  costs_.restore();
  domains_.restore();
}

bool GeneralNetwork::refute(const Decision& decision) {
  last_decided_ = decision.variable;
  domains_.remove(decision.variable, decision.value);
  return make_consistent();
}

}  // namespace myrmex::core
