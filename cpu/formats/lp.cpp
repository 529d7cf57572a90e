#include "formats/lp.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/lp_parser.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

bool is_one_token(std::string_view name) {
  const LpLexer lexer(name, LpLexer::Split::by_symbols);
  return lexer.at(LpLexer::Kind::name) && lexer.peek().text == name;
}

/// As "2y" is, in a program that has a variable y.
bool is_made_of_variables(std::string_view name, const NamedProgram& named) {
  bool has_variable = false;
  for (LpLexer lexer(name, LpLexer::Split::by_symbols); !lexer.at(LpLexer::Kind::end);) {
    if (const LpLexer::Token token = lexer.take(); token.kind == LpLexer::Kind::name) {
      if (token.text == name || !named.find_column(token.text)) {
        return false;
      }
      has_variable = true;
    }
  }
  return has_variable;
}

/// The tools write names that the format does not allow, but they put blanks between all tokens.
/// A person who has edited their file may not have, so both ways to split it are weighed.
NamedProgram parse_from_tool(const Source& source, LpWriter writer) {
  NamedProgram named;
  try {
    named = parse_lp(source, writer, LpLexer::Split::by_blanks);
  } catch (const LpError& first_error) {
    try {
      return parse_lp(source, writer, LpLexer::Split::by_symbols);
    } catch (const LpError& second_error) {
      throw LpError(first_error.line >= second_error.line ? first_error : second_error);
    }
  }
  const auto& names = named.column_names;
  const auto odd = std::find_if_not(names.begin(), names.end(), is_one_token);
  if (odd == names.end()) {
    return named;
  }
  // PuLP signs nothing. Without its default labels, a person may have written "3x" for a product.
  const bool may_be_by_hand = writer == LpWriter::pulp &&
                              source.text.find("\nOBJ:") == std::string::npos &&
                              source.text.find("\n_C1:") == std::string::npos;
  const auto doubtful = std::find_if(odd, names.end(), [&](const std::string& name) {
    const uint32_t column = named.find_column(name).value();
    const bool is_declared = named.has_lower[column] || named.program.is_integer[column] != 0 ||
                             named.program.box.upper[column] < kInfinity;
    return !is_declared &&
           (is_made_of_variables(name, named) || (may_be_by_hand && !is_one_token(name)));
  });
  try {
    parse_lp(source, writer, LpLexer::Split::by_symbols);
  } catch (const LpError&) {
    // A product fails to parse that way too, and must not pass for a name.
    if (doubtful == names.end() || doubtful->find_first_of("*^") == std::string::npos) {
      return named;
    }
  }
  if (doubtful != names.end()) {
    throw InputError(
        fmt::format("{}: {} may be a name or an expression; rename it, or put blanks into it",
                    source.name, quote(*doubtful)));
  }
  named.warnings.push_back(fmt::format(
      "{}: taking {} for a name, since the program that wrote the file puts blanks between tokens",
      source.name, quote(*odd)));
  return named;
}

}  // namespace

bool looks_like_lp(const Source& source) {
  const auto heading = spelled_heading(LpLexer(source.text, LpLexer::Split::by_symbols));
  return heading && heading->section <= LpSection::constraints;
}

Model read_lp(const Source& source) {
  // Text that is pasted from a page has these, and they would pass for part of a name.
  constexpr std::string_view kNoBreakSpace = "\u00a0";
  if (size_t place = source.text.find(kNoBreakSpace); place != std::string::npos) {
    Source plain = source;
    for (; place != std::string::npos; place = plain.text.find(kNoBreakSpace, place)) {
      plain.text.replace(place, kNoBreakSpace.size(), kNoBreakSpace.size(), ' ');
    }
    return read_lp(plain);
  }
  const LpWriter writer = lp_writer_of(source.text);
  return (writer == LpWriter::unknown ? parse_lp(source, writer, LpLexer::Split::by_symbols)
                                      : parse_from_tool(source, writer))
      .to_model(source);
}

}  // namespace myrmex::core
