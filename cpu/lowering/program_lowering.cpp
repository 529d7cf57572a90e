#include "lowering/program_lowering.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "lowering/view_block.hpp"
#include "model/terms.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

using EncodingKind = VariableColumns::Kind;

/// A linear expression that is being built.
struct Sum {
  std::vector<ExactEntry> entries;
  Real constant = 0;
};

class ProgramLowerer {
 public:
  ProgramLowerer(const FlatModel& flat, ProgramStyle style, const Stop& stop,
                 const Solution* planted)
      : flat_(flat), style_(style), poller_(stop), planted_(planted) {}

  LoweredProgram run() {
    require_view_fits(program_size(flat_) * sizeof(ExactEntry));
    const std::vector<bool> by_pairs = variables_used_by_pairs();
    for (uint32_t variable = 0; variable < flat_.variables(); ++variable) {
      add_variable(variable, by_pairs[variable]);
    }
    map_.real_columns.resize(flat_.continuous.size());
    add_real_columns(true);
    map_.first_continuous = program_.columns();
    add_real_columns(false);
    if (planted_ != nullptr) {
      program_.planted = encode(flat_, map_, *planted_);
      planted_positions_ = flat_.with_selectors(planted_->positions, planted_->reals);
    }
    program_.rows.reserve(program_.rows.size() + flat_.rows.size() + flat_.nogoods.size());
    add_unary_costs();
    for (const FlatRow& row : flat_.rows) {
      add_row(sum_of(row), row.lower, row.upper);
    }
    for (const Nogood& nogood : flat_.nogoods) {
      add_nogood(nogood);
    }
    for (const CostEdge& edge : flat_.edges) {
      edge.matrix->soft > 0 ? add_soft_edge(edge) : add_hard_edge(edge);
    }
    if (flat_.constant == kInfinity) {
      add_row({}, 1, kInfinity);
    } else {
      program_.constant = decimal_sum(program_.constant, flat_.constant);
    }
    return {std::move(program_), std::move(map_)};
  }

 private:
  [[nodiscard]] std::vector<bool> variables_used_by_pairs() const {
    std::vector<bool> used(flat_.variables());
    const auto note = [&](const Summand& summand) {
      used[summand.variable] = used[summand.variable] || !summand.amounts.empty();
    };
    std::for_each(flat_.unary.begin(), flat_.unary.end(), note);
    for (const FlatRow& row : flat_.rows) {
      std::for_each(row.summands.begin(), row.summands.end(), note);
    }
    for (const Nogood& nogood : flat_.nogoods) {
      for (const Literal& literal : nogood.literals) {
        used[literal.variable] = true;
      }
    }
    for (const CostEdge& edge : flat_.edges) {
      used[edge.first] = used[edge.second] = true;
    }
    return used;
  }

  void add_variable(uint32_t variable, bool by_pairs) {
    const Domain& domain = flat_.domains[variable];
    const uint32_t size = domain.size();
    const EncodingKind kind = size == 2                        ? EncodingKind::flag
                              : by_pairs || !domain.is_range() ? EncodingKind::one_hot
                              : style_.zero_one                ? EncodingKind::digits
                                                               : EncodingKind::integer;
    const uint32_t first = program_.columns();
    const uint32_t count = kind == EncodingKind::one_hot  ? size
                           : kind == EncodingKind::digits ? std::bit_width(size - 1)
                                                          : 1;
    poller_.tick(16 * count);
    map_.encodings.push_back({kind, first, count});
    const bool is_value = kind == EncodingKind::integer;
    Sum sum;
    for (uint32_t index = 0; index < count; ++index) {
      program_.add_column(is_value ? domain.lowest() : 0, is_value ? domain.highest() : 1, 0, true);
      sum.entries.push_back({first + index, kind == EncodingKind::digits
                                                ? std::ldexp(1.0L, static_cast<int>(index))
                                                : 1});
    }
    if (kind == EncodingKind::one_hot) {
      add_row(sum, 1, 1);
    } else if (kind == EncodingKind::digits && !std::has_single_bit(size)) {
      add_row(sum, -kInfinity, size - 1);
    }
  }

  void add_real_columns(bool integer) {
    for (size_t index = 0; index < flat_.continuous.size(); ++index) {
      if (const ContinuousVariable& variable = flat_.continuous[index];
          variable.integer == integer) {
        map_.encodings.insert(map_.encodings.end(), integer ? 1 : 0,
                              {EncodingKind::integer, program_.columns(), 1});
        map_.real_columns[index] =
            program_.add_column(variable.lower, variable.upper, flat_.real_costs[index], integer);
      }
    }
  }

