#include "formats/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "lowering/implied_bounds.hpp"
#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

bool is_too_wide(Real lower, Real upper) {
  return !(upper - lower < limits::kRangeSize && std::abs(lower) < 0x1p53L);
}

class ModelOfColumns {
 public:
  ModelOfColumns(NamedProgram& named, const Source& source)
      : named_(named),
        program_(named.program),
        source_(source),
        stated_(program_.box),
        has_domain_(program_.is_integer.begin(), program_.is_integer.end()) {}

  Model build() {
    set_conditional_rows_aside();
    settle_bounds();
    find_domains();
    for (uint32_t column = 0; column < program_.columns(); ++column) {
      add_variable(column);
    }
    for (size_t row = 0; row < program_.rows.size(); ++row) {
      if (const auto source = source_rows_.find(row); source != source_rows_.end()) {
        model_.ranges_from_rows.emplace(model_.rows.size(), source->second);
      }
      if (!is_conditional_[row]) {
        model_.rows.push_back(row_of(program_.rows[row], named_.row_names[row]));
      }
    }
    for (const uint32_t column : contradictory_) {
      model_.rows.push_back({{}, 1, kInfinity, "the bounds of " + named_.column_names[column]});
    }
    for (size_t index = 0; index < named_.conditions.size(); ++index) {
      add_indicator(named_.conditions[index], conditional_rows_[index]);
    }
    for (NamedProgram::Set& set : named_.sets) {
      add_set(set);
    }
    return std::move(model_);
  }

 private:
  /// No bound may be inferred from them.
  void set_conditional_rows_aside() {
    is_conditional_.resize(program_.rows.size());
    for (const auto& condition : named_.conditions) {
      conditional_rows_.push_back(program_.rows[condition.row]);
    }
    for (const auto& condition : named_.conditions) {
      program_.rows[condition.row] = {};
      is_conditional_[condition.row] = true;
    }
  }

  /// Makes an integer's bounds whole. Returns whether they leave the column a value.
  [[nodiscard]] bool round_bounds(ExactBox& box, uint32_t column) const {
    Real& lower = box.lower[column];
    Real& upper = box.upper[column];
    if (program_.is_integer[column] != 0) {
      lower = std::ceil(lower - kTolerance) + 0;
      upper = std::floor(upper + kTolerance);
    }
    return lower <= upper && lower < kInfinity && upper > -kInfinity;
  }

  void settle_bounds() {
    auto& [lower, upper] = program_.box;
    for (uint32_t column = 0; column < program_.columns(); ++column) {
      if (!round_bounds(program_.box, column)) {
        lower[column] = upper[column] = 0;
        named_.is_semi[column] ? warn_of_only_zero(column) : contradictory_.push_back(column);
      }
      stated_.lower[column] = lower[column];
      stated_.upper[column] = upper[column];
      if (named_.is_semi[column]) {
        lower[column] = std::min(lower[column], 0.0L);
        upper[column] = std::max(upper[column], 0.0L);
      }
    }
  }

  void warn_of_only_zero(uint32_t column) const {
    source_.warn(fmt::format("{}: the bounds of the semi-continuous {} leave it only 0",
                             source_.name, quote(named_.column_names[column])));
  }

  [[nodiscard]] bool is_wide_integer(const ExactBox& box, uint32_t column) const {
    return program_.is_integer[column] != 0 && is_too_wide(box.lower[column], box.upper[column]);
  }

