#include "formats/foreign.hpp"

#include <algorithm>
#include <vector>

#include "support/text.hpp"

namespace myrmex::core {
namespace {

using Phrases = std::initializer_list<std::string_view>;

std::string_view past_blanks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
}

/// From the first line that is neither blank nor begins with one of the `marks`.
std::string_view past_comments(std::string_view text, std::string_view marks) {
  for (text = past_blanks(text); text.find_first_of(marks) == 0;) {
    text = past_blanks(text.substr(std::min(text.find('\n'), text.size())));
  }
  return text;
}

bool begins_with_one_of(std::string_view text, Phrases phrases) {
  return std::any_of(phrases.begin(), phrases.end(),
                     [&](std::string_view phrase) { return text.starts_with(phrase); });
}

bool mentions_one_of(std::string_view text, Phrases phrases) {
  return std::any_of(phrases.begin(), phrases.end(), [&](std::string_view phrase) {
    return text.find(phrase) != std::string_view::npos;
  });
}

bool is_dimacs_with(std::string_view text, Phrases line_starts) {
  return past_comments(text, "c").starts_with("p cnf") && mentions_one_of(text, line_starts);
}

bool looks_like_cfn(std::string_view text) {
  text = past_comments(text, "#");
  return text.starts_with('{') &&
         begins_with_one_of(past_blanks(text.substr(1)), {"\"problem\"", "problem"});
}

bool looks_like_zinc(std::string_view text) {
  return begins_with_one_of(past_comments(text, "%"), {"var ", "array", "predicate ", "include ",
                                                       "int:", "set of ", "enum ", "par "}) &&
         mentions_one_of(text, {"solve ", "solve\n", "solve:"});
}

bool looks_like_nl(std::string_view text) {
  return text.size() > 3 && (text[0] == 'g' || text[0] == 'b') && text[1] >= '0' &&
         text[1] <= '9' && text[2] == ' ';
}

struct ForeignFormat {
  std::string_view name;
  std::vector<std::string_view> suffixes;
  bool (*looks_like)(std::string_view) = [](std::string_view) { return false; };
};

const std::vector<ForeignFormat>& foreign_formats() {
  using Text = std::string_view;
  static const std::vector<ForeignFormat> table = {
      {"toulbar2's CFN format", {"cfn"}, looks_like_cfn},
      {"the UAI format",
       {"uai", "lg"},
       [](Text text) {
         return begins_with_one_of(past_comments(text, "#"), {"MARKOV", "BAYES"});
       }},
      {"the FlatZinc or MiniZinc format", {"fzn", "mzn", "dzn"}, looks_like_zinc},
      {"lp_solve's LP format", {"lp_solve"}, looks_like_lp_solve},
      {"AMPL's nl format", {"nl"}, looks_like_nl},
      {"the SMT-LIB format",
       {"smt", "smt2"},
       [](Text text) {
         return begins_with_one_of(past_comments(text, ";"),
                                   {"(set-", "(declare-", "(define-", "(assert", "(benchmark"});
       }},
      {"the QDIMACS format",
       {"qdimacs", "qcnf"},
       [](Text text) {
         return is_dimacs_with(text, {"\na ", "\ne "});
       }},
      {"the DIMACS format with XOR clauses",
       {"xcnf"},
       [](Text text) { return is_dimacs_with(text, {"\nx"}); }},
      {"the AIGER format",
       {"aag", "aig"},
       [](Text text) {
         return begins_with_one_of(text, {"aag ", "aig "});
       }},
      {"the XCSP 2 format",
       {},
       [](Text text) {
         return past_blanks(text).starts_with('<') && mentions_one_of(text, {"<presentation"});
       }},
      {"the OSiL format",
       {"osil"},
       [](Text text) {
         return past_blanks(text).starts_with('<') && mentions_one_of(text, {"<osil"});
       }},
      {"the TSPLIB format",
       {"tsp", "atsp", "vrp"},
       [](Text text) { return mentions_one_of(text, {"\nEDGE_WEIGHT_TYPE"}); }},
      {"the AMPL or MathProg language", {"mod", "ampl"}},
      {"the GAMS language", {"gms"}},
      {"the ZIMPL language", {"zpl"}},
      {"SCIP's CIP format", {"cip"}},
      {"the QPLIB format", {"qplib"}},
      {"the Conic Benchmark Format (CBF)", {"cbf"}},
  };
  return table;
}

}  // namespace

std::optional<std::string_view> foreign_format_by_suffix(std::string_view suffix) {
  for (const ForeignFormat& format : foreign_formats()) {
    if (std::count(format.suffixes.begin(), format.suffixes.end(), suffix) > 0) {
      return format.name;
    }
  }
  return std::nullopt;
}

std::optional<std::string_view> foreign_format_by_content(std::string_view text) {
  for (const ForeignFormat& format : foreign_formats()) {
    if (format.looks_like(text)) {
      return format.name;
    }
  }
  return std::nullopt;
}

bool looks_like_lp_solve(std::string_view text) {
  bool has_comment = false;
  for (text = past_blanks(text); begins_with_one_of(text, {"/*", "//"}); has_comment = true) {
    const std::string_view closing = text[1] == '*' ? "*/" : "\n";
    const size_t end = text.find(closing, 2);
    text = end == std::string_view::npos ? "" : past_blanks(text.substr(end + closing.size()));
  }
  const size_t end = text.find_first_of(";\\{");  // The others begin a CPLEX comment, and JSON.
  if (end == std::string_view::npos || text[end] != ';') {
    return false;
  }
  const std::string_view word = text.substr(0, text.find_first_of(" \t\n:;"));
  const bool has_sense = begins_with_one_of(lower_case(word), {"min", "max"}) &&
                         past_blanks(text.substr(word.size())).starts_with(':');
  return has_sense || has_comment;
}

}  // namespace myrmex::core
