#include "methods/nj/attributes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace myrmex::core {
namespace {

/// Every constraint as a row. A value of an edge's first variable excludes those that clash with
/// it.
std::vector<FlatRow> all_rows(const FlatModel& flat) {
  std::vector<FlatRow> rows = flat.rows;
  std::transform(flat.nogoods.begin(), flat.nogoods.end(), std::back_inserter(rows), row_of);
  for (const CostEdge& edge : flat.edges) {
    for (uint32_t a = 0; a < flat.size(edge.first); ++a) {
      FlatRow row{{{edge.first, 0, {{a, 1}}}, {edge.second}}, {}, -kInfinity, 1};
      for (uint32_t b = 0; b < flat.size(edge.second); ++b) {
        if (edge.matrix->at(a, b) == kForbidden) {
          row.summands[1].amounts.push_back({b, 1});
        }
      }
      if (!row.summands[1].amounts.empty()) {
        rows.push_back(std::move(row));
      }
    }
  }
  return rows;
}

/// An upper bound on the size of any sum of unary costs.
Real cost_magnitude(const FlatModel& flat) {
  Real sum = 0;
  for (const Summand& summand : flat.unary) {
    Real largest = 0;
    summand.for_each_amount(flat.domains[summand.variable], [&](uint32_t /*value*/, Real cost) {
      largest = cost < kInfinity ? std::max(largest, std::abs(cost)) : largest;
    });
    sum += largest;
  }
  return sum;
}

std::string quantity(const AttributeLimit& inequality, Real sum) {
  const Real value = inequality.sign * sum / inequality.scale + inequality.offset + 0;
  constexpr int kWholeDigits = 19;    // All of a 64-bit number.
  constexpr int kDecimalDigits = 14;  // Few enough to hide the noise of binary fractions.
  return fmt::format("{:.{}g}", value, is_whole(value) ? kWholeDigits : kDecimalDigits);
}

}  // namespace

std::optional<std::string> why_no_attributes(const FlatModel& flat) {
  if (auto reason = why_not_exact(flat)) {
    return reason;
  }
  size_t inequalities = 1 + 2 * flat.rows.size() + flat.nogoods.size();
  bool soft = std::any_of(flat.nogoods.begin(), flat.nogoods.end(),
                          [](const Nogood& nogood) { return nogood.cost != kForbidden; });
  for (const CostEdge& edge : flat.edges) {
    soft |= edge.matrix->soft > 0;
    inequalities += flat.size(edge.first);
  }
  if (soft) {
    return "its costs depend on several variables at once, so they are no sum of attributes";
  }
  constexpr size_t kMostAttributes = 20'000'000;  // The table is dense: 160 MB a copy.
  if (inequalities * flat.values() > kMostAttributes) {
    return fmt::format("its {} values would each have {} attributes; the limit is {} in all",
                       flat.values(), inequalities, kMostAttributes);
  }
  if (cost_magnitude(flat) >= 0x1p62L) {  // A limit less a sum must fit in a Cost.
    return "its costs can total 2^62 or more";
  }
  return std::nullopt;
}

AttributeModel::AttributeModel(const Model& model, const FlatModel& flat, const Stop& stop)
    : values(flat.variables()) {
  const int sense = model.objective && model.objective->maximise ? -1 : 1;
  inequalities.push_back(
      {kInfinity, sense, flat.cost_scale, sense * flat.constant, "the objective to reach"});
  const std::vector<FlatRow> rows = all_rows(flat);
  std::vector<const FlatRow*> sources;
  for (const FlatRow& row : rows) {
    const std::string name = !row.origin ? "a clause or table"
                             : model.rows[*row.origin].name.empty()
                                 ? fmt::format("row {}", *row.origin + 1)
                                 : model.rows[*row.origin].name;
    for (const int sign : {1, -1}) {
      if (const Real limit = sign > 0 ? row.upper : -row.lower; limit < kInfinity) {
        inequalities.push_back(
            {limit, sign, row.scale, 0,
             fmt::format("the {} limit of {}", sign > 0 ? "upper" : "lower", name)});
        sources.push_back(&row);
      }
    }
  }
  const size_t width = inequalities.size();
  for (uint32_t variable = 0; variable < flat.variables(); ++variable) {
    stop.throw_if_requested();
    auto& own = attributes.emplace_back(flat.size(variable) * width);
    for (uint32_t value = 0; value < flat.size(variable); ++value) {
      if (const Real cost = flat.unary_cost(variable, value); cost < kInfinity) {
        own[value * width] = std::llround(cost * flat.cost_scale);
        values[variable].push_back(value);
      }
    }
  }
  for (size_t index = 1; index < width; ++index) {
    stop.throw_if_requested();
    for (const Summand& summand : sources[index - 1]->summands) {
      summand.for_each_amount(flat.domains[summand.variable], [&](uint32_t value, Real amount) {
        attributes[summand.variable][value * width + index] =
            inequalities[index].sign * static_cast<Cost>(amount);
      });
    }
  }
  std::vector<Cost> sums(width);
  for (const auto& own : attributes) {
    std::vector<Cost> largest(width);
    for (size_t cell = 0; cell < own.size(); ++cell) {
      largest[cell % width] = std::max(largest[cell % width], std::abs(own[cell]));
    }
    std::transform(sums.begin(), sums.end(), largest.begin(), sums.begin(), std::plus());
  }
  magnitude = *std::max_element(sums.begin(), sums.end());
}

Cost AttributeModel::whole_limit(Real limit) const {
  return static_cast<Cost>(std::clamp<Real>(limit, -magnitude - 1, magnitude));
}

std::string AttributeModel::explain(const Nj& nj, Real cost_limit) const {
  std::vector<std::string> conjuncts;
  std::vector<std::string> meanings;
  for (size_t index = 0; index < nj.size(); ++index) {
    const AttributeLimit& inequality = inequalities[index];
    if (nj[index] != kAbsent) {
      conjuncts.push_back(fmt::format("{} {} b{}", quantity(inequality, nj[index]),
                                      inequality.sign > 0 ? '>' : '<', index));
      meanings.push_back(fmt::format(
          "b{} = {} is {}", index, quantity(inequality, index == 0 ? cost_limit : inequality.limit),
          inequality.name));
    }
  }
  return conjuncts.empty() ? "some variable has no value left"
                           : fmt::format("no solution while {}, where {}",
                                         fmt::join(conjuncts, " and "), fmt::join(meanings, "; "));
}

}  // namespace myrmex::core
