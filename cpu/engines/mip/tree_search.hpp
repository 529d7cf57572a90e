// LP-based branch and bound, for the solver `branch` and for the neighbourhoods of `lns`.
#pragma once

#include <functional>

#include "engines/lp/relaxation.hpp"
#include "engines/mip/reach.hpp"
#include "engines/mip/settlement.hpp"

namespace myrmex::core {

/// Dives depth first, branches by pseudocosts, and starts new dives from the best open nodes. It
/// keeps no solution: the caller judges each point, and may lower the cutoff between any two steps.
class TreeSearch {
 public:
  struct Rules {
    int cut_rounds = 0;
    /// The cost to beat. It must never rise, as what has been pruned is gone.
    std::function<Real()> cutoff;
    /// Checks a point whose integers are whole, and returns its cost: infinity if it is no
    /// solution.
    std::function<Real(std::span<const double>)> submit;
    /// Is told of the root's relaxation, and now and then of a node's.
    std::function<void(Relaxation&, bool is_root)> on_relaxation = {};
    /// Settles a box exactly, if that is cheap or the last resort. With it the search is rigorous:
    /// it prunes only what has been proved. Without it `bound` is no proof.
    std::function<Routine(const Box&, bool is_last_resort, Settlement&)> settle = {};
  };

  /// The program must outlive it.
  TreeSearch(const LinearProgram& program, Rules rules, const Stop& stop);

  /// Ends when the tree is exhausted. Call it once. It may be given up after any step.
  Routine run();

  /// Dives head for these values where they can.
  void set_guide(std::vector<double> values) { guide_ = std::move(values); }
  /// No solution that is below the cutoff's level of proof costs less. Infinity if there is none.
  [[nodiscard]] double bound() const;
  [[nodiscard]] uint64_t nodes() const { return nodes_; }
  [[nodiscard]] uint64_t cuts() const { return cuts_; }
  /// Nodes that even the last resort did not settle. Their bounds stay in `bound`.
  [[nodiscard]] uint64_t abandoned_nodes() const { return abandoned_nodes_; }

 private:
  static constexpr int kDownLock = 1;  ///< Lowering the column can violate a row.
  static constexpr int kUpLock = 2;    ///< Raising it can.

  struct Branch {
    std::shared_ptr<const Branch> parent;
    uint32_t column;
    bool up;
    double limit;
    double distance;  ///< From the value that the parent's relaxation had.
  };

  struct Node {
    std::shared_ptr<const Branch> branch;
    double bound = -kLpInfinity;
    double parent_cost = 0;
    double estimate = 0;
    uint32_t depth = 0;
    Simplex::Basis basis = {};
    bool was_put_off = false;
  };

  struct Pseudocost {
    double sum = 0;
    double count = 0;
  };

  /// A doubtful node looks as if it could be closed, but there is no proof of that.
  enum class State { open, closed, doubtful };

  [[nodiscard]] bool is_rigorous() const { return rules_.settle != nullptr; }
  [[nodiscard]] PruneLevels levels() const { return {program_, rules_.cutoff()}; }
  Routine solve_node();
  bool follow_cutoff();
  Routine solve_and_prove_node();
  void close_node();
  Routine settle_node();
  void put_off_node();
  [[nodiscard]] bool is_last_resort() const;
  [[nodiscard]] bool wants_planted() const;
  void fix_by_reduced_costs();
  Routine strengthen_root();
  Routine find_first_solution();
  Routine add_root_cuts();
  Routine try_rounded();
  void try_simple_rounding();
  void learn_from_branch();
  [[nodiscard]] double pseudocost(uint32_t column, bool up) const;
  [[nodiscard]] std::optional<uint32_t> choose_fractional(double& estimate) const;
  void split(uint32_t column, double value, double estimate);
  bool apply(const Branch& branch);
  bool enter_node();
  bool take_open_node();
  bool take_doubtful_node();

  const LinearProgram& program_;
  Rules rules_;
  Stop stop_;
  BoundPropagator propagator_;
  Reach reach_;
  Relaxation relaxation_;
  std::vector<int> locks_;  ///< Per column.
  std::vector<double> guide_;
  Box root_box_;
  Box box_;
  std::optional<Node> node_;
  State state_ = State::open;
  double cost_ = 0;  ///< Of the node's relaxation, or if that has failed, of its parent's.
  /// It is looked at again when the reach has shrunk.
  std::optional<PricedObjective> root_proof_;
  double root_bound_ = -kLpInfinity;
  std::vector<double> rounded_;
  std::vector<Node> open_;
  /// They wait until all else is done, as a lower cutoff may yet spare them exact arithmetic.
  std::vector<Node> doubtful_;
  /// The least bound of those, and of the nodes that had to be given up.
  double doubtful_bound_ = kLpInfinity;
  double abandoned_ = kLpInfinity;
  uint64_t nodes_ = 0;
  uint64_t cuts_ = 0;
  uint64_t abandoned_nodes_ = 0;
  uint64_t dives_ = 0;
  uint64_t dive_start_ = 0;
  std::vector<Pseudocost> pseudocosts_;
  Pseudocost overall_{1, 1};
};

}  // namespace myrmex::core
