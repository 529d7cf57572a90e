// The neighbourhoods of `lns`. A kind of neighbourhood is a ranking of the integer columns: the
// first are set free, and the rest keep the values of a centre.
#pragma once

#include "engines/mip/propagation.hpp"
#include "search/pool.hpp"
#include "support/random.hpp"

namespace myrmex::core {

class Neighbourhoods {
 public:
  enum Kind : size_t {
    kRandom,
    kLinked,
    kStretch,
    kCrossover,  ///< Needs another member. The kinds after it need a relaxation.
    kRelaxed,
    kCheap,
    kCheapLinked,
    kRounded,  ///< Its centre is the root's relaxation, so it needs no solution.
    kKinds
  };

  /// Each has a value per column.
  struct Surroundings {
    std::span<const double> centre;
    std::span<const double> other;
    const Relaxed* relaxed;
  };

  /// All must outlive it.
  Neighbourhoods(const LinearProgram& program, std::span<const VariableColumns> encodings,
                 const BoundPropagator& columns, Random& random);

  [[nodiscard]] size_t integer_columns() const { return variable_of_.size(); }
  [[nodiscard]] size_t freed_at(double size) const;
  /// Frees the share `size` of the integer columns, and those that are fractional at the centre.
  /// `around` must have what the kind needs. The box lies within the program's, and may hold no
  /// solution.
  Box draw(Kind kind, double size, const Surroundings& around);

 private:
  [[nodiscard]] bool is_one_hot(uint32_t column) const;
  std::vector<double> linked_order(std::span<const double> centre);
  std::vector<double> variable_order(Kind kind, std::span<const double> centre);
  std::vector<double> ranks(Kind kind, const Surroundings& around);

  const LinearProgram& program_;
  std::span<const VariableColumns> encodings_;
  const BoundPropagator& columns_;
  Random& random_;
  std::vector<uint32_t> variable_of_;  ///< For each integer column.
};

}  // namespace myrmex::core