  void find_domains() {
    const auto has_no_wide_integer = [&](const ExactBox& box) {
      for (uint32_t column = 0; column < program_.columns(); ++column) {
        if (is_wide_integer(box, column)) {
          return false;
        }
      }
      return true;
    };
    domains_ =
        implied_box(program_.rows, program_.box, has_no_wide_integer, source_.stop,
                    [&](uint32_t row, uint32_t column) { narrowing_rows_[column].insert(row); });
    for (uint32_t column = 0; column < program_.columns(); ++column) {
      if (!is_wide_integer(program_.box, column)) {
        domains_.lower[column] = program_.box.lower[column];
        domains_.upper[column] = program_.box.upper[column];
      } else if (!round_bounds(domains_, column)) {
        domains_.lower[column] = domains_.upper[column] = 0;
        contradictory_.push_back(column);
      }
      has_domain_[column] = has_domain_[column] && !is_wide_integer(domains_, column);
    }
    std::vector<ExactEntry> costs;
    for (uint32_t column = 0; column < program_.columns(); ++column) {
      costs.push_back({column, has_domain_[column] ? program_.costs[column] : 0});
    }
    keep_sum_in_range(costs);
    for (const auto* rows : {&program_.rows, &conditional_rows_}) {
      for (const ExactRow& row : *rows) {
        keep_sum_in_range(row.entries);
      }
    }
  }

  /// Sums over Domains are taken in 64 bits, so the integers that could overflow one do without.
  void keep_sum_in_range(std::span<const ExactEntry> entries) {
    constexpr Real kLargestSum = 0x1p61L;  // Half of the limit, for a constant or a big M.
    const auto size_of = [&](const ExactEntry& entry) {
      return has_domain_[entry.column]
                 ? std::abs(entry.coefficient) *
                       std::max(-domains_.lower[entry.column], domains_.upper[entry.column])
                 : 0;
    };
    Real sum = 0;
    for (const ExactEntry& entry : entries) {
      sum += size_of(entry);
    }
    if (sum < kLargestSum) {
      return;
    }
    for (const ExactEntry& entry : entries) {
      const bool is_flag = domains_.lower[entry.column] >= 0 && domains_.upper[entry.column] <= 1;
      if (!is_flag && size_of(entry) * static_cast<Real>(entries.size()) >= kLargestSum) {
        has_domain_[entry.column] = false;
      }
    }
  }

  /// The rows that narrowed the next variable, those that narrowed their columns, and so on.
  void note_source_rows(uint32_t first) {
    for (std::vector<uint32_t> columns = {first}; !columns.empty();) {
      const auto narrowed = narrowing_rows_.extract(columns.back());
      columns.pop_back();
      for (const uint32_t row : narrowed ? narrowed.mapped() : std::set<uint32_t>()) {
        if (source_rows_.emplace(row, model_.variable_count()).second) {
          for (const ExactEntry& entry : program_.rows[row].entries) {
            columns.push_back(entry.column);
          }
        }
      }
    }
  }

  void add_variable(uint32_t column) {
    const std::string& name = named_.column_names[column];
    if (has_domain_[column]) {
      if (is_wide_integer(program_.box, column)) {
        note_source_rows(column);
      }
      variables_.push_back({model_.variable_count()});
      const Real lower = domains_.lower[column];
      model_.variables.push_back({Domain(static_cast<uint32_t>(domains_.upper[column] - lower + 1),
                                         static_cast<int64_t>(lower)),
                                  name});
    } else {
      variables_.push_back({static_cast<uint32_t>(model_.continuous.size()), true});
      model_.continuous.push_back({name, program_.box.lower[column], program_.box.upper[column],
                                   model_.variable_count(), program_.is_integer[column] != 0});
    }
    if (named_.is_semi[column] && (stated_.lower[column] > 0 || stated_.upper[column] < 0)) {
      model_.semi_continuous.push_back(
          {variables_.back(), stated_.lower[column], stated_.upper[column]});
    }
    add_term(model_.objective->form, {column, program_.costs[column]});
  }

  void add_term(LinearForm& form, const ExactEntry& entry) const {
    const auto [index, continuous] = variables_[entry.column];
    if (entry.coefficient != 0 && continuous) {
      form.continuous.push_back({entry.coefficient, index});
    } else if (entry.coefficient != 0) {
      form.terms.push_back({entry.coefficient, index});
    }
  }

  [[nodiscard]] Row row_of(const ExactRow& columns, const std::string& name) const {
    if (columns.lower == kInfinity || columns.upper == -kInfinity) {
      throw InputError(fmt::format("{}: the row {} asks for an infinite sum", source_.name,
                                   name.empty() ? "without a name" : quote(name)));
    }
    Row row{{}, columns.lower, columns.upper, name};
    for (const ExactEntry& entry : columns.entries) {
      add_term(row.form, entry);
    }
    return row;
  }