  void add_pair(Sum& sum, uint32_t variable, uint32_t position, Real factor) const {
    const VariableColumns& encoding = map_.encodings[variable];
    MYRMEX_ASSERT(encoding.kind == EncodingKind::flag || encoding.kind == EncodingKind::one_hot);
    MYRMEX_ASSERT(position < flat_.size(variable));
    const bool complemented = encoding.kind == EncodingKind::flag && position == 0;
    sum.entries.push_back({encoding.first + (encoding.kind == EncodingKind::flag ? 0 : position),
                           complemented ? -factor : factor});
    sum.constant = decimal_sum(sum.constant, complemented ? factor : 0);
  }

  void add_summand(Sum& sum, const Summand& summand) const {
    const VariableColumns& encoding = map_.encodings[summand.variable];
    const Domain& domain = flat_.domains[summand.variable];
    if (encoding.kind == EncodingKind::integer) {
      sum.entries.push_back({encoding.first, summand.slope});
    } else if (encoding.kind == EncodingKind::digits) {
      sum.constant = decimal_sum(sum.constant, decimal_product(summand.slope, domain.lowest()));
      for (uint32_t digit = 0; digit < encoding.count; ++digit) {
        sum.entries.push_back(
            {encoding.first + digit, decimal_product(summand.slope, uint64_t{1} << digit)});
      }
    } else {
      summand.for_each_amount(domain, [&](uint32_t position, Real amount) {
        const Real exact = decimal_sum(decimal_product(summand.slope, domain.value(position)),
                                       summand.amount_for(position));
        add_pair(sum, summand.variable, position, amount < kInfinity ? exact : 0);
      });
    }
  }

  [[nodiscard]] Sum sum_of(const FlatRow& row) const {
    Sum sum;
    sum.entries.reserve(row.summands.size() + row.continuous.size());
    for (const Summand& summand : row.summands) {
      add_summand(sum, summand);
    }
    for (const auto& [coefficient, variable] : row.continuous) {
      sum.entries.push_back({map_.real_columns[variable], coefficient});
    }
    return sum;
  }

  /// The two values of a flag are the only way for a column to come twice, and they are adjacent.
  void add_row(Sum sum, Real lower, Real upper) {
    poller_.tick(16 + 8 * sum.entries.size());
    merge_neighbours(sum.entries, [](const ExactEntry& entry) { return entry.column; });
    MYRMEX_ASSERT(std::all_of(sum.entries.begin(), sum.entries.end(), [&](const ExactEntry& entry) {
      return entry.column < program_.columns();
    }));
    program_.rows.push_back(
        {std::move(sum.entries), decimal_sum(lower, -sum.constant),
         decimal_sum(upper, -sum.constant),
         sum.constant == 0 ? 0
                           : lost_digits(sum.constant) + lost_digits(lower) + lost_digits(upper)});
  }

  void add_unary_costs() {
    for (const Summand& summand : flat_.unary) {
      Sum cost;
      add_summand(cost, summand);
      program_.constant = decimal_sum(program_.constant, cost.constant);
      for (const auto& [column, coefficient] : cost.entries) {
        program_.costs[column] = decimal_sum(program_.costs[column], coefficient);
      }
      for (const auto& [position, amount] : summand.amounts) {
        if (amount == kInfinity) {
          add_nogood({{{summand.variable, position}}});
        }
      }
    }
  }

  /// For a cost that is paid if all the literals hold.
  uint32_t add_cost_column(Cost cost, std::span<const Literal> literals) {
    if (planted_ != nullptr) {
      program_.planted.push_back(
          std::all_of(literals.begin(), literals.end(), [&](const Literal& literal) {
            return literal.holds(planted_positions_[literal.variable]);
          }));
    }
    return program_.add_column(0, 1, static_cast<Real>(cost), false);
  }

  void add_nogood(const Nogood& nogood) {
    const FlatRow row = row_of(nogood);
    Sum sum = sum_of(row);
    if (nogood.cost != kForbidden) {
      sum.entries.push_back({add_cost_column(nogood.cost, nogood.literals), -1});
    }
    add_row(sum, -kInfinity, row.upper);
  }

  /// A value excludes all that clash with it, at once.
  void add_hard_edge(const CostEdge& edge) {
    for (uint32_t a = 0; a < flat_.size(edge.first); ++a) {
      Sum sum;
      for (uint32_t b = 0; b < flat_.size(edge.second); ++b) {
        if (edge.matrix->at(a, b) == kForbidden && style_.clausal) {
          add_nogood({{{edge.first, a}, {edge.second, b}}});
        } else if (edge.matrix->at(a, b) == kForbidden) {
          add_pair(sum, edge.second, b, 1);
        }
      }
      if (!sum.entries.empty()) {
        add_pair(sum, edge.first, a, 1);
        add_row(sum, -kInfinity, 1);
      }
    }
  }

