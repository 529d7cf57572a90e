#include "formats/xcsp3/constraints.hpp"

#include "formats/tabulate.hpp"
#include "formats/xcsp3/definedness.hpp"
#include "model/limits.hpp"

namespace myrmex::core::xcsp3 {
namespace {

/// Throws InputError where that would join two words or numbers into one.
std::string without_blanks(std::string_view text) {
  const auto is_separator = [](char letter) {
    return std::string_view("(){},").find(letter) != std::string_view::npos;
  };
  std::string packed;
  packed.reserve(text.size());
  bool after_blank = false;
  for (size_t index = 0; index < text.size(); ++index) {
    const char letter = text[index];
    const bool is_blank = static_cast<unsigned char>(letter) <= ' ';
    if (!is_blank && after_blank && !packed.empty() && !is_separator(letter) &&
        !is_separator(packed.back())) {
      throw InputError(
          fmt::format("expected a comma or a bracket before {}", quote(text.substr(index))));
    }
    if (!is_blank) {
      packed += letter;
    }
    after_blank = is_blank;
  }
  return packed;
}

int64_t start_index(const Element& table, const char* attribute) {
  const auto [first, last] = parse_range(table.attribute(attribute, "0"));
  return first == last ? first
                       : throw InputError(fmt::format("'{}' must be one integer", attribute));
}

Operator order_named(const Element& constraint) {
  const Operator order = operator_named(without_blanks(constraint.only("operator").text()));
  if (order < Operator::less || order > Operator::greater) {
    throw InputError("expected the operator lt, le, ge or gt");
  }
  return order;
}

Expression sum_of(Expressions terms) {
  return terms.empty() ? Expression::constant(0) : Expression::of(Operator::add, std::move(terms));
}

Expression is_among(const Expression& item, const Expressions& values) {
  Expression some = Expression::of(Operator::any, {Expression::constant(0)});
  for (const Expression& value : values) {
    some.operands.push_back(Expression::of(Operator::equal, {item, value}));
  }
  return some;
}

std::vector<Expressions> columns_of(const std::vector<Expressions>& rows) {
  std::vector<Expressions> columns(rows[0].size());
  for (const Expressions& row : rows) {
    for (size_t column = 0; column < row.size(); ++column) {
      columns[column].push_back(row[column]);
    }
  }
  return columns;
}

void require_same_length(const Expressions& a, const Expressions& b, const char* what) {
  if (a.size() != b.size()) {
    throw InputError(fmt::format("expected {} {}, found {}", a.size(), what, b.size()));
  }
}

}  // namespace

void ConstraintReader::read(const Element& constraint) {
  const std::string name = constraint.name();
  const auto compare = [&](const Expression& subject) {
    poster_.require(condition(constraint, subject));
  };
  const auto list = [&] {
    Expressions items = list_in(constraint.text_of("list"));
    return items.empty() ? throw InputError("expected a list that is not empty") : items;
  };
  if (name == "extension") {
    read_extension(constraint);
  } else if (name == "intension") {
    constraint.children({"function"});
    const Expression truth = symbols_.expression(constraint.text_of("function"));
    const auto defined = where_defined(truth, model_, poster_);
    poster_.require(defined ? Expression::of(Operator::all, {*defined, truth}) : truth);
  } else if (name == "alldifferent") {
    read_all_different(constraint);
  } else if (name == "allequal") {
    constraint.children({"list"});
    poster_.require(Expression::of(Operator::equal, list()));
  } else if (name == "sum") {
    constraint.children({"list", "coeffs", "condition"});
    compare(sum_of(weighted_list(constraint)));
  } else if (name == "minimum" || name == "maximum") {
    constraint.children({"list", "condition"});
    compare(Expression::of(name == "minimum" ? Operator::minimum : Operator::maximum, list()));
  } else if (name == "count") {
    read_count(constraint);
  } else if (name == "element") {
    read_element(constraint);
  } else if (name == "ordered") {
    read_ordered(constraint);
  } else if (name == "lex") {
    read_lex(constraint);
  } else if (name == "instantiation") {
    read_instantiation(constraint);
  } else {
    throw InputError(fmt::format("the constraint <{}> is not supported", constraint.node().name()));
  }
  constraint.allow_attributes({});
}

void ConstraintReader::require_defined(const Expression& expression) const {
  if (const auto defined = where_defined(expression, model_, poster_)) {
    poster_.require(*defined);
  }
}

Expression ConstraintReader::value_in(std::string_view text) const {
  Expression value = symbols_.expression(text);
  require_defined(value);
  return value;
}

Expressions ConstraintReader::list_in(std::string_view text) const {
  Expressions items = symbols_.list(text);
  for (const Expression& item : items) {
    require_defined(item);
  }
  return items;
}

Expressions ConstraintReader::weighted_list(const Element& element) const {
  Expressions items = list_in(element.text_of("list"));
  if (element.has("coeffs")) {
    const Expressions coefficients = list_in(element.only("coeffs").text());
    require_same_length(items, coefficients, "coefficients");
    for (size_t index = 0; index < items.size(); ++index) {
      items[index] = Expression::of(Operator::multiply, {coefficients[index], items[index]});
    }
  }
  return items;
}

Expression ConstraintReader::condition(const Element& constraint, const Expression& subject) const {
  const std::string text = without_blanks(constraint.only("condition").text());
  const size_t comma = text.find(',');
  if (!text.starts_with('(') || !text.ends_with(')') || comma == std::string::npos) {
    throw InputError(fmt::format("expected a condition such as (le,10), found {}", quote(text)));
  }
  const Operator op = operator_named(text.substr(1, comma - 1));
  std::string operand = text.substr(comma + 1, text.size() - comma - 2);
  if (op < Operator::less || op > Operator::not_in) {
    throw InputError(fmt::format("expected a comparison in the condition {}", quote(text)));
  }
  if (op != Operator::in && op != Operator::not_in) {
    return Expression::of(op, {subject, value_in(operand)});
  }
  if (operand.starts_with('{') && operand.ends_with('}')) {
    std::replace(operand.begin(), operand.end(), ',', ' ');
    return Expression::of(
        op,
        {subject, Expression::of(Operator::set, list_in(operand.substr(1, operand.size() - 2)))});
  }
  const auto [first, last] = parse_range(operand);
  const Expression within = Expression::of(
      Operator::all, {Expression::of(Operator::at_least, {subject, Expression::constant(first)}),
                      Expression::of(Operator::at_most, {subject, Expression::constant(last)})});
  return op == Operator::in ? within : Expression::of(Operator::negation, {within});
}

Relation ConstraintReader::read_tuples(const Element& tuples,
                                       std::span<const uint32_t> scope) const {
  const bool supports = tuples.name() == "supports";
  Relation relation{static_cast<uint32_t>(scope.size()),
                    {},
                    {},
                    supports ? 0 : kForbidden,
                    supports ? kForbidden : 0};
  const auto domain = [&](size_t column) -> const Domain& {
    return model_.variables[scope[column]].domain;
  };
  const std::string raw = tuples.raw_text();
  if (scope.size() == 1 && raw.find('(') == std::string::npos) {
    writable_sizes(model_, scope);
    for (const std::string_view item : split_items(raw)) {
      const auto [first, last] = parse_range(item);
      for (int64_t value = std::max(first, domain(0).lowest());
           value <= std::min(last, domain(0).highest()); ++value) {
        if (const auto position = domain(0).position_of(value)) {
          relation.tuples.push_back(*position);
        }
      }
    }
    return relation;
  }
  const std::string text = without_blanks(raw);
  std::vector<uint32_t> tuple;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view start = rest;
    tuple.clear();
    for (size_t column = 0; column < scope.size(); ++column) {
      const std::string_view value = rest.substr(1, rest.find_first_of(",)", 1) - 1);
      const auto number = parse_integer(value);
      const bool well_placed = rest[0] == (column == 0 ? '(' : ',');
      rest.remove_prefix(value.size() + 1);
      if (!well_placed || (!number && value != "*") ||
          !rest.starts_with(column + 1 == scope.size() ? ')' : ',')) {
        throw InputError(
            fmt::format("expected a tuple of {} integers, found {}", scope.size(), quote(start)));
      }
      if (const auto position = number ? domain(column).position_of(*number) : Relation::kAny) {
        tuple.push_back(*position);
      }
    }
    rest.remove_prefix(1);
    if (tuple.size() == scope.size()) {  // A tuple outside the domains says nothing.
      relation.tuples.insert(relation.tuples.end(), tuple.begin(), tuple.end());
    }
  }
  if (scope.size() <= 2 &&
      std::count(relation.tuples.begin(), relation.tuples.end(), Relation::kAny) > 0) {
    const std::vector<uint32_t> sizes = writable_sizes(model_, scope);
    const std::vector<Cost> costs = all_costs(relation, sizes);
    relation.tuples.clear();
    auto cost = costs.begin();
    for_each_tuple(sizes, [&](const std::vector<uint32_t>& each) {
      if (*cost++ != relation.default_cost) {
        relation.tuples.insert(relation.tuples.end(), each.begin(), each.end());
      }
    });
  }
  return relation;
}

