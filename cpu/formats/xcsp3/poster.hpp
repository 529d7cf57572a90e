#pragma once

#include <map>

#include "formats/xcsp3/expression.hpp"
#include "model/model.hpp"
#include "support/stop.hpp"

namespace myrmex::core::xcsp3 {

/// Adds expressions to a model: as a table if they are small, as a row if they are linear, and
/// otherwise in parts, with a helper variable for each part's value. It gives each the value that
/// `Expression::evaluate` does, so the caller has to rule out what is undefined.
class Poster {
 public:
  Poster(Model& model, const Stop& stop) : model_(model), poller_(stop) {}

  /// Throws InputError if it is too large in each of these ways.
  void require(const Expression& truth);

  /// Adds `factor` times the expression.
  void linearise(const Expression& expression, Real factor, LinearForm& form, Real& constant);

  /// A variable that always has the expression's value.
  uint32_t variable_for(const Expression& expression);

  /// Equal for scopes whose domains are equal.
  [[nodiscard]] std::string domains_key(std::span<const uint32_t> scope);

  void add(Table table);

 private:
  using Results = std::vector<int64_t>;

  [[nodiscard]] double space_of(std::span<const uint32_t> scope) const;
  [[nodiscard]] std::vector<uint32_t> sizes_of(std::span<const uint32_t> scope) const;
  /// For every tuple, with the first variable varying fastest.
  Results evaluate_all(const Expression& expression, std::span<const uint32_t> scope);
  void tabulate(const Expression& truth, const std::vector<uint32_t>& scope);
  void require_comparison(const Expression& comparison);
  void require_some(const Expressions& truths);
  Expression with_simple_operands(const Expression& expression);
  uint32_t add_helper(const Domain& domain);
  uint32_t define_by_table(const Expression& expression, std::vector<uint32_t> scope);
  uint32_t define_by_row(const Expression& expression);

  Model& model_;
  StopPoller poller_;
  std::map<std::string, std::shared_ptr<const Relation>> relations_;
  std::map<std::string, uint32_t> helpers_;
  std::map<std::vector<int64_t>, size_t> listed_domains_;
  std::vector<std::string> domain_keys_;
};

}  // namespace myrmex::core::xcsp3
