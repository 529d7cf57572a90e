#include "engines/mip/tree_search.hpp"

#include <algorithm>
#include <cmath>

#include "engines/lp/planted.hpp"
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
      reach_(program, propagator_),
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
  double least = std::min({abandoned_, doubtful_bound_, node_ ? node_->bound : kLpInfinity});
  for (const Node& node : open_) {
    least = std::min(least, node.bound);
  }
  return std::max(least, root_bound_);
}

Routine TreeSearch::run() {
  constexpr uint64_t kNodesPerReport = 128;  // Each copies the relaxation's values.
  while (node_ || take_open_node() || take_doubtful_node()) {
    co_await solve_node();
    const bool is_root = nodes_++ == 0;
    if (is_root && state_ == State::open) {
      co_await strengthen_root();
    }
    if (state_ == State::closed) {
      close_node();
      continue;
    }
    if (state_ == State::doubtful) {
      co_await settle_node();
      // Where the proof only just falls short, the children's may not.
      constexpr double kSmallLag = 1e-5;
      if (state_ == State::doubtful && (relaxation_.outcome() != Relaxation::Outcome::optimal ||
                                        !(node_->bound >= cost_ - kSmallLag * std::abs(cost_)))) {
        put_off_node();
      }
      if (state_ != State::doubtful) {
        continue;
      }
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

Routine TreeSearch::solve_node() {
  if (is_rigorous()) {
    co_await solve_and_prove_node();
    co_return;
  }
  co_await relaxation_.solve(box_, levels().search);
  cost_ = relaxation_.outcome() == Relaxation::Outcome::optimal ? relaxation_.cost() : kLpInfinity;
  node_->bound = std::max(node_->bound, cost_);
  state_ = node_->bound >= levels().search ? State::closed : State::open;
}

/// True if the reach may have shrunk.
bool TreeSearch::follow_cutoff() {
  const bool has_moved = reach_.follow(rules_.cutoff());
  if (has_moved && root_proof_) {
    root_bound_ = std::max(root_bound_, root_proof_->least_over(reach_.within(root_box_)));
  }
  return has_moved;
}

Routine TreeSearch::solve_and_prove_node() {
  constexpr double kTie = 1e-12;  // An LP cannot tell costs this close apart.
  follow_cutoff();
  co_await relaxation_.solve_and_prove(box_, reach_.within(box_));
  const bool optimal = relaxation_.outcome() == Relaxation::Outcome::optimal;
  cost_ = optimal ? relaxation_.cost() : node_->parent_cost;
  if (optimal && !node_->branch) {
    root_proof_ = relaxation_.proof();
  }
  node_->bound = reach_.is_empty()
                     ? kLpInfinity
                     : std::max({node_->bound, root_bound_, relaxation_.proven_bound()});
  MYRMEX_ASSERT(!wants_planted() || node_->bound <= planted::most_cost(program_));
  const PruneLevels level = levels();
  const bool looks_hopeless = !optimal || cost_ + kTie * std::abs(cost_) >= level.search;
  state_ = node_->bound >= (looks_hopeless ? level.proof : level.search) ? State::closed
           : looks_hopeless                                              ? State::doubtful
                                                                         : State::open;
}

bool TreeSearch::wants_planted() const {
  return is_rigorous() && planted::is_wanted(program_, box_, rules_.cutoff());
}

void TreeSearch::close_node() {
  MYRMEX_ASSERT(!wants_planted());
  state_ = State::closed;
  node_.reset();
}

bool TreeSearch::is_last_resort() const {
  return node_->was_put_off || doubtful_.size() == kMostOpenNodes;
}

/// Closes the node, or splits it and goes on with a child, or leaves it doubtful.
Routine TreeSearch::settle_node() {
  Settlement settlement;
  co_await rules_.settle(box_, is_last_resort(), settlement);
  node_->bound = std::max(node_->bound, settlement.bound);
  state_ = State::doubtful;
  if (settlement.is_closed) {
    close_node();
  } else if (settlement.column) {
    state_ = State::open;
    split(*settlement.column, settlement.value, cost_);
  }
}

void TreeSearch::put_off_node() {
  if (is_last_resort()) {
    abandoned_ = std::min(abandoned_, node_->bound);
    ++abandoned_nodes_;
  } else {
    doubtful_bound_ = std::min(doubtful_bound_, node_->bound);
    doubtful_.push_back(std::move(*node_));
    doubtful_.back().was_put_off = true;
    doubtful_.back().basis = {};
  }
  state_ = State::closed;
  node_.reset();
}

/// Narrows the integer columns to what could still beat the cutoff.
void TreeSearch::fix_by_reduced_costs() {
  const double room = levels().search - (is_rigorous() ? relaxation_.proven_bound() : cost_);
  if (!(room >= 0 && room < kLpInfinity)) {
    return;
  }
  const bool wanted_planted = wants_planted();
  const Box& priced = is_rigorous() ? reach_.within(box_) : box_;
  const std::span<const double> slopes = relaxation_.simplex().reduced_costs();
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    if (program_.is_integer[column] == 0) {
      continue;
    }
    const Enclosure slope =
        is_rigorous() ? relaxation_.proof().slope(column) : Enclosure{slopes[column]};
    const double steepness = std::max(slope.lowest(), -slope.highest());
    const double cheapest = (slope.value > 0 ? priced.lower : priced.upper)[column];
    if (steepness > 0 && steepness * (priced.upper[column] - priced.lower[column]) > room) {
      const double reach = std::floor(room / steepness * (1 + 4 * kUlp) + lp::kIntegrality);
      double& dearest = (slope.value > 0 ? box_.upper : box_.lower)[column];
      if (std::abs(cheapest) + reach < kLargestWhole) {
        dearest = slope.value > 0 ? std::min(dearest, cheapest + reach)
                                  : std::max(dearest, cheapest - reach);
      }
    }
  }
  MYRMEX_ASSERT(!wanted_planted || planted::is_kept(program_, box_));
}

Routine TreeSearch::strengthen_root() {
  if (rules_.on_relaxation) {
    rules_.on_relaxation(relaxation_, true);
  }
  if (rules_.cutoff() == kInfinity) {
    co_await find_first_solution();
  }
  if (state_ == State::open && rules_.cut_rounds > 0) {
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
    std::vector<LinearRow> cuts = separator.separate(
        relaxation_.values(), is_rigorous() ? &reach_.within(program_.box) : nullptr);
    MYRMEX_ASSERT(!wants_planted() ||
                  std::all_of(cuts.begin(), cuts.end(),
                              [&](const LinearRow& cut) { return planted::meets(program_, cut); }));
    if (cuts.empty()) {
      break;
    }
    relaxation_.drop_slack_rows();
    cuts_ += cuts.size();
    relaxation_.add_cuts(std::move(cuts));
    co_await solve_node();
    if (state_ != State::open) {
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
/// so they are rounded and the rest is solved again. If the node is then not proved to hold nothing
/// better, it is settled exactly, or else split after all.
Routine TreeSearch::try_rounded() {
  constexpr double kNudge = 0.25;  // Any fraction would put a split next to the whole value.
  constexpr double kLargestNudged = kLargestWhole * kNudge;
  std::vector<double> point(relaxation_.values().begin(), relaxation_.values().end());
  Box rounded = box_;
  std::optional<uint32_t> loosest;
  double furthest = -1;
  bool has_continuous = false;
  for (uint32_t column = 0; column < program_.columns(); ++column) {
    has_continuous |= program_.is_integer[column] == 0;
    if (program_.is_integer[column] != 0) {
      rounded.fix(column,
                  std::clamp(std::round(point[column]), box_.lower[column], box_.upper[column]));
      const double error = std::abs(point[column] - rounded.lower[column]);
      if (!box_.is_fixed(column) && error > furthest && std::abs(point[column]) < kLargestNudged) {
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
  if (!is_rigorous() || node_->bound >= levels().proof) {
    close_node();
    co_return;
  }
  // The solution just found may have brought the reach in far enough.
  if (follow_cutoff() && (reach_.is_empty() ||
                          relaxation_.proof().least_over(reach_.within(box_)) >= levels().proof)) {
    close_node();
    co_return;
  }
  co_await settle_node();
  if (state_ == State::doubtful && loosest && node_->bound > -kLpInfinity) {
    const double value = point[*loosest];
    split(*loosest, value < box_.upper[*loosest] ? value + kNudge : value - kNudge, node_->bound);
  } else if (state_ == State::doubtful) {
    put_off_node();
  }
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
  if (cost < levels().search) {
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
  // Wide ranges can creep inwards without end, and each branch on the path costs time and stack.
  constexpr size_t kSpareDepth = 4000;
  if (node_->depth > kSpareDepth + program_.columns()) {
    node_->was_put_off = true;
    put_off_node();
    return;
  }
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
        node_->bound, cost_, estimate + distance * pseudocost(column, upwards), node_->depth + 1};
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

/// Sets the box up. False if the node turns out to hold nothing better.
bool TreeSearch::enter_node() {
  box_ = root_box_;
  bool alive = node_->bound < levels().search;
  std::vector<uint32_t> columns;
  for (const Branch* branch = node_->branch.get(); alive && branch != nullptr;
       branch = branch->parent.get()) {
    alive = apply(*branch);
    columns.push_back(branch->column);
  }
  return alive && propagator_.propagate_from(columns, box_);
}

bool TreeSearch::take_doubtful_node() {
  while (!doubtful_.empty()) {
    node_ = std::move(doubtful_.back());
    doubtful_.pop_back();
    doubtful_bound_ = doubtful_.empty() ? kLpInfinity : doubtful_bound_;
    if (enter_node()) {
      return true;
    }
    stop_.throw_if_requested();
  }
  node_.reset();
  return false;
}

bool TreeSearch::take_open_node() {
  constexpr size_t kOpenNodesPerSolve = 64;  // A node's solve pays for passing over so many.
  // Longer dives reach more leaves, and shorter ones leave a bad region sooner.
  constexpr uint64_t kDiveNodes = 32;
  constexpr uint64_t kDiveWhileUnsolved = 200;
  constexpr uint64_t kDivesPerBestBound = 3;  // Those raise the bound. The rest seek solutions.
  for (const double level = levels().search; !open_.empty();) {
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
        return by_bound ? a.parent_cost < b.parent_cost : a.estimate < b.estimate;
      });
    }
    if (chosen == open_.end()) {
      break;
    }
    node_ = std::move(*chosen);
    open_.erase(chosen);
    if (enter_node()) {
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