void ConstraintReader::read_extension(const Element& constraint) {
  const char* kind = constraint.has("supports") ? "supports" : "conflicts";
  constraint.children({"list", kind});
  std::vector<uint32_t> scope;
  for (const Expression& item : list_in(constraint.only("list").text())) {
    scope.push_back(poster_.variable_for(item));
  }
  if (scope.empty()) {
    throw InputError("expected a list that is not empty");
  }
  const Element tuples = constraint.only(kind);
  auto& relation = relations_[{tuples.node(), poster_.domains_key(scope)}];
  if (!relation) {
    relation = std::make_shared<Relation>(read_tuples(tuples, scope));
  }
  poster_.add({std::move(scope), relation});
}

std::vector<Expressions> ConstraintReader::lists_of(const Element& constraint) const {
  std::vector<Expressions> lists;
  for (const Element& list : constraint.all("list")) {
    list.allow_attributes({});
    lists.push_back(list_in(list.text()));
    require_same_length(lists.front(), lists.back(), "items in each list");
  }
  if (lists.empty() || lists[0].empty()) {
    throw InputError("expected a <list> that is not empty");
  }
  return lists;
}

void ConstraintReader::require_distinct(const Expressions& items, const Expressions& exceptions) {
  if (items.size() * items.size() / 2 > limits::kConstraints) {
    throw InputError(
        fmt::format("{} items make more than {} pairs", items.size(), limits::kConstraints));
  }
  Expressions simple;
  for (const Expression& item : items) {
    simple.push_back(item.variables().size() > 1 ? Expression::variable(poster_.variable_for(item))
                                                 : item);
  }
  for (size_t second = 1; second < simple.size(); ++second) {
    for (size_t first = 0; first < second; ++first) {
      const Expression differ = Expression::of(Operator::differ, {simple[first], simple[second]});
      poster_.require(
          exceptions.empty()
              ? differ
              : Expression::of(Operator::any, {differ, is_among(simple[first], exceptions)}));
    }
  }
}

