#include "formats/json_model.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "formats/json_text.hpp"
#include "model/limits.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

class JsonModelReader {
 public:
  explicit JsonModelReader(const Stop& stop) : poller_(stop) {}

  Model read(const JsonNode& root) {
    root.require_version_up_to(kModelVersion);
    root.allow_only({"format_version", "description", "variables", "constraints", "objective"});
    for (const JsonNode& node : root["variables"].items()) {
      read_variable(node);
    }
    for (const JsonNode& node :
         root.has("constraints") ? root["constraints"].items() : std::vector<JsonNode>()) {
      read_constraint(node);
    }
    if (root.has("objective") && !root["objective"].value().is_null()) {
      read_objective(root["objective"]);
    }
    return std::move(model_);
  }

 private:
  static Real number(const JsonNode& node) {
    // Beyond 2^53 a double is whole, and would stand for itself instead of the file's decimal.
    return std::abs(node.real()) < 0x1p53 ? node.real()
                                          : parse_decimal(node.value().dump()).value();
  }

  static Real number_or(const JsonNode& node, const std::string& key, Real otherwise) {
    return node.has(key) && !node[key].value().is_null() ? number(node[key]) : otherwise;
  }

  static size_t choice(const JsonNode& node, const std::vector<std::string>& names) {
    const auto found = std::find(names.begin(), names.end(), lower_case(node.text()));
    if (found == names.end()) {
      node.fail(unknown_name("value", node.text(), names));
    }
    return static_cast<size_t>(found - names.begin());
  }

  void read_variable(const JsonNode& node) {
    poller_.tick(256);
    const std::string& name = node["name"].text();
    const size_t type =
        node.has("type") ? choice(node["type"], {"integer", "helper", "continuous", "wide"}) : 0;
    const AnyVariable reference{
        type >= 2 ? static_cast<uint32_t>(model_.continuous.size()) : model_.variable_count(),
        type >= 2};
    if (name.empty() || !references_.emplace(name, reference).second) {
      node["name"].fail_expecting("a name that no other variable has");
    }
    if (reference.continuous) {
      node.allow_only({"name", "type", "from", "to"});
      const bool integer = type == 3;
      const auto bound = [&](const std::string& key, Real otherwise) {
        const Real value = number_or(node, key, otherwise);
        if (integer && std::isfinite(value) && !is_whole(value)) {
          node[key].fail_expecting("a whole number");
        }
        return value;
      };
      model_.continuous.push_back({name, bound("from", -kInfinity), bound("to", kInfinity),
                                   model_.variable_count(), integer});
      if (model_.continuous.back().lower > model_.continuous.back().upper) {
        node["to"].fail_expecting("a number that is not below 'from'");
      }
      return;
    }
    if (type == 0 && model_.helpers > 0) {
      node.fail("helpers must come after all other integer variables");
    }
    model_.helpers += type == 1 ? 1 : 0;
    model_.variables.push_back({read_domain(node), name});
  }

  static Domain read_domain(const JsonNode& node) {
    constexpr int64_t kLargest = int64_t{1} << 62;
    if (!node.has("values")) {
      node.allow_only({"name", "type", "from", "to", "values"});
      if (!node.has("from") || !node.has("to")) {
        node.fail(
            fmt::format("the key '{}' is missing; an integer without it needs the type 'wide'",
                        node.has("from") ? "to" : "from"));
      }
      const int64_t from = node["from"].integer(-kLargest, kLargest);
      return Domain(
          static_cast<uint32_t>(node["to"].integer(from, from + limits::kRangeSize - 1) - from + 1),
          from);
    }
    node.allow_only({"name", "type", "values"});
    std::vector<int64_t> values;
    for (const JsonNode& value : node["values"].items()) {
      values.push_back(value.integer(-kLargest, kLargest));
    }
    if (values.empty()) {
      node["values"].fail_expecting("at least one value");
    }
    return Domain::of(std::move(values));
  }

  [[nodiscard]] AnyVariable reference(const JsonNode& node) const {
    const auto found = references_.find(node.text());
    if (found == references_.end()) {
      node.fail(fmt::format("there is no variable {}", quote(node.text())));
    }
    return found->second;
  }

