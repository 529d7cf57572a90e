#include "formats/dimacs.hpp"

#include <algorithm>

#include "formats/tokenizer.hpp"
#include "model/limits.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

/// Every keyword but the format's own name comes first on its line, so none is taken for a comment.
Tokenizer dimacs_tokens(const Source& source) { return Tokenizer(source, {}, "cC"); }

/// The word after `p`, in lower case. Empty if there is no such line.
std::string read_problem_kind(Tokenizer& tokens) {
  return tokens.accept("p") ? lower_case(tokens.word_on_line("the format's name")) : "";
}

std::string problem_kind(const Source& source) {
  Tokenizer tokens = dimacs_tokens(source);
  return read_problem_kind(tokens);
}

/// The values that make the clause's literals true.
std::vector<Pair> read_clause(Tokenizer& tokens, int64_t variables) {
  std::vector<Pair> pairs;
  while (const int64_t literal = tokens.integer("a literal or 0", -variables, variables)) {
    pairs.push_back({static_cast<uint32_t>(std::abs(literal) - 1), literal > 0 ? 1U : 0U});
  }
  return pairs;
}

/// Fewer means that the file was cut short, and an answer to the rest would be a wrong one.
void check_count(const Tokenizer& tokens, const char* what, size_t found, size_t declared) {
  const std::string message =
      fmt::format("the header announces {} {}, and the file has {}", declared, what, found);
  if (found < declared) {
    tokens.fail(message);
  }
  if (found > declared) {
    tokens.warn(message);
  }
}

}  // namespace

bool looks_like_cnf(const Source& source) { return problem_kind(source) == "cnf"; }

Model read_cnf(const Source& source) {
  Tokenizer tokens = dimacs_tokens(source);
  if (read_problem_kind(tokens) != "cnf") {
    tokens.fail("expected the header 'p cnf VARIABLES CLAUSES'");
  }
  const int64_t variables = tokens.integer("the number of variables", 0, limits::kVariables);
  const size_t clauses = tokens.count("the number of clauses");
  Model model;
  while (!tokens.at_end() && !tokens.accept('%')) {  // SATLIB's files end in "%" and "0".
    model.cardinalities.push_back(
        {Cardinality::Kind::at_least_true, 1, read_clause(tokens, variables)});
  }
  check_count(tokens, "clauses", model.cardinalities.size(), clauses);
  model.variables.assign(variables, {Domain(2)});
  return model;
}

bool looks_like_wcnf(const Source& source) {
  Tokenizer tokens = dimacs_tokens(source);
  if (const std::string kind = read_problem_kind(tokens); !kind.empty()) {
    return kind == "wcnf";
  }
  // Without a header: a weight or h, some literals, and 0, on each of the first lines.
  int lines = 0;
  for (; lines < 20 && !tokens.at_end(); ++lines) {
    if (!tokens.accept("h") && parse_integer(tokens.word("a weight")).value_or(0) <= 0) {
      return false;
    }
    std::optional<int64_t> last = 1;
    while (last.value_or(0) != 0 && !tokens.at_line_end()) {
      last = parse_integer(tokens.word("a literal"));
    }
    if (last != 0 || !tokens.at_line_end()) {
      return false;
    }
  }
  return lines > 0;
}

Model read_wcnf(const Source& source) {
  Tokenizer tokens = dimacs_tokens(source);
  const std::string kind = read_problem_kind(tokens);
  if (!kind.empty() && kind != "wcnf" && kind != "cnf") {
    tokens.fail("expected the header 'p wcnf VARIABLES CLAUSES [TOP]', or none");
  }
  const int64_t declared = kind.empty()
                               ? limits::kVariables
                               : tokens.integer("the number of variables", 0, limits::kVariables);
  const size_t clauses = kind.empty() ? 0 : tokens.count("the number of clauses");
  const Cost top = kind != "wcnf" || tokens.at_line_end()
                       ? kForbidden
                       : tokens.integer("top, the weight of hard clauses", 1);
  Model model{{}, {}, Objective{}};
  uint32_t variables = kind.empty() ? 0 : static_cast<uint32_t>(declared);
  while (!tokens.at_end()) {
    const bool marked_hard = tokens.accept("h");
    const Cost weight =
        marked_hard ? top
        : kind == "cnf"
            ? 1
            : tokens.integer("a weight or h", 0, top == kForbidden ? kForbidden - 1 : kForbidden);
    std::vector<Pair> pairs = read_clause(tokens, declared);
    Table falsified{{}, nullptr};
    Relation relation{static_cast<uint32_t>(pairs.size()), {}, {weight}};
    for (const auto& [variable, position] : pairs) {
      variables = std::max(variables, variable + 1);
      falsified.scope.push_back(variable);
      relation.tuples.push_back(1 - position);
    }
    if (weight >= top) {
      model.cardinalities.push_back({Cardinality::Kind::at_least_true, 1, std::move(pairs)});
    } else {
      falsified.relation = std::make_shared<Relation>(std::move(relation));
      model.tables.push_back(std::move(falsified));
    }
  }
  if (!kind.empty()) {
    check_count(tokens, "clauses", model.cardinalities.size() + model.tables.size(), clauses);
  }
  model.variables.assign(variables, {Domain(2)});
  return model;
}

bool looks_like_col(const Source& source) {
  const std::string kind = problem_kind(source);
  return kind == "edge" || kind == "edges" || kind == "col";
}

Model read_col(const Source& source) {
  Tokenizer tokens = dimacs_tokens(source);
  if (read_problem_kind(tokens).empty() || !looks_like_col(source)) {
    tokens.fail("expected the header 'p edge VERTICES EDGES'");
  }
  const int64_t vertices = tokens.integer("the number of vertices", 0, limits::kVariables);
  const int64_t declared = tokens.integer("the number of edges", 0);
  std::vector<std::pair<uint32_t, uint32_t>> edges;
  int64_t lines = 0;
  for (; !tokens.at_end(); ++lines) {
    if (!tokens.accept("e")) {
      tokens.fail_expecting("an edge, 'e FROM TO'");
    }
    const auto from = static_cast<uint32_t>(tokens.integer("a vertex", 1, vertices) - 1);
    const auto to = static_cast<uint32_t>(tokens.integer("a vertex", 1, vertices) - 1);
    if (from == to) {
      tokens.warn(fmt::format("ignoring the self-loop on vertex {}", from + 1));
    } else {
      edges.emplace_back(std::min(from, to), std::max(from, to));
    }
  }
  if (2 * lines != declared && lines < declared) {  // Some headers count each edge both ways.
    check_count(tokens, "edges", lines, declared);
  }
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  std::vector<uint32_t> degrees(vertices);
  uint32_t colours = 1;  // One more than the largest degree is always enough.
  for (const auto& [from, to] : edges) {
    colours = std::max({colours, ++degrees[from] + 1, ++degrees[to] + 1});
  }
  // So is the k with k (k - 1) / 2 edges, which matters in a sparse graph with a hub.
  while (size_t{colours} * (colours - 1) / 2 > edges.size() && colours > 1024) {
    --colours;
  }
  Model model{{static_cast<size_t>(vertices), {Domain(colours)}},
              {},
              Objective{.kind = Objective::Kind::colours}};
  const auto differ = differing_pairs(colours);
  for (const auto& [from, to] : edges) {
    model.tables.push_back({{from, to}, differ});
  }
  return model;
}

}  // namespace myrmex::core
