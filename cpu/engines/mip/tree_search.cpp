#include "engines/mip/tree_search.hpp"

#include <algorithm>
#include <cmath>

#include "engines/mip/dive.hpp"
#include "engines/mip/rounding_cuts.hpp"
#include "lowering/lp_tolerances.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

/// With more open nodes than this the search goes depth first, which adds no more.
constexpr size_t kMostOpenNodes = 20'000;

}  // namespace

TreeSearch::TreeSearch(const LinearProgram& program, Rules rules, const Stop& stop)
    : program_(program),
      rules_(std::move(rules)),
      stop_(stop),
      propagator_(program),
      relaxation_(program, stop, Relaxation::Use::many_solves),
      locks_(program.columns()),
      root_box_(program.box),
      box_(program.box),
      node_(Node{}),
      pseudocosts_(size_t{2} * program.columns()) {
  for (const LinearRow& row : program.rows) {
    for (const auto& [column, coefficient] : row.entries) {
      locks_[column] |= std::isfinite(coefficient > 0 ? row.lower : row.upper) ? kDownLock : 0;
      locks_[column] |= std::isfinite(coefficient > 0 ? row.upper : row.lower) ? kUpLock : 0;
    }
  }
}

double TreeSearch::bound() const {
  double least = std::min(abandoned_, node_ ? node_->bound : kLpInfinity);
  for (const Node& node : open_) {
    least = std::min(least, node.bound);
  }
  return least;
}

Routine TreeSearch::run() {
  constexpr uint64_t kNodesPerReport = 128;  // Each copies the relaxation's values.
  while (node_ || take_open_node()) {
    co_await solve_node();
    const bool is_root = nodes_++ == 0;
    if (is_root && !is_closed_) {
      co_await strengthen_root();
    }
    if (is_closed_) {
      node_.reset();
      continue;
    }
    learn_from_branch();
    if (rules_.on_relaxation && nodes_ % kNodesPerReport == 1) {
      rules_.on_relaxation(relaxation_, is_root);
    }
    fix_by_reduced_costs();
    if (is_root) {
      root_box_ = box_;
    }
    double estimate = relaxation_.cost();
    if (const auto column = choose_fractional(estimate)) {
      try_simple_rounding();
      split(*column, relaxation_.values()[*column], estimate);
      continue;
    }
    co_await try_rounded();
  }
}

/// Closes the node if it holds nothing better, or cannot be solved.
Routine TreeSearch::solve_node() {
  co_await relaxation_.solve(
      box_, rules_.rigorous ? kLpInfinity : std::min(prune_level(), lp::kUnverifiedLimit));
  const bool optimal = relaxation_.outcome() == Relaxation::Outcome::optimal;
  const double apparent = optimal ? relaxation_.cost() : kLpInfinity;
  own_bound_ = rules_.rigorous ? relaxation_.proven_bound(box_, &slopes_) : apparent;
  node_->bound = std::max(node_->bound, own_bound_);
  is_closed_ = !optimal || node_->bound >= prune_level();
  if (is_closed_ && node_->bound < prune_level()) {
    abandon_node();
  }
}

void TreeSearch::abandon_node() {
  abandoned_ = std::min(abandoned_, node_->bound);
  ++abandoned_nodes_;
}

/// Narrows the integer columns to what could still beat the cutoff.
void TreeSearch::fix_by_reduced_costs() {
  const double room = prune_level() - own_bound_;
  const std::span<const double> slopes =
      rules_.rigorous ? slopes_ : relaxation_.simplex().reduced_costs();
  for (uint32_t column = 0; column < program_.columns() && room >= 0 && room < kLpInfinity;
       ++column) {
    double& lower = box_.lower[column];
    double& upper = box_.upper[column];
    if (std::abs(slopes[column]) * (upper - lower) > room && program_.is_integer[column] != 0) {
      const double reach =
          std::min(std::floor(room / std::abs(slopes[column]) + lp::kIntegrality), upper - lower);
      slopes[column] > 0 ? upper = lower + reach : lower = upper - reach;
    }
  }
}

Routine TreeSearch::strengthen_root() {
  if (rules_.on_relaxation) {
    rules_.on_relaxation(relaxation_, true);
  }
  if (rules_.cutoff() == kInfinity) {
    co_await find_first_solution();
  }
  if (!is_closed_ && rules_.cut_rounds > 0) {
    co_await add_root_cuts();
  }
}

Routine TreeSearch::find_first_solution() {
  const Simplex::Basis basis = relaxation_.simplex().basis();
  co_await dive(program_, relaxation_, propagator_, box_, rules_.submit);
  if (!basis.empty()) {
    relaxation_.simplex().set_basis(basis);
  }
  co_await solve_node();
}

