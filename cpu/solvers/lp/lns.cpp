#include <numeric>

#include "solvers/arms.hpp"
#include "solvers/lp/lp_engine.hpp"
#include "solvers/lp/lp_solvers.hpp"
#include "solvers/lp/tree_search.hpp"

namespace myrmex::core {
namespace {

/// Searches around the pool's members with branch and bound. A kind of neighbourhood is a ranking
/// of the integer columns: the first are set free, and the rest keep the member's values.
class Lns final : public LpEngine {
 public:
  Lns(const Task& task, const SearchContext& context, const Settings& settings)
      : LpEngine(task, context), first_node_limit_(settings.integer("nodes")) {
    for (uint32_t variable = 0; variable < encodings().size(); ++variable) {
      variable_of_.resize(variable_of_.size() + encodings()[variable].count, variable);
    }
  }

 private:
  enum Kind : size_t {
    kRandom,
    kLinked,
    kStretch,
    kCrossover,
    kRelaxed,
    kCheap,
    kCheapLinked,
    kKinds
  };

  Routine run() override {
    Arms arms(kKinds, std::min(0.3, 60.0 / static_cast<double>(variable_of_.size() + 1) + 0.02));
    for (uint64_t failures = 0; true; ++failures) {
      co_yield Step{};
      for (Routine completing = complete(next_candidate()); completing.step();) {
        co_yield Step{};
      }
      if (!choose_base()) {
        continue;
      }
      relaxed_ = pool().relaxed();
      const auto kind = static_cast<Kind>(arms.choose([&](size_t arm) {
        return arm < kCrossover || (arm == kCrossover ? other_ != nullptr : relaxed_ != nullptr);
      }));
      const Real before = cutoff();
      // Deeper searches pay only when the quick ones have stopped finding anything.
      const uint64_t node_limit = first_node_limit_ * (1 + std::min<uint64_t>(failures / 15, 20));
      for (Routine searching = search(neighbourhood(kind, arms.size(kind)), node_limit);
           searching.step();) {
        co_yield Step{};
      }
      arms.learn(kind, cutoff() < before, exhausted_, work_);
      failures = cutoff() < before ? 0 : failures;
      if (exhausted_ && is_whole_program_ && target_ == ceiling() && ++whole_searches_ == 3) {
        co_return;
      }
    }
  }

  /// Mostly the best member. False if there is nothing to search around yet.
  bool choose_base() {
    std::vector<CandidatePtr> members = pool().members();
    if (members.empty()) {
      if (has_company()) {
        rest();
      }
      centre_.assign(linear().box.lower.begin(),
                     linear().box.lower.begin() + std::ssize(variable_of_));
      return !has_company();
    }
    if (members[0]->verdict.feasible()) {
      std::erase_if(members,
                    [](const CandidatePtr& member) { return !member->verdict.feasible(); });
    }
    const bool explores = random().below(6) == 0 || !members[0]->verdict.feasible();
    base_ = members[explores ? random().below(members.size()) : 0];
    other_ = members[random().below(members.size())];
    other_ = other_ == base_ ? nullptr : other_;
    // A find that still waits for its report is a better centre than any member.
    const bool own_leads = !explores && own_cost_ < base_->verdict.cost;
    centre_ = own_leads ? own_best_ : columns_of(*base_);
    target_ = explores && base_->verdict.feasible() ? base_->verdict.cost : kInfinity;
    return true;
  }

  /// The order in which a walk along shared rows reaches the variables.
  std::vector<double> linked_order() {
    std::vector<double> order(encodings().size(), kEndless);
    std::vector<uint8_t> seen(linear().columns());
    std::vector<uint8_t> row_seen(linear().rows.size());
    std::vector<uint32_t> frontier;
    double time = 0;
    const auto reach = [&](uint32_t column) {
      if (column < variable_of_.size() && order[variable_of_[column]] == kEndless) {
        order[variable_of_[column]] = time + random().unit();
      }
      if (std::exchange(seen[column], 1) == 0) {
        const auto rows = propagator().rows_of(column);
        std::copy_if(rows.begin(), rows.end(), std::back_inserter(frontier),
                     [&](uint32_t row) { return std::exchange(row_seen[row], 1) == 0; });
      }
    };
    const uint32_t seed = random().below(static_cast<uint32_t>(variable_of_.size()));
    reach(seed);
    for (size_t next = 0; next < frontier.size(); ++next, ++time) {
      // Of a few rows that wait, the shortest says most about what belongs together.
      for (int sample = 0; sample < 3; ++sample) {
        uint32_t& other =
            frontier[next + random().below(std::min<size_t>(frontier.size() - next, 64))];
        if (sample == 0 ||
            linear().rows[other].entries.size() < linear().rows[frontier[next]].entries.size()) {
          std::swap(other, frontier[next]);
        }
      }
      for (const LinearEntry& entry : linear().rows[frontier[next]].entries) {
        if (!is_idle_value(
                entry.column)) {  // A variable is tied to others by the value that it has.
          reach(entry.column);
        }
      }
    }
    return order;
  }

