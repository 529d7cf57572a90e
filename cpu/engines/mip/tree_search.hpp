// LP-based branch and bound, for the solver `branch` and for the neighbourhoods of `lns`.
#pragma once

#include <functional>

#include "engines/lp/relaxation.hpp"
#include "engines/mip/propagation.hpp"

namespace myrmex::core {

/// Dives depth first, branches by pseudocosts, and starts new dives from the best open nodes. It
/// keeps no solution: the caller judges each point, and may lower the cutoff between any two steps.
class TreeSearch {
 public:
  struct Rules {
    /// Prune only on what the multipliers prove. Without it `bound` is no proof.
    bool rigorous = true;
    int cut_rounds = 0;
    /// The cost to beat. It must never rise, as what has been pruned is gone.
    std::function<Real()> cutoff;
    /// Checks a point whose integers are whole, and returns its cost: infinity if it is no
    /// solution.
    std::function<Real(std::span<const double>)> submit;
    /// Is told of the root's relaxation, and now and then of a node's.
    std::function<void(Relaxation&, bool is_root)> on_relaxation = {};
  };

  /// The program must outlive it.
  TreeSearch(const LinearProgram& program, Rules rules, const Stop& stop);

  /// Ends when the tree is exhausted. Call it once. It may be given up after any step.
  Routine run();

  /// Dives head for these values where they can.
  void set_guide(std::vector<double> values) { guide_ = std::move(values); }
  /// No solution that the search has not yet seen costs less. Infinity if there is none.
  [[nodiscard]] double bound() const;
  [[nodiscard]] uint64_t nodes() const { return nodes_; }
  [[nodiscard]] uint64_t cuts() const { return cuts_; }
  /// Nodes given up for numerical trouble. Their bounds stay in `bound`.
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
  };

  struct Pseudocost {
    double sum = 0;
    double count = 0;
  };

  [[nodiscard]] double prune_level() const { return prune_level_of(program_, rules_.cutoff()); }
  Routine solve_node();
  void abandon_node();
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
  bool take_open_node();

  const LinearProgram& program_;
  Rules rules_;
  Stop stop_;
  BoundPropagator propagator_;
  Relaxation relaxation_;
  std::vector<int> locks_;  ///< Per column.
  std::vector<double> guide_;
  Box root_box_;
  Box box_;
  std::optional<Node> node_;
  bool is_closed_ = false;
  double own_bound_ = -kLpInfinity;  ///< From the node's last solve alone.
  std::vector<double> slopes_;       ///< The reduced costs that prove it.
  std::vector<double> rounded_;
  std::vector<Node> open_;
  /// The least bound of the nodes that had to be given up for numerical trouble.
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