Routine TreeSearch::add_root_cuts() {
  // Cuts tail off. A round is idle if it adds no more than this share of the gain so far, or noise.
  constexpr double kLeastShare = 0.01;
  constexpr double kLeastGain = 1e-9;
  constexpr int kMostIdleRounds = 3;
  RoundingCuts separator(program_, propagator_, stop_);
  const double first_cost = relaxation_.cost();
  for (int round = 0, idle = 0; round < rules_.cut_rounds && idle < kMostIdleRounds; ++round) {
    try_simple_rounding();
    const double before = relaxation_.cost();
    std::vector<LinearRow> cuts = separator.separate(relaxation_.values());
    if (cuts.empty()) {
      break;
    }
    relaxation_.drop_slack_rows();
    cuts_ += cuts.size();
    relaxation_.add_cuts(std::move(cuts));
    co_await solve_node();
    if (is_closed_) {
      co_return;
    }
    idle =
        relaxation_.cost() - before > kLeastShare * (relaxation_.cost() - first_cost) + kLeastGain
            ? 0
            : idle + 1;
  }
  relaxation_.drop_slack_rows();
  co_await solve_node();
}

/// The relaxation's integers are whole to within a tolerance. That is not enough for a big-M row,
/// so they are rounded and the rest is solved again. If that fails, the node is split after all.
Routine TreeSearch::try_rounded() {
  std::vector<double> point(relaxation_.values().begin(), relaxation_.values().end());
  Box rounded = box_;
  std::optional<uint32_t> loosest;
  double furthest = -1;
  bool has_continuous = false;
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    has_continuous |= program_.is_integer[column] == 0;
    if (program_.is_integer[column] != 0) {
      rounded.fix(column, std::round(point[column]));
      const double error = std::abs(point[column] - rounded.lower[column]);
      if (!box_.is_fixed(column) && error > furthest) {
        furthest = error;
        loosest = column;
      }
      point[column] = rounded.lower[column];
    }
  }
  // Even a small error would show in the last digits of the objective.
  constexpr double kInvisibleError = 1e-13;
  const bool is_clean = !has_continuous || furthest < kInvisibleError;
  if ((!is_clean || rules_.submit(point) == kInfinity) && has_continuous) {
    Real cost = kInfinity;
    const auto submit = [&](std::span<const double> whole) { cost = rules_.submit(whole); };
    co_await solve_rest(program_, std::move(rounded), propagator_, stop_, submit);
    if (!is_clean && cost == kInfinity) {
      rules_.submit(point);
    }
  }
  // The proven bound lags the relaxation's cost by the simplex method's tolerances.
  // With the prune level's own margin, this leaves a gap of one part in a million.
  constexpr double kMostLag = 9e-7;
  const double level = prune_level();
  const double lag = program_.granularity > 0 ? 0 : kMostLag * std::max(std::abs(level), 1.0);
  const bool settled = !rules_.rigorous || (level < kLpInfinity && node_->bound >= level - lag);
  if (!settled && loosest) {
    constexpr double kNudge = 0.25;  // Any fraction would put the split next to the whole value.
    const double value = point[*loosest];
    split(*loosest, value < box_.upper[*loosest] ? value + kNudge : value - kNudge, node_->bound);
    co_return;
  }
  if (!settled && has_continuous) {
    abandon_node();
  }
  node_.reset();
}

/// Works when every fractional column has a direction in which no row objects.
void TreeSearch::try_simple_rounding() {
  std::vector<double>& point = rounded_;
  point.assign(relaxation_.values().begin(), relaxation_.values().end());
  double cost = relaxation_.cost();
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    if (program_.is_integer[column] != 0 && is_fractional(point[column])) {
      if (locks_[column] == (kDownLock | kUpLock)) {
        return;
      }
      const double whole =
          (locks_[column] & kDownLock) != 0 ? std::ceil(point[column]) : std::floor(point[column]);
      cost += program_.costs[column] * (whole - std::exchange(point[column], whole));
    }
  }
  if (cost < prune_level()) {
    rules_.submit(point);
  }
}

void TreeSearch::learn_from_branch() {
  constexpr double kLeastDistance = 0.01;  // The rate over a shorter move would swamp the average.
  if (const Branch* branch = node_->branch.get()) {
    const double rate = std::max(relaxation_.cost() - node_->parent_cost, 0.0) /
                        std::max(branch->distance, kLeastDistance);
    for (Pseudocost* record :
         {&pseudocosts_[2 * branch->column + (branch->up ? 1 : 0)], &overall_}) {
      record->sum += rate;
      record->count += 1;
    }
  }
}

double TreeSearch::pseudocost(uint32_t column, bool up) const {
  const Pseudocost& record = pseudocosts_[2 * column + (up ? 1 : 0)];
  if (record.count > 0) {
    return record.sum / record.count;
  }
  // Until branches have taught it better, a column's own cost tells it from the others.
  constexpr uint64_t kEarlyNodes = 1000;
  constexpr double kCostShare = 0.1;
  return overall_.sum / overall_.count +
         (nodes_ < kEarlyNodes ? kCostShare * std::abs(program_.costs[column]) : 0);
}

