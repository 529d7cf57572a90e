#include "formats/wcsp.hpp"

#include <algorithm>

#include "formats/tokenizer.hpp"
#include "model/limits.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

class WcspReader {
 public:
  explicit WcspReader(const Source& source) : tokens_(source, {}, "#") {}

  Model read() {
    tokens_.word("the problem's name");
    const size_t variables = tokens_.count("the number of variables", limits::kVariables);
    const int64_t largest = tokens_.integer("the largest domain size", 0);
    const size_t functions = tokens_.count("the number of cost functions");
    top_ = tokens_.integer("top, the forbidden cost", 0);
    model_.objective = Objective{top_};
    model_.variables.reserve(variables);
    bool has_warned = false;
    for (size_t variable = 0; variable < variables; ++variable) {
      if (tokens_.peek().starts_with('-')) {
        tokens_.fail_expecting("a domain size (interval variables are not supported)");
      }
      const int64_t size = tokens_.integer("a domain size", 1, limits::kDomainSize);
      if (size > largest && !std::exchange(has_warned, true)) {
        tokens_.warn(fmt::format("the header announces domains of up to {} values, and one has {}",
                                 largest, size));
      }
      model_.variables.push_back({Domain(static_cast<uint32_t>(size))});
    }
    for (size_t function = 0; function < functions; ++function) {
      model_.tables.push_back(read_function());
    }
    if (!tokens_.at_end()) {
      tokens_.fail_expecting(
          fmt::format("the end of the file after the header's {} cost functions", functions));
    }
    return std::move(model_);
  }

 private:
  Cost read_cost(std::string_view what) {
    const Cost cost = tokens_.integer(what, 0);
    return cost >= top_ && cost > 0 ? kForbidden : cost;
  }

  Table read_function() {
    const int64_t arity =
        tokens_.integer("an arity", -int64_t{limits::kVariables}, limits::kVariables);
    Table table;
    for (int64_t column = 0; column < std::abs(arity); ++column) {
      table.scope.push_back(tokens_.index("a variable number", model_.variables.size()));
    }
    if (tokens_.accept("-1")) {
      tokens_.fail(fmt::format("the global cost function {} is not supported",
                               quote(tokens_.word("the name of a global cost function"))));
    }
    const Cost default_cost = read_cost("a default cost");
    table.relation = tokens_.peek().starts_with('-') ? reuse_table(table.scope)
                                                     : read_tuples(table.scope, default_cost);
    if (arity < 0) {
      shared_.push_back(table);
    }
    return table;
  }

  std::shared_ptr<const Relation> read_tuples(const std::vector<uint32_t>& scope,
                                              Cost default_cost) {
    Relation relation{.arity = static_cast<uint32_t>(scope.size()), .default_cost = default_cost};
    for (size_t left = tokens_.count("the number of tuples"); left > 0; --left) {
      for (const uint32_t variable : scope) {
        relation.tuples.push_back(tokens_.index("a value", model_.domain_size(variable)));
      }
      relation.costs.push_back(read_cost("a tuple's cost"));
    }
    auto& costs = relation.costs;
    if (!scope.empty() && !costs.empty() &&
        std::adjacent_find(costs.begin(), costs.end(), std::not_equal_to()) == costs.end()) {
      relation.listed_cost = costs.front();
      costs = std::vector<Cost>();
    }
    return std::make_shared<Relation>(std::move(relation));
  }

  /// A shared table keeps its own default cost, whatever the line that reuses it says.
  std::shared_ptr<const Relation> reuse_table(const std::vector<uint32_t>& scope) {
    const int64_t number = -tokens_.integer("minus the number of a shared table",
                                            -static_cast<int64_t>(shared_.size()), -1);
    const Table& original = shared_[number - 1];
    if (!std::equal(scope.begin(), scope.end(), original.scope.begin(), original.scope.end(),
                    [&](uint32_t here, uint32_t there) {
                      return model_.domain_size(here) >= model_.domain_size(there);
                    })) {
      tokens_.fail(fmt::format("shared table {} has another arity, or larger domains", number));
    }
    return original.relation;
  }

  Tokenizer tokens_;
  Model model_;
  Cost top_ = 0;
  std::vector<Table> shared_;
};

}  // namespace

bool looks_like_wcsp(const Source& source) {
  Tokenizer tokens(source, {}, "#");
  if (tokens.at_end()) {
    return false;
  }
  if (parse_integer(tokens.word("a name"))) {  // Other formats begin with five numbers too.
    return false;
  }
  for (int field = 0; field < 4; ++field) {
    if (tokens.at_line_end() || !parse_integer(tokens.word("a number"))) {
      return false;
    }
  }
  return tokens.at_line_end();
}

Model read_wcsp(const Source& source) { return WcspReader(source).read(); }

}  // namespace myrmex::core