void ConstraintReader::read_all_different(const Element& constraint) {
  constraint.children({constraint.has("matrix") ? "matrix" : "list", "except"});
  const Expressions exceptions =
      constraint.has("except") ? list_in(constraint.only("except").text()) : Expressions();
  if (constraint.has("matrix")) {
    const auto rows = symbols_.matrix(constraint.only("matrix").text());
    for (const auto& lines : {rows, columns_of(rows)}) {
      for (const Expressions& line : lines) {
        require_distinct(line, exceptions);
      }
    }
    return;
  }
  if (constraint.all("list").size() <= 1) {
    require_distinct(list_in(constraint.text_of("list")), exceptions);
    return;
  }
  constraint.children({"list"});
  const auto lists = lists_of(constraint);
  for (size_t second = 1; second < lists.size(); ++second) {
    for (size_t first = 0; first < second; ++first) {
      Expression somewhere{Operator::any};
      for (size_t place = 0; place < lists[first].size(); ++place) {
        somewhere.operands.push_back(
            Expression::of(Operator::differ, {lists[first][place], lists[second][place]}));
      }
      poster_.require(somewhere);
    }
  }
}

void ConstraintReader::read_count(const Element& constraint) {
  constraint.children({"list", "values", "condition"});
  const Expressions values = list_in(constraint.only("values").text());
  Expressions hits;
  for (const Expression& item : list_in(constraint.only("list").text())) {
    hits.push_back(is_among(item, values));
  }
  poster_.require(condition(constraint, sum_of(std::move(hits))));
}