  [[nodiscard]] uint32_t discrete(const JsonNode& node) const {
    if (reference(node).continuous) {
      node.fail_expecting(model_.continuous[reference(node).index].integer
                              ? "an integer variable that is not wide"
                              : "an integer variable");
    }
    return reference(node).index;
  }

  [[nodiscard]] std::vector<uint32_t> discretes(const JsonNode& list) const {
    std::vector<uint32_t> variables;
    for (const JsonNode& name : list.items()) {
      variables.push_back(discrete(name));
    }
    return variables;
  }

  uint32_t position(const JsonNode& value, uint32_t variable) {
    poller_.tick(64);
    const auto found = model_.variables[variable].domain.position_of(value.integer());
    if (!found) {
      value.fail_expecting("a value of " + model_.name_of(variable));
    }
    return *found;
  }

  static std::vector<JsonNode> items_of(const JsonNode& node, size_t fewest, size_t most,
                                        std::string_view what) {
    if (!node.value().is_array() || node.value().size() < fewest || node.value().size() > most) {
      node.fail_expecting(what);
    }
    return node.items();
  }

  LinearForm read_terms(const JsonNode& node) {
    LinearForm form;
    for (const JsonNode& term :
         node.has("terms") ? node["terms"].items() : std::vector<JsonNode>()) {
      poller_.tick(64);
      const auto parts =
          items_of(term, 2, 3, "[coefficient, variable] or [coefficient, variable, value]");
      if (parts.size() == 2 && reference(parts[1]).continuous) {
        form.continuous.push_back({number(parts[0]), reference(parts[1]).index});
      } else {
        const uint32_t variable = discrete(parts[1]);
        form.terms.push_back({number(parts[0]), variable,
                              parts.size() == 3 ? position(parts[2], variable) : Term::kByValue});
      }
    }
    return form;
  }

  Pair read_pair(const JsonNode& node) {
    const auto parts = items_of(node, 2, 2, "[variable, value]");
    return {discrete(parts[0]), position(parts[1], discrete(parts[0]))};
  }

  /// Helpers get their values from the other kinds of constraint alone.
  void require_visible(AnyVariable variable, const JsonNode& node) const {
    if (!variable.continuous && variable.index >= model_.visible_count()) {
      node.fail(fmt::format("the helper {} cannot be part of such a constraint",
                            quote(model_.name_of(variable))));
    }
  }

  void read_linear(const JsonNode& node) {
    node.allow_only({"type", "name", "terms", "lower", "upper", "if"});
    Row row{read_terms(node), number_or(node, "lower", -kInfinity),
            number_or(node, "upper", kInfinity), node.has("name") ? node["name"].text() : ""};
    if (!node.has("if")) {
      model_.rows.push_back(std::move(row));
      return;
    }
    const Pair condition = read_pair(node["if"]);
    require_visible({condition.variable}, node["if"]);
    for (const Term& term : row.form.terms) {
      require_visible({term.variable}, node);
    }
    model_.indicators.push_back({condition, std::move(row)});
  }

  void read_semi_continuous(const JsonNode& node) {
    node.allow_only({"type", "variable", "lower", "upper"});
    const SemiContinuous semi{reference(node["variable"]), number_or(node, "lower", -kInfinity),
                              number_or(node, "upper", kInfinity)};
    require_visible(semi.variable, node["variable"]);
    if (semi.lower > semi.upper) {
      node["upper"].fail_expecting("a number that is not below 'lower'");
    }
    model_.semi_continuous.push_back(semi);
  }

  void read_set(const JsonNode& node, uint32_t width) {
    node.allow_only({"type", "name", "variables"});
    OrderedSet set{width, {}, node.has("name") ? node["name"].text() : ""};
    for (const JsonNode& member : node["variables"].items()) {
      poller_.tick(64);
      set.members.push_back(reference(member));
      require_visible(set.members.back(), member);
    }
    model_.ordered_sets.push_back(std::move(set));
  }

  void read_constraint(const JsonNode& node) {
    const size_t type = choice(node["type"], {"alt", "alf", "amt", "amf", "linear", "table",
                                              "semicontinuous", "sos1", "sos2"});
    if (type >= 7) {
      read_set(node, type == 7 ? 1 : 2);
    } else if (type == 6) {
      read_semi_continuous(node);
    } else if (type == 5) {
      read_table(node);
    } else if (type == 4) {
      read_linear(node);
    } else {
      node.allow_only({"type", "count", "pairs"});
      Cardinality cardinality{static_cast<Cardinality::Kind>(type),
                              static_cast<uint32_t>(node["count"].integer(0, INT32_MAX)),
                              {}};
      for (const JsonNode& pair : node["pairs"].items()) {
        cardinality.pairs.push_back(read_pair(pair));
      }
      model_.cardinalities.push_back(std::move(cardinality));
    }
  }