/// Adds what making all the columns whole is likely to cost to `estimate`.
std::optional<uint32_t> TreeSearch::choose_fractional(double& estimate) const {
  constexpr double kLeastPseudocost = 1e-6;  // So that a free side does not erase the product.
  std::optional<uint32_t> chosen;
  double best = -1;
  const auto values = relaxation_.values();
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    const double value = values[column];
    if (program_.is_integer[column] == 0 || !is_fractional(value) || value < box_.lower[column] ||
        value > box_.upper[column]) {
      continue;
    }
    const double down =
        (value - std::floor(value)) * (pseudocost(column, false) + kLeastPseudocost);
    const double up = (std::ceil(value) - value) * (pseudocost(column, true) + kLeastPseudocost);
    estimate += std::min(down, up);
    if (down * up > best) {
      best = down * up;
      chosen = column;
    }
  }
  return chosen;
}

/// Goes on with one child, and leaves the other open.
void TreeSearch::split(uint32_t column, double value, double estimate) {
  // Beyond this, open nodes keep no basis: they take more pivots, but little memory.
  constexpr size_t kMostBasisBytes = size_t{64} << 20U;
  const double fraction = value - std::floor(value);
  MYRMEX_ASSERT(program_.is_integer[column] != 0 && !box_.is_fixed(column));
  // Rounding up tends to keep a dive feasible: it opens, selects or covers.
  constexpr double kUpFromWhileUnsolved = 0.2;
  const bool guided = !guide_.empty() && dives_ % 2 == 1;
  const bool up = guided ? guide_[column] > value
                         : fraction > (rules_.cutoff() == kInfinity ? kUpFromWhileUnsolved : 0.5);
  const auto child = [&](bool upwards) {
    const double distance = upwards ? 1 - fraction : fraction;
    return Node{
        std::make_shared<Branch>(Branch{node_->branch, column, upwards,
                                        upwards ? std::ceil(value) : std::floor(value), distance}),
        node_->bound, relaxation_.cost(), estimate + distance * pseudocost(column, upwards),
        node_->depth + 1};
  };
  open_.push_back(child(!up));
  if (open_.size() * (program_.columns() + program_.rows.size()) < kMostBasisBytes) {
    open_.back().basis = relaxation_.simplex().basis();
  }
  node_ = child(up);
  if (!apply(*node_->branch) || !propagator_.propagate_from({&column, 1}, box_)) {
    node_.reset();
  }
}

bool TreeSearch::apply(const Branch& branch) {
  double& lower = box_.lower[branch.column];
  double& upper = box_.upper[branch.column];
  branch.up ? lower = std::max(lower, branch.limit) : upper = std::min(upper, branch.limit);
  return lower <= upper;
}

bool TreeSearch::take_open_node() {
  constexpr size_t kOpenNodesPerSolve = 64;  // A node's solve pays for passing over so many.
  // Longer dives reach more leaves, and shorter ones leave a bad region sooner.
  constexpr uint64_t kDiveNodes = 32;
  constexpr uint64_t kDiveWhileUnsolved = 200;
  constexpr uint64_t kDivesPerBestBound = 3;  // Those raise the bound. The rest seek solutions.
  for (const double level = prune_level(); !open_.empty();) {
    auto chosen = open_.end() - 1;
    // Staying near the last dive is cheap. Now and then a new dive starts where it looks best.
    // Finding that place takes a pass over the open nodes, which the dives have to pay for.
    const uint64_t dived = nodes_ - dive_start_;
    const bool backtracks = dived < open_.size() / kOpenNodesPerSolve ||
                            (level == kLpInfinity ? dived < kDiveWhileUnsolved
                                                  : chosen->estimate < level && dived < kDiveNodes);
    if (!backtracks && open_.size() < kMostOpenNodes) {
      dive_start_ = nodes_;
      std::erase_if(open_, [&](const Node& node) { return node.bound >= level; });
      const bool by_bound = ++dives_ % kDivesPerBestBound == 0;
      chosen = std::min_element(open_.begin(), open_.end(), [&](const Node& a, const Node& b) {
        return by_bound ? a.bound < b.bound : a.estimate < b.estimate;
      });
    }
    if (chosen == open_.end()) {
      break;
    }
    node_ = std::move(*chosen);
    open_.erase(chosen);
    box_ = root_box_;
    bool alive = node_->bound < level;
    std::vector<uint32_t> columns;
    for (const Branch* branch = node_->branch.get(); alive && branch != nullptr;
         branch = branch->parent.get()) {
      alive = apply(*branch);
      columns.push_back(branch->column);
    }
    if (alive && propagator_.propagate_from(columns, box_)) {
      if (!node_->basis.empty() && !backtracks) {
        relaxation_.simplex().set_basis(node_->basis);
      }
      return true;
    }
    stop_.throw_if_requested();
  }
  node_.reset();
  return false;
}

}  // namespace myrmex::core