void ConstraintReader::read_element(const Element& constraint) {
  const bool is_matrix = constraint.has("matrix");
  constraint.children(
      {is_matrix ? "matrix" : "list", "index", constraint.has("value") ? "value" : "condition"});
  const Element table = is_matrix ? constraint.only("matrix", {"startRowIndex", "startColIndex"})
                                  : constraint.only("list", {"startIndex"});
  const auto rows =
      is_matrix ? symbols_.matrix(table.text()) : std::vector(1, list_in(table.text()));
  const Expressions indices =
      constraint.has("index") ? list_in(constraint.only("index").text()) : Expressions();
  if (indices.size() != (is_matrix ? 2U : 1U) && (is_matrix || !indices.empty())) {
    throw InputError(
        fmt::format("expected {} in <index>", is_matrix ? "a row and a column" : "one variable"));
  }
  const int64_t first_row = start_index(table, "startRowIndex");
  const int64_t first_column = start_index(table, is_matrix ? "startColIndex" : "startIndex");
  const auto matches = [&](const Expression& item) {
    return constraint.has("value")
               ? Expression::of(Operator::equal, {item, value_in(constraint.only("value").text())})
               : condition(constraint, item);
  };
  Expression every = Expression::of(Operator::all, {Expression::constant(1)});
  Expression some = Expression::of(Operator::any, {Expression::constant(0)});
  const auto keep_within = [&](const Expression& index, int64_t first, size_t count) {
    every.operands.push_back(
        Expression::of(Operator::at_least, {index, Expression::constant(first)}));
    every.operands.push_back(Expression::of(
        Operator::less, {index, Expression::constant(first + static_cast<int64_t>(count))}));
  };
  for (int64_t row = 0; row < std::ssize(rows); ++row) {
    for (int64_t column = 0; column < std::ssize(rows[row]); ++column) {
      if (indices.empty()) {
        some.operands.push_back(matches(rows[row][column]));
        continue;
      }
      Expression elsewhere = Expression::of(
          Operator::any,
          {Expression::of(Operator::differ,
                          {indices.back(), Expression::constant(first_column + column)})});
      if (is_matrix) {
        elsewhere.operands.push_back(
            Expression::of(Operator::differ, {indices[0], Expression::constant(first_row + row)}));
      }
      elsewhere.operands.push_back(matches(rows[row][column]));
      every.operands.push_back(std::move(elsewhere));
    }
  }
  if (!indices.empty()) {
    keep_within(indices.back(), first_column, rows[0].size());
  }
  if (is_matrix) {
    keep_within(indices[0], first_row, rows.size());
  }
  poster_.require(indices.empty() ? some : every);
}

void ConstraintReader::read_ordered(const Element& constraint) {
  constraint.children({"list", "lengths", "operator"});
  const Expressions items = list_in(constraint.only("list").text());
  const Operator order = order_named(constraint);
  Expressions lengths(std::max<size_t>(items.size(), 1) - 1);
  if (constraint.has("lengths")) {
    const Expressions given = list_in(constraint.only("lengths").text());
    require_same_length(lengths, given, "lengths");
    lengths = given;
  }
  for (size_t index = 0; index < lengths.size(); ++index) {
    poster_.require(
        Expression::of(order, {sum_of({items[index], lengths[index]}), items[index + 1]}));
  }
}

void ConstraintReader::require_lex(const std::vector<Expressions>& lists, Operator order) {
  const Operator strict = order <= Operator::at_most ? Operator::less : Operator::greater;
  const Operator weak = order <= Operator::at_most ? Operator::at_most : Operator::at_least;
  for (size_t next = 1; next < lists.size(); ++next) {
    // Each place is in order, unless an earlier one has decided.
    Expression decided = Expression::constant(0);
    for (size_t place = 0; place < lists[next].size(); ++place) {
      const Expressions pair = {lists[next - 1][place], lists[next][place]};
      const bool last = place + 1 == lists[next].size();
      poster_.require(
          Expression::of(Operator::any, {decided, Expression::of(last ? order : weak, pair)}));
      if (!last) {
        decided = Expression::variable(poster_.variable_for(
            Expression::of(Operator::any, {decided, Expression::of(strict, pair)})));
      }
    }
  }
}

void ConstraintReader::read_lex(const Element& constraint) {
  constraint.children({constraint.has("matrix") ? "matrix" : "list", "operator"});
  const auto lists = constraint.has("matrix") ? symbols_.matrix(constraint.only("matrix").text())
                                              : lists_of(constraint);
  require_lex(lists, order_named(constraint));
  if (constraint.has("matrix")) {
    require_lex(columns_of(lists), order_named(constraint));
  }
}

void ConstraintReader::read_instantiation(const Element& constraint) {
  constraint.children({"list", "values"});
  const Expressions items = list_in(constraint.only("list").text());
  const Expressions values = list_in(constraint.only("values").text());
  require_same_length(items, values, "values");
  for (size_t index = 0; index < items.size(); ++index) {
    poster_.require(Expression::of(Operator::equal, {items[index], values[index]}));
  }
}

}  // namespace myrmex::core::xcsp3