  static Cost read_cost(const JsonNode& node) {
    return node.value() == "forbidden" ? kForbidden : node.integer(0, kForbidden - 1);
  }

  Relation read_relation(const JsonNode& node, const std::vector<uint32_t>& scope) {
    Relation relation{static_cast<uint32_t>(scope.size())};
    relation.default_cost = node.has("default") ? read_cost(node["default"]) : 0;
    relation.listed_cost = node.has("cost")             ? read_cost(node["cost"])
                           : relation.default_cost == 0 ? kForbidden
                                                        : 0;
    const std::vector<JsonNode> tuples = node["tuples"].items();
    if (node.has("costs")) {
      for (const JsonNode& cost :
           items_of(node["costs"], tuples.size(), tuples.size(), "a cost for each tuple")) {
        relation.costs.push_back(read_cost(cost));
      }
    } else if (scope.empty()) {
      relation.costs.assign(tuples.size(), relation.listed_cost);
    }
    const bool takes_wildcards = scope.size() > 2 && relation.costs.empty() && relation.is_hard();
    for (const JsonNode& tuple : tuples) {
      const auto values =
          items_of(tuple, scope.size(), scope.size(), "a value for each variable of the scope");
      for (size_t column = 0; column < scope.size(); ++column) {
        relation.tuples.push_back(takes_wildcards && values[column].value() == "*"
                                      ? Relation::kAny
                                      : position(values[column], scope[column]));
      }
    }
    return relation;
  }

  void read_table(const JsonNode& node) {
    node.allow_only({"type", node.has("scopes") ? "scopes" : "scope", "tuples",
                     node.has("costs") ? "costs" : "cost", "default"});
    const Table* previous = nullptr;
    for (const JsonNode& names :
         node.has("scopes") ? node["scopes"].items() : std::vector{node["scope"]}) {
      poller_.tick(64);
      std::vector<uint32_t> scope = discretes(names);
      const bool alike =
          previous != nullptr &&
          std::equal(scope.begin(), scope.end(), previous->scope.begin(), previous->scope.end(),
                     [&](uint32_t a, uint32_t b) {
                       return model_.variables[a].domain == model_.variables[b].domain;
                     });
      auto relation =
          alike ? previous->relation : std::make_shared<Relation>(read_relation(node, scope));
      previous = &model_.tables.emplace_back(Table{std::move(scope), std::move(relation)});
    }
  }

  void read_objective(const JsonNode& node) {
    Objective& objective = model_.objective.emplace();
    objective.maximise =
        node.has("sense") &&
        choice(node["sense"], {"minimise", "maximise", "minimize", "maximize", "min", "max"}) % 2 ==
            1;
    objective.kind = static_cast<Objective::Kind>(
        node.has("of") ? choice(node["of"], {"sum", "maximum", "minimum", "colours"}) : 0);
    if (objective.kind == Objective::Kind::sum) {
      node.allow_only({"sense", "of", "terms", "constant", "top"});
      objective.form = read_terms(node);
      objective.constant = number_or(node, "constant", 0);
      objective.top = node.has("top") ? node["top"].integer(0) : kForbidden;
    } else if (objective.kind == Objective::Kind::colours) {
      node.allow_only({"sense", "of"});
    } else {
      node.allow_only({"sense", "of", "variables"});
      objective.over = discretes(node["variables"]);
    }
  }

  StopPoller poller_;
  Model model_;
  std::unordered_map<std::string, AnyVariable> references_;
};

}  // namespace

bool looks_like_json(const Source& source) {
  const size_t first = source.text.find_first_not_of(" \t\n");
  return first != std::string::npos && (source.text[first] == '{' || source.text[first] == '/');
}

Model read_json(const Source& source) {
  const Json json = parse_json(source);
  return JsonModelReader(source.stop).read(JsonNode(json, source.name));
}

}  // namespace myrmex::core
