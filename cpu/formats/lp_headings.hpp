// Where the sections of an LP file begin. No word is reserved, so a keyword may be a variable.
#pragma once

#include "formats/columns.hpp"
#include "formats/lp_lexer.hpp"

namespace myrmex::core {

enum class LpSection {
  minimise,
  maximise,
  constraints,
  bounds,
  integers,
  binaries,
  semi_continuous,
  sets,
  end,
  unsupported
};

/// The programs whose habits settle what the format leaves open.
enum class LpWriter { unknown, pulp, or_tools, highs };

LpWriter lp_writer_of(std::string_view text);

struct LpHeading {
  LpSection section;
  LpLexer::Token first;
  LpLexer after;
  bool is_phrase = false;  ///< Of two words, and so no variable.
};

/// The heading that the next words spell, whatever they mean there.
std::optional<LpHeading> spelled_heading(const LpLexer& lexer);

/// Tells a heading from a variable, by what may follow either and by the layout.
class LpHeadings {
 public:
  LpHeadings(const Source& source, const NamedProgram& named, LpWriter writer,
             const LpHeading& first);

  [[nodiscard]] LpSection section() const { return current_.section; }
  void enter(const LpHeading& heading) { current_ = heading; }
  /// As in a file of one line, where statements follow each other without a break.
  [[nodiscard]] bool shares_line(const LpLexer::Token& token) const {
    return token.line == current_.first.line;
  }

  /// Where the objective could go on with a variable, or end.
  [[nodiscard]] std::optional<LpHeading> within_objective(const LpLexer& lexer) const;
  /// After the objective, a row, a bound or an entry of SOS.
  [[nodiscard]] std::optional<LpHeading> between_statements(const LpLexer& lexer) const;
  /// In a list of variables. Throws InputError if it could as well be either.
  [[nodiscard]] std::optional<LpHeading> within_list(const LpLexer& lexer);

 private:
  [[nodiscard]] bool is_variable(const LpLexer::Token& token) const {
    return named_.find_column(token.text).has_value();
  }
  [[nodiscard]] bool is_well_placed(const LpHeading& heading) const;
  [[nodiscard]] bool ends_list(const LpHeading& heading) const;
  [[nodiscard]] bool ends_flush_list(const LpHeading& heading) const;

  const Source& source_;
  const NamedProgram& named_;
  LpWriter writer_;
  LpHeading current_;
  bool indents_lists_;
};

}  // namespace myrmex::core
