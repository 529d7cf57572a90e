#include "formats/fitting.hpp"
#include "formats/tabulate.hpp"
#include "formats/wcsp.hpp"
#include "model/limits.hpp"

namespace myrmex::core {
namespace {

Cost cost_to_write(Real cost) {
  if (cost >= kForbidden && cost < kInfinity) {
    throw InputError("the wcsp format cannot hold a cost of 2^63 - 1 or more");
  }
  return cost < kInfinity ? static_cast<Cost>(cost) : kForbidden;
}

/// A table that lists the tuples whose cost is not 0.
template <class CostOf>
Table table_of(const Model& model, std::vector<uint32_t> scope, const CostOf& cost_of) {
  Relation relation{static_cast<uint32_t>(scope.size())};
  for_each_tuple(writable_sizes(model, scope), [&](const std::vector<uint32_t>& tuple) {
    if (const Cost cost = cost_of(tuple); cost != 0) {
      relation.tuples.insert(relation.tuples.end(), tuple.begin(), tuple.end());
      relation.costs.push_back(cost);
    }
  });
  return {std::move(scope), std::make_shared<Relation>(std::move(relation))};
}

Table table_of_row(const Model& model, const FlatRow& row) {
  std::vector<uint32_t> scope;
  for (const Summand& summand : row.summands) {
    scope.push_back(summand.variable);
  }
  return table_of(model, scope, [&](const std::vector<uint32_t>& tuple) {
    Real sum = 0;
    for (size_t column = 0; column < scope.size(); ++column) {
      sum += row.summands[column].at(model.variables[scope[column]].domain, tuple[column]);
    }
    return sum < row.lower || sum > row.upper ? kForbidden : 0;
  });
}

Table table_of_nogood(const Model& model, const Nogood& nogood) {
  Table table;
  Relation relation{static_cast<uint32_t>(nogood.literals.size())};
  for (const Literal& literal : nogood.literals) {
    if (!literal.equal) {
      return table_of_row(model, row_of(nogood));
    }
    table.scope.push_back(literal.variable);
    relation.tuples.push_back(literal.position);
  }
  table.relation = std::make_shared<Relation>(std::move(relation));
  return table;
}

/// Tables for all that the model says in other ways.
std::vector<Table> tables_for_the_rest(Model model) {
  model.tables.clear();
  const FlatModel flat = flatten(model);
  require_whole(flat, "wcsp");
  require_no_switches(flat, "wcsp");
  require_whole_costs(flat, "wcsp");
  std::vector<Table> tables;
  Real constant = flat.constant;
  for (uint32_t variable = 0; variable < flat.variables(); ++variable) {
    if (flat.unary[variable].slope == 0 && flat.unary[variable].amounts.empty()) {
      continue;
    }
    const Real least = flat.least_unary_cost(variable);
    constant += least;
    tables.push_back(table_of(model, {variable}, [&](const std::vector<uint32_t>& tuple) {
      const Real cost = flat.unary_cost(variable, tuple[0]);
      return cost_to_write(cost < kInfinity ? cost - least : kInfinity);
    }));
  }
  if (constant < 0 || (model.objective && model.objective->maximise)) {
    throw InputError("the wcsp format can only minimise costs that are never negative");
  }
  if (constant > 0) {
    tables.push_back(
        {{}, std::make_shared<Relation>(Relation{.default_cost = cost_to_write(constant)})});
  }
  for (const Nogood& nogood : flat.nogoods) {
    tables.push_back(table_of_nogood(model, nogood));
  }
  for (const FlatRow& row : flat.rows) {
    tables.push_back(table_of_row(model, row));
  }
  return tables;
}

/// The format has no wildcards, and its other readers do not all take repeated variables.
Table in_plain_form(const Model& model, const Table& table) {
  std::vector<uint32_t> distinct = table.scope;
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  const auto& tuples = table.relation->tuples;
  if (distinct.size() == table.scope.size() &&
      std::count(tuples.begin(), tuples.end(), Relation::kAny) == 0) {
    return table;
  }
  const std::vector<uint32_t> sizes = writable_sizes(model, table.scope);
  const std::vector<Cost> costs = all_costs(*table.relation, sizes);
  return table_of(model, distinct, [&](const std::vector<uint32_t>& tuple) {
    size_t place = 0;
    for (size_t column = sizes.size(); column-- > 0;) {
      place = place * sizes[column] +
              tuple[std::lower_bound(distinct.begin(), distinct.end(), table.scope[column]) -
                    distinct.begin()];
    }
    return costs[place];
  });
}

}  // namespace

void write_wcsp(const Model& model, OutputFile& file) {
  require_plain_sum(model, "wcsp");
  std::vector<uint32_t> sizes;
  for (const Variable& variable : model.variables) {
    if (sizes.emplace_back(variable.domain.size()) > limits::kDomainSize) {
      throw InputError(
          fmt::format("the wcsp format cannot hold a domain of {} values", sizes.back()));
    }
  }
  std::vector<Table> tables;
  for (const Table& table : model.tables) {
    tables.push_back(in_plain_form(model, table));
  }
  for (Table& table : tables_for_the_rest(model)) {
    tables.push_back(std::move(table));
  }
  Real beyond_all = 1;
  for (const Table& table : tables) {
    beyond_all += table.relation->highest_soft_cost();
  }
  if (model.objective && model.objective->top != kForbidden) {
    beyond_all = std::min(beyond_all, model.objective->top + model.objective->constant);
  }
  if (beyond_all > kForbidden) {
    throw InputError("the wcsp format would need a top beyond 64 bits");
  }
  const auto top = static_cast<Cost>(beyond_all);
  file.print("myrmex {} {} {} {}\n{}\n", sizes.size(),
             sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end()), tables.size(), top,
             fmt::join(sizes, " "));
  const auto written = [&](Cost cost) { return std::min(cost, top); };
  for (const Table& table : tables) {
    const Relation& relation = *table.relation;
    if (table.scope.empty()) {
      file.print("0 {} 0\n",
                 written(relation.size() > 0 ? relation.costs.back() : relation.default_cost));
      continue;
    }
    file.print("{} {} {} {}\n", table.scope.size(), fmt::join(table.scope, " "),
               written(relation.default_cost), relation.size());
    for (size_t index = 0; index < relation.size(); ++index) {
      file.print("{} {}\n", fmt::join(relation.tuple(index), " "), written(relation.cost(index)));
    }
  }
}

}  // namespace myrmex::core
