#pragma once

#include <functional>

#include "engines/mip/settlement.hpp"
#include "search/routine.hpp"
#include "support/options.hpp"

namespace myrmex::core {

class ExactSimplex;

/// Decides in rational numbers what floating point has left in doubt. It works on the program as it
/// was lowered, so it rests on no presolving and on no cut.
class Settler {
 public:
  struct Rules {
    /// Makes the exact program of which `program` is the copy. Most searches never ask for it.
    std::function<ExactProgram()> lower;
    std::function<Real()> cutoff;
    /// Checks a point, and returns its cost: infinity if it is no solution.
    std::function<Real(std::span<const double>)> submit;
    std::function<void()> on_unbounded;
  };

  /// The option `exact_work`, which a solver with a Settler offers.
  static Option option();

  /// The program must outlive it.
  Settler(const LinearProgram& program, const Settings& settings, Rules rules, const Stop& stop);
  ~Settler();

  /// Reads only the bounds of the integer columns. Unless it is the last resort, it spends no more
  /// than a share of the time that the search has taken for its `steps`.
  Routine settle(Box box, bool is_last_resort, uint64_t steps, Settlement& settlement);
  [[nodiscard]] uint64_t solves() const { return solves_; }

 private:
  void conclude(const Box& box, Settlement& settlement);
  void find_fractional(const Box& box, Settlement& settlement) const;

  const LinearProgram& program_;
  uint64_t budget_;
  Rules rules_;
  Stop stop_;
  uint64_t size_;
  std::unique_ptr<ExactSimplex> simplex_;
  uint64_t solves_ = 0;
};

}  // namespace myrmex::core
