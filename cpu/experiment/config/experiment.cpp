#include "experiment/config/experiment.hpp"

namespace myrmex::core {

uint64_t Experiment::cell_key(size_t cell) const {
  return derive_key(seed, stable_hash(point_of(cell).identity),
                    stable_hash(variant_of(cell).identity));
}

Recipe Experiment::recipe_of(size_t cell) const {
  const Recipe& recipe = point_of(cell).recipe.value();
  return variant_of(cell).portfolio.may_search_tree() ? recipe : recipe.without_large_table();
}

std::optional<Sweep> Experiment::sweep_of(size_t cell) const {
  if (const std::optional<Recipe>& given = point_of(cell).recipe; !given || !given->family()) {
    return std::nullopt;
  }
  const Recipe recipe = recipe_of(cell);
  const Variant& variant = variant_of(cell);
  std::optional<Sweep> sweep =
      plan_sweep(recipe.family().value(), recipe.kernel(), variant.portfolio);
  if (sweep) {
    sweep->plan.budget = variant.steps.value_or(kNoBudget);
    sweep->plan.time_limit = variant.time_limit;
    sweep->plan.most_runs = runs_per_cell();
  }
  return sweep;
}

bool Experiment::may_search_tree(size_t cell) const {
  const std::optional<Recipe>& recipe = point_of(cell).recipe;
  const Portfolio& portfolio = variant_of(cell).portfolio;
  return portfolio.may_search_tree() && (!portfolio.is_auto() || !recipe || recipe->family());
}

uint32_t Experiment::steps_version(size_t cell) const {
  const Portfolio& portfolio = variant_of(cell).portfolio;
  return portfolio.may_search_tree() || portfolio.may_solve_lps() ? 2 : 1;
}

const Setting* find_parameter(const Parameters& parameters, std::string_view name) {
  for (const auto& [key, value] : parameters) {
    if (key == name) {
      return &value;
    }
  }
  return nullptr;
}

}  // namespace myrmex::core