  [[nodiscard]] bool is_one_hot(uint32_t column) const {
    return column < variable_of_.size() &&
           encodings()[variable_of_[column]].kind == Program::Encoding::Kind::one_hot;
  }
  [[nodiscard]] bool is_idle_value(uint32_t column) const {
    return is_one_hot(column) && centre_[column] == 0;
  }

  std::vector<double> ranks(Kind kind) {
    const size_t variables = encodings().size();
    std::vector<double> of_variable(variables);
    const size_t start = random().below(variables);
    const size_t stride =
        random().below(2) == 0 ? variables : variables / (2 + random().below(size_t{4})) + 1;
    for (size_t variable = 0; variable < variables; ++variable) {
      of_variable[variable] = kind == kStretch
                                  ? static_cast<double>((variable + start) % variables % stride)
                                  : random().unit();
    }
    of_variable = kind == kLinked || kind == kCheapLinked ? linked_order() : of_variable;
    const std::vector<double> other =
        kind == kCrossover ? columns_of(*other_) : std::vector<double>();
    const bool from_root = random().below(2) == 0;
    std::vector<double> rank(variable_of_.size());
    for (uint32_t column = 0; column < rank.size(); ++column) {
      rank[column] = std::min(of_variable[variable_of_[column]], 1e9);
      if (kind == kCrossover) {
        rank[column] -= other[column] != centre_[column] ? 1 : 0;
      } else if (kind == kRelaxed) {
        rank[column] -= std::abs((from_root ? relaxed_->root : relaxed_->latest)[column] -
                                 centre_[column]) > 1e-3
                            ? 1
                            : 0;
      } else if (kind == kCheap || kind == kCheapLinked) {
        // What it would cost to move the column off its value, in the relaxation's eyes.
        const bool agrees = std::abs(relaxed_->root[column] - centre_[column]) < 1e-3;
        const double price = agrees ? std::abs(relaxed_->reduced_costs[column]) : 0;
        rank[column] = kind == kCheap ? (price + 1e-6) * (0.2 + rank[column])
                                      : (price + 1e-6) * (3 + rank[column]);
      }
    }
    return rank;
  }

  Box neighbourhood(Kind kind, double size) {
    Box box = linear().box;
    if (variable_of_.empty() || !base_) {
      is_whole_program_ = true;
      return box;
    }
    const std::vector<double> rank = ranks(kind);
    std::vector<uint32_t> order(rank.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](uint32_t a, uint32_t b) { return rank[a] < rank[b]; });
    const size_t freed =
        std::min(order.size(), static_cast<size_t>(size * static_cast<double>(order.size())) + 3);
    is_whole_program_ = freed == order.size();
    for (const uint32_t column : std::span(order).subspan(freed)) {
      if (!is_one_hot(column) || centre_[column] == 0) {  // A variable's own value stays possible.
        box.fix(column, centre_[column]);
      }
    }
    return box;
  }

  Routine search(Box box, uint64_t node_limit) {
    exhausted_ = true;
    work_ = static_cast<double>(linear().columns() + linear().rows.size());
    target_ = target_ == kInfinity ? ceiling() : target_;
    const auto part = presolve(linear(), std::move(box), propagator());
    if (!part) {
      co_return;
    }
    TreeSearch tree(part->program, rules(*part), stop());
    tree.set_guide(part->restrict(centre_));
    Routine searching = tree.run();
    while ((tree.nodes() < node_limit || !base_) && searching.step()) {
      work_ += 200 + static_cast<double>(part->program.columns() + part->program.rows.size());
      co_yield Step{};
      if (!base_ && own_cost_ < kInfinity) {
        break;
      }
    }
    exhausted_ = tree.bound() == kEndless;
  }

  TreeSearch::Rules rules(const Presolved& part) {
    return {.rigorous = false,
            .cut_rounds = random().below(3) == 0 ? 0 : 6,
            .cutoff = [this] { return target_; },
            .submit =
                [this, &part](std::span<const double> point) {
                  std::vector<double> columns = part.expand(point);
                  const Real cost = propose_columns(columns, base_);
                  target_ = std::min(target_, cost);
                  if (cost < own_cost_) {
                    own_cost_ = cost;
                    own_best_.resize(variable_of_.size());
                    std::transform(columns.begin(), columns.begin() + std::ssize(own_best_),
                                   own_best_.begin(),
                                   [](double value) { return std::round(value); });
                  }
                  return cost;
                }};
  }

  uint64_t first_node_limit_;
  std::vector<uint32_t> variable_of_;  ///< For each integer column.
  CandidatePtr base_;
  CandidatePtr other_;
  std::shared_ptr<const Relaxed> relaxed_;
  std::vector<double> centre_;
  Real target_ = kInfinity;
  std::vector<double> own_best_;
  Real own_cost_ = kInfinity;
  bool is_whole_program_ = false;
  int whole_searches_ = 0;
  bool exhausted_ = false;
  double work_ = 0;
};

}  // namespace

std::vector<Option> lns_options() {
  return {Option::integer("nodes", 1, 1e9,
                          "Nodes for each neighbourhood at first; more when progress stalls")
              .by_default(int64_t{60})};
}

std::unique_ptr<Search> make_lns(SearchContext context, const Settings& settings) {
  return make_host_search<Lns>(std::move(context), settings);
}

}  // namespace myrmex::core
