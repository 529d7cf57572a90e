#include "tests/reference/elimination.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace myrmex::core::testing {
namespace {

/// The least limit for each direction. The last coefficient is that of the cost.
using HalfSpaces = std::map<std::vector<mpq_class>, mpq_class>;

void add_half_space(HalfSpaces& spaces, std::vector<mpq_class> normal, mpq_class limit, int sign) {
  const auto first =
      std::find_if(normal.begin(), normal.end(), [](const auto& each) { return each != 0; });
  const mpq_class unit = first == normal.end() ? mpq_class(sign) : mpq_class(sign * abs(*first));
  for (mpq_class& each : normal) {
    each /= unit;
  }
  limit /= unit;
  mpq_class& kept = spaces.try_emplace(std::move(normal), limit).first->second;
  kept = std::min(kept, limit);
}

HalfSpaces without_variable(const HalfSpaces& spaces, size_t variable) {
  HalfSpaces rest;
  for (const auto& [above, limit] : spaces) {
    if (above[variable] == 0) {
      add_half_space(rest, above, limit, 1);
    }
    for (const auto& [below, other_limit] : spaces) {
      if (above[variable] > 0 && below[variable] < 0) {
        const mpq_class factor = -above[variable] / below[variable];
        std::vector<mpq_class> sum = above;
        for (size_t index = 0; index < sum.size(); ++index) {
          sum[index] += factor * below[index];
        }
        add_half_space(rest, sum, limit + factor * other_limit, 1);
      }
    }
  }
  return rest;
}

/// The lowest and the highest value of the variable, given the later ones. Its own entry must be 0.
std::pair<std::optional<mpq_class>, std::optional<mpq_class>> range_in(
    const HalfSpaces& spaces, size_t variable, const std::vector<mpq_class>& point) {
  std::optional<mpq_class> lowest;
  std::optional<mpq_class> highest;
  for (const auto& [normal, limit] : spaces) {
    mpq_class room = limit;
    for (size_t index = 0; index < point.size(); ++index) {
      room -= normal[index] * point[index];
    }
    if (normal[variable] != 0) {
      const mpq_class end = room / normal[variable];
      normal[variable] > 0 ? highest = std::min(highest.value_or(end), end)
                           : lowest = std::max(lowest.value_or(end), end);
    } else if (room < 0) {
      return {1, 0};
    }
  }
  return {lowest, highest};
}

ExactAnswer solve_without_integers(const ExactModel& model) {
  const size_t count = model.columns.size();
  std::vector<HalfSpaces> stages(1);
  const auto add = [&](std::vector<mpq_class> normal, mpq_class limit, int sign) {
    normal.resize(count + 1);
    for (size_t index = 0; index < count; ++index) {
      if (model.columns[index].integer) {
        limit -= std::exchange(normal[index], 0) * *model.columns[index].lower;
      }
    }
    add_half_space(stages[0], normal, limit, sign);
  };
  std::vector<mpq_class> cost;
  for (size_t index = 0; index < count; ++index) {
    const ExactModel::Column& column = model.columns[index];
    cost.push_back(column.cost);
    std::vector<mpq_class> unit(count);
    unit[index] = 1;
    for (const auto& [bound, sign] : {std::pair(column.lower, -1), std::pair(column.upper, 1)}) {
      if (bound && !column.integer) {
        add(unit, *bound, sign);
      }
    }
  }
  cost.emplace_back(-1);
  add(cost, 0, 1);
  for (const auto& [coefficients, limit, is_equation] : model.rows) {
    add(coefficients, limit, 1);
    add(coefficients, limit, is_equation ? -1 : 1);
  }
  for (size_t index = 0; index < count; ++index) {
    stages.push_back(model.columns[index].integer ? stages.back()
                                                  : without_variable(stages.back(), index));
  }
  std::vector<mpq_class> point(count + 1);
  for (size_t index = count + 1; index-- > 0;) {
    const auto [lowest, highest] = range_in(stages[index], index, point);
    if (lowest && highest && *lowest > *highest) {
      return {};
    }
    if (index == count && !lowest) {
      return {ExactAnswer::Kind::unbounded};
    }
    const bool is_given = index < count && model.columns[index].integer;
    point[index] = is_given ? *model.columns[index].lower : lowest.value_or(highest.value_or(0));
  }
  return {ExactAnswer::Kind::optimal, point.back(), {point.begin(), point.end() - 1}};
}

std::string decimal_text(mpq_class number) {
  int places = 0;
  for (; number.get_den() != 1; ++places) {
    number *= 10;
  }
  return fmt::format("{}{}e-{}", number < 0 ? "" : "+", number.get_num().get_str(), places);
}

}  // namespace

std::string ExactModel::text() const {
  std::string text = "Minimize\n";
  std::string bounds = "Bounds\n";
  std::string integers = "General\n";
  for (size_t index = 0; index < columns.size(); ++index) {
    const auto& [lower, upper, cost, integer] = columns[index];
    text += fmt::format(" {} x{}", decimal_text(cost), index);
    bounds += fmt::format(" {} <= x{} <= {}\n", lower ? decimal_text(*lower) : "-inf", index,
                          upper ? decimal_text(*upper) : "+inf");
    integers += integer ? fmt::format(" x{}\n", index) : "";
  }
  text += "\nSubject To\n";
  for (const auto& [coefficients, limit, is_equation] : rows) {
    for (size_t index = 0; index < columns.size(); ++index) {
      text += fmt::format(" {} x{}", decimal_text(coefficients[index]), index);
    }
    text += fmt::format(" {} {}\n", is_equation ? "=" : "<=", decimal_text(limit));
  }
  return text + bounds + integers + "End\n";
}

ExactAnswer solve_by_elimination(const ExactModel& model) {
  const auto open = std::find_if(
      model.columns.begin(), model.columns.end(),
      [](const auto& column) { return column.integer && column.lower != column.upper; });
  if (open == model.columns.end()) {
    return solve_without_integers(model);
  }
  ExactAnswer best;
  ExactModel part = model;
  for (mpq_class value = *open->lower;
       value <= *open->upper && best.kind != ExactAnswer::Kind::unbounded; ++value) {
    ExactModel::Column& column = part.columns[open - model.columns.begin()];
    column.lower = column.upper = value;
    if (const ExactAnswer answer = solve_by_elimination(part);
        answer.kind > best.kind || (answer.kind == best.kind && answer.cost < best.cost)) {
      best = answer;
    }
  }
  return best;
}

}  // namespace myrmex::core::testing
