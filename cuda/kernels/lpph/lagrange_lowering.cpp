#include "kernels/lpph/lagrange_lowering.hpp"

#include <cmath>

#include "kernels/lpph/lagrange_view.hpp"
#include "lowering/view_block.hpp"

namespace myrmex::core {
namespace {

class LagrangeLowerer {
 public:
  LagrangeLowerer(const FlatModel& flat, const Stop& stop) : flat_(flat), poller_(stop) {}

  Block run() {
    for (uint32_t variable = 0; variable < flat_.variables(); ++variable) {
      add_variable(variable);
    }
    first_pair_.push_back(count_of(costs_));
    for (const CostEdge& edge : flat_.edges) {
      const CostMatrix& matrix = *edge.matrix;
      for (uint32_t entry = 0; entry < matrix.costs.size(); ++entry) {
        const Literal literals[] = {{edge.first, entry / matrix.columns},
                                    {edge.second, entry % matrix.columns}};
        add_nogood(literals, matrix.costs[entry]);
      }
    }
    for (const Nogood& nogood : flat_.nogoods) {
      add_nogood(nogood.literals, nogood.cost);
    }
    for (const FlatRow& row : flat_.rows) {
      const auto [lower, upper] = flat_.discrete_bounds(row);
      const Real slack = row.whole ? 0 : kTolerance / 2;
      add_side(row, 1, upper + slack);
      add_side(row, -1, slack - lower);
    }
    header_.variables = flat_.variables();
    header_.pairs = count_of(costs_);
    header_.clashes = count_of(clashes_);
    header_.logicals = count_of(logicals_);
    header_.products = count_of(products_);
    header_.members = count_of(members_);
    header_.inequalities = count_of(inequalities_);
    header_.entries = count_of(entries_);
    return pack_view(header_, first_pair_, costs_, clashes_, logicals_, products_, members_,
                     inequalities_, entries_);
  }

 private:
  void add_variable(uint32_t variable) {
    first_pair_.push_back(count_of(costs_));
    const Real least = flat_.least_unary_cost(variable);
    for (uint32_t position = 0; position < flat_.size(variable); ++position) {
      const Real cost = flat_.unary_cost(variable, position);
      costs_.push_back(cost < kInfinity ? static_cast<float>(cost - least) : 0);
      header_.largest_cost = std::max(header_.largest_cost, costs_.back());
      const Literal literal{variable, position};
      add_nogood({&literal, 1}, cost < kInfinity ? 0 : kForbidden);
    }
  }

  [[nodiscard]] uint32_t pair_of(const Literal& literal) const {
    return first_pair_[literal.variable] + literal.position;
  }

  void add_nogood(std::span<const Literal> literals, Cost cost) {
    poller_.tick(4);
    if (cost == 0) {
      return;
    }
    const bool hard = cost == kForbidden;
    if (hard && literals.size() == 2 && literals[0].equal && literals[1].equal) {
      clashes_.push_back({pair_of(literals[0]), pair_of(literals[1])});
      return;
    }
    const uint32_t first = count_of(members_);
    for (const Literal& literal : literals) {
      // A hard nogood wants one literal false. A soft one pays for all being true.
      members_.push_back({2 * pair_of(literal) + (literal.equal == hard ? 1 : 0)});
    }
    if (hard) {
      logicals_.push_back({first, count_of(members_) - first, 1});
    } else {
      products_.push_back({first, count_of(members_) - first, static_cast<float>(cost)});
      header_.largest_cost = std::max(header_.largest_cost, products_.back().cost);
    }
  }

  /// The inequality sign * row <= limit.
  void add_side(const FlatRow& row, int sign, Real limit) {
    const uint32_t first = count_of(entries_);
    double norm = 0;
    double most = 0;
    bool counts = row.whole;
    for (const Summand& summand : row.summands) {
      summand.for_each_amount(flat_.domains[summand.variable], [&](uint32_t position, Real amount) {
        poller_.tick(4);
        const auto coefficient = static_cast<double>(sign * amount);
        entries_.push_back(
            {coefficient, static_cast<float>(coefficient), pair_of({summand.variable, position})});
        norm += std::abs(coefficient);
        most += std::max(coefficient, 0.0);
        counts &= std::abs(coefficient) == 1;
      });
    }
    const uint32_t size = count_of(entries_) - first;
    // With unit coefficients, so many entries must be at their lower end: a logical constraint.
    const Real needed = most - limit;
    if (needed > 0 && size > 0 && !(counts && needed <= size)) {
      inequalities_.push_back({static_cast<double>(limit), first, size, static_cast<float>(norm)});
      return;
    }
    if (needed > 0 && size > 0) {
      const auto count = static_cast<uint32_t>(needed);
      logicals_.push_back({count_of(members_), size, count});
      header_.deepest_rank = std::max(header_.deepest_rank, std::min(count + 1, size - count + 1));
      for (const InequalityEntry& entry : std::span(entries_).subspan(first)) {
        members_.push_back({2 * entry.pair + (entry.coefficient > 0 ? 1 : 0)});
      }
    }
    entries_.resize(first);
  }

  const FlatModel& flat_;
  StopPoller poller_;
  LagrangeHeader header_;
  std::vector<uint32_t> first_pair_;
  std::vector<float> costs_;
  std::vector<Clash> clashes_;
  std::vector<Logical> logicals_;
  std::vector<Product> products_;
  std::vector<SignedPair> members_;
  std::vector<Inequality> inequalities_;
  std::vector<InequalityEntry> entries_;
};

}  // namespace

size_t lagrange_size(const FlatModel& flat) {
  size_t size = flat.values();
  for (const CostEdge& edge : flat.edges) {
    size += edge.matrix->forbidden + edge.matrix->soft;
  }
  for (const Nogood& nogood : flat.nogoods) {
    size += nogood.literals.size();
  }
  for (const FlatRow& row : flat.rows) {
    for (const Summand& summand : row.summands) {
      size += summand.slope != 0 ? flat.size(summand.variable) : summand.amounts.size();
    }
  }
  return size;
}

Block lower_to_lagrange(const FlatModel& flat, const Stop& stop) {
  return LagrangeLowerer(flat, stop).run();
}

}  // namespace myrmex::core