  /// A column per allowed pair, whose sums over either value match that value's own.
  void add_soft_edge(const CostEdge& edge) {
    const uint32_t height = flat_.size(edge.first);
    std::vector<Sum> margins(height + flat_.size(edge.second));
    for (uint32_t a = 0; a < height; ++a) {
      for (uint32_t b = 0; b < flat_.size(edge.second); ++b) {
        if (const Cost cost = edge.matrix->at(a, b); cost != kForbidden) {
          const uint32_t column =
              add_cost_column(cost, std::array{Literal{edge.first, a}, Literal{edge.second, b}});
          margins[a].entries.push_back({column, 1});
          margins[height + b].entries.push_back({column, 1});
        }
      }
    }
    for (uint32_t index = 0; index < margins.size(); ++index) {
      add_pair(margins[index], index < height ? edge.first : edge.second,
               index < height ? index : index - height, -1);
      add_row(margins[index], 0, 0);
    }
  }

  const FlatModel& flat_;
  ProgramStyle style_;
  StopPoller poller_;
  const Solution* planted_;
  Assignment planted_positions_;
  ExactProgram program_;
  ColumnMap map_;
};

}  // namespace

size_t program_size(const FlatModel& flat) {
  size_t size = flat.variables() + flat.continuous.size();
  for (const CostEdge& edge : flat.edges) {
    size += edge.matrix->soft > 0 ? 3 * edge.matrix->costs.size() : 2 * edge.matrix->forbidden;
  }
  for (const Nogood& nogood : flat.nogoods) {
    size += nogood.literals.size() + 1;
  }
  for (const FlatRow& row : flat.rows) {
    size += row.continuous.size();
    for (const Summand& summand : row.summands) {
      size += 1 + summand.amounts.size();
    }
  }
  return size;
}

LoweredProgram lower_to_program(const FlatModel& flat, ProgramStyle style, const Stop& stop) {
  return ProgramLowerer(flat, style, stop, nullptr).run();
}

LoweredProgram program_to_solve(const Problem& problem, ProgramStyle style, const Stop& stop) {
  const auto& planted = problem.planted();
  LoweredProgram lowered =
      ProgramLowerer(problem.flat(stop), style, stop, planted ? &planted->values : nullptr).run();
  lowered.program.granularity = problem.cost_step();
  lowered.program.planted_slack = planted ? planted->slack : 0;
  round_sides(lowered.program);
  return lowered;
}

std::vector<double> encode(const FlatModel& flat, const ColumnMap& map, const Solution& solution) {
  const Assignment positions = flat.with_selectors(solution.positions, solution.reals);
  std::vector<double> columns(map.first_continuous);
  for (size_t index = 0; index < flat.continuous.size(); ++index) {
    const ContinuousVariable& variable = flat.continuous[index];
    const uint32_t column = map.real_columns[index];
    if (!solution.reals.empty()) {
      columns.resize(std::max<size_t>(columns.size(), column + 1));
      columns[column] = solution.reals[index];
    } else if (variable.integer) {
      columns[column] =
          static_cast<double>(std::max(std::min(0.0L, variable.upper), variable.lower));
    }
  }
  for (uint32_t variable = 0; variable < flat.variables(); ++variable) {
    const auto [kind, first, count] = map.encodings[variable];
    const uint32_t position = positions[variable];
    for (uint32_t index = 0; index < count; ++index) {
      columns[first + index] = kind == EncodingKind::integer
                                   ? static_cast<double>(flat.domains[variable].value(position))
                               : kind == EncodingKind::one_hot ? (index == position ? 1.0 : 0.0)
                                                               : position >> index & 1U;
    }
  }
  return columns;
}

Solution decode(const FlatModel& flat, const ColumnMap& map, std::span<const double> columns) {
  Solution solution;
  for (uint32_t variable = 0; variable < flat.model_variables; ++variable) {
    const auto [kind, first, count] = map.encodings[variable];
    const auto own = columns.subspan(first, count);
    double position = 0;
    if (kind == EncodingKind::one_hot) {
      position = static_cast<double>(std::max_element(own.begin(), own.end()) - own.begin());
    } else {
      for (uint32_t digit = 0; digit < count; ++digit) {
        position += std::ldexp(std::round(own[digit]), static_cast<int>(digit));
      }
      position -=
          kind == EncodingKind::integer ? static_cast<double>(flat.domains[variable].lowest()) : 0;
    }
    solution.positions.push_back(
        position > 0 ? static_cast<uint32_t>(std::min(position, flat.size(variable) - 1.0)) : 0);
  }
  for (size_t index = 0; index < flat.continuous.size(); ++index) {
    const ContinuousVariable& variable = flat.continuous[index];
    MYRMEX_ASSERT(map.real_columns[index] < columns.size());
    const double value = columns[map.real_columns[index]];
    const Real nearest = variable.integer ? std::round(value) : value;
    solution.reals.push_back(
        static_cast<double>(std::max(std::min(nearest, variable.upper), variable.lower)) + 0.0);
  }
  return solution;
}

}  // namespace myrmex::core