  void add_indicator(const NamedProgram::Condition& condition, const ExactRow& row) {
    const auto [variable, continuous] = variables_[condition.column];
    if (continuous) {
      throw InputError(fmt::format("{}:{}: the indicator {} is not a binary variable", source_.name,
                                   condition.line, quote(named_.column_names[condition.column])));
    }
    if (const auto position = model_.variables[variable].domain.position_of(condition.value)) {
      model_.indicators.push_back(
          {{variable, *position}, row_of(row, named_.row_names[condition.row])});
    }
  }

  void add_set(NamedProgram::Set& set) {
    std::stable_sort(
        set.members.begin(), set.members.end(),
        [](const ExactEntry& a, const ExactEntry& b) { return a.coefficient < b.coefficient; });
    OrderedSet& ordered = model_.ordered_sets.emplace_back(OrderedSet{set.width, {}, set.name});
    for (const ExactEntry& member : set.members) {
      ordered.members.push_back(variables_[member.column]);
    }
  }

  NamedProgram& named_;
  ExactProgram& program_;
  const Source& source_;
  Model model_{{}, {}, Objective{.maximise = named_.maximise, .constant = program_.constant}};
  ExactBox stated_;  ///< Unlike the program's, without the 0 of a semi-continuous column.
  std::map<uint32_t, std::set<uint32_t>> narrowing_rows_;  ///< By column.
  std::map<size_t, uint32_t> source_rows_;  ///< As `ranges_from_rows`, by the rows of the program.
  ExactBox domains_;
  std::vector<bool> has_domain_;
  std::vector<bool> is_conditional_;
  std::vector<ExactRow> conditional_rows_;  ///< One per condition.
  std::vector<uint32_t> contradictory_;
  std::vector<AnyVariable> variables_;
};

}  // namespace

uint32_t NamedProgram::column(std::string_view name) {
  if (const auto known = find_column(name)) {
    return *known;
  }
  numbers_.emplace(name, column_names.size());
  column_names.emplace_back(name);
  has_lower.push_back(false);
  is_semi.push_back(false);
  return program.add_column(0, kInfinity, 0, false);
}

std::optional<uint32_t> NamedProgram::find_column(std::string_view name) const {
  const auto found = numbers_.find(name);
  return found != numbers_.end() ? std::optional(found->second) : std::nullopt;
}

void NamedProgram::open_below_negative_uppers(const Source& source) {
  for (uint32_t index = 0; index < program.columns(); ++index) {
    if (program.box.upper[index] < 0 && !has_lower[index]) {
      program.box.lower[index] = -kInfinity;
      warnings.push_back(fmt::format(
          "{}: {} has a negative upper bound and no lower one, so that is minus infinity",
          source.name, quote(column_names[index])));
    }
  }
}

Model NamedProgram::to_model(const Source& source) && {
  std::for_each(warnings.begin(), warnings.end(), source.warn);
  return ModelOfColumns(*this, source).build();
}

std::optional<Real> parse_bound(std::string_view text) {
  if (const auto whole = parse_integer(text)) {
    return Real(*whole);
  }
  const Real infinite = text.starts_with('-') ? -kInfinity : kInfinity;
  if (const auto real = parse_decimal(text)) {
    return std::abs(*real) >= kAsInfinite ? infinite : *real;
  }
  text.remove_prefix(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
  return is_keyword(text, {"inf", "infinity"}) ? std::optional(infinite) : std::nullopt;
}

bool is_keyword(std::string_view text, std::string_view keyword) {
  return std::equal(text.begin(), text.end(), keyword.begin(), keyword.end(),
                    [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
}

bool is_keyword(std::string_view text, std::initializer_list<std::string_view> keywords) {
  return std::any_of(keywords.begin(), keywords.end(),
                     [&](std::string_view keyword) { return is_keyword(text, keyword); });
}

}  // namespace myrmex::core
