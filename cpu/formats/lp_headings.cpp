#include "formats/lp_headings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

using LpKind = LpLexer::Kind;

struct LpKeyword {
  LpSection section;
  std::string_view first;
  std::string_view second = {};
};

/// Phrases come before their first words.
constexpr auto kLpKeywords = std::to_array<LpKeyword>({
    {LpSection::constraints, "subject", "to"},
    {LpSection::constraints, "such", "that"},
    {LpSection::constraints, "lazy", "constraints"},
    {LpSection::constraints, "user", "cuts"},
    {LpSection::semi_continuous, "semi", "continuous"},
    {LpSection::unsupported, "general", "constraints"},
    {LpSection::unsupported, "general", "constraint"},
    {LpSection::minimise, "min"},
    {LpSection::minimise, "minimize"},
    {LpSection::minimise, "minimise"},
    {LpSection::minimise, "minimum"},
    {LpSection::maximise, "max"},
    {LpSection::maximise, "maximize"},
    {LpSection::maximise, "maximise"},
    {LpSection::maximise, "maximum"},
    {LpSection::constraints, "st"},
    {LpSection::constraints, "st."},
    {LpSection::constraints, "s.t."},
    {LpSection::bounds, "bounds"},
    {LpSection::bounds, "bound"},
    {LpSection::integers, "general"},
    {LpSection::integers, "generals"},
    {LpSection::integers, "gen"},
    {LpSection::integers, "integer"},
    {LpSection::integers, "integers"},
    {LpSection::integers, "int"},
    {LpSection::binaries, "binary"},
    {LpSection::binaries, "binaries"},
    {LpSection::binaries, "bin"},
    {LpSection::semi_continuous, "semi"},
    {LpSection::semi_continuous, "semis"},
    {LpSection::semi_continuous, "semicontinuous"},
    {LpSection::sets, "sos"},
    {LpSection::end, "end"},
    {LpSection::unsupported, "sos1"},
    {LpSection::unsupported, "sos2"},
    {LpSection::unsupported, "pwlobj"},
    {LpSection::unsupported, "gencons"},
});

bool continues_line(const LpLexer& lexer, LpKind kind) {
  return lexer.at(kind) && !lexer.peek().first_on_line;
}

bool is_objective(LpSection section) {
  return section == LpSection::minimise || section == LpSection::maximise;
}

/// Whether the section's statements may begin with a sign.
bool takes_signs(LpSection section) {
  return section == LpSection::constraints || section == LpSection::bounds;
}

bool is_capitalised(const LpLexer::Token& token) { return token.text[0] < 'a'; }

}  // namespace

LpWriter lp_writer_of(std::string_view text) {
  const std::string_view start =
      text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
  const std::string_view comment = start.substr(0, start.find('\n'));
  if (comment.starts_with('\\') && comment.find("MPModelProtoExporter") != std::string_view::npos) {
    return LpWriter::or_tools;
  }
  if (comment.starts_with("\\ File written by HiGHS")) {
    return LpWriter::highs;
  }
  // PuLP signs nothing, but it has such a comment, these spellings, and no indent before a label.
  const LpLexer sense(text, LpLexer::Split::by_blanks);
  const LpLexer::Token label = sense.after_one().peek();
  const bool is_pulp =
      comment.starts_with("\\*") && comment.find("*\\") != std::string_view::npos &&
      (sense.word() == "Minimize" || sense.word() == "Maximize") && label.first_on_line &&
      label.indent == sense.peek().indent && label.text.ends_with(':');
  return is_pulp ? LpWriter::pulp : LpWriter::unknown;
}

std::optional<LpHeading> spelled_heading(const LpLexer& lexer) {
  constexpr std::string_view kHyphenated = "semi-continuous";
  const LpLexer::Token& first = lexer.peek();
  if (!lexer.at(LpKind::name)) {
    return std::nullopt;
  }
  if (is_keyword(lexer.rest().substr(0, kHyphenated.size()), kHyphenated) &&
      lexer.word().size() == kHyphenated.size()) {
    return {{LpSection::semi_continuous, first, lexer.after(kHyphenated.size()), true}};
  }
  for (const LpKeyword& keyword : kLpKeywords) {
    if (!is_keyword(first.text, keyword.first)) {
      continue;
    }
    const LpLexer next = lexer.after_one();
    if (keyword.second.empty()) {
      const bool is_label = next.rest().starts_with(':') && !next.peek().first_on_line;
      return is_label ? std::nullopt : std::optional(LpHeading{keyword.section, first, next});
    }
    std::string_view second = next.peek().text;
    second.remove_suffix(second.ends_with(':') ? 1 : 0);
    if (is_keyword(second, keyword.second) &&
        (!next.peek().first_on_line || keyword.section == LpSection::constraints)) {
      return {{keyword.section, first, next.after_one(), true}};
    }
  }
  return std::nullopt;
}

LpHeadings::LpHeadings(const Source& source, const NamedProgram& named, LpWriter writer,
                       const LpHeading& first)
    : source_(source),
      named_(named),
      writer_(writer),
      current_(first),
      indents_lists_(writer != LpWriter::unknown &&
                     first.after.peek().indent > first.first.indent) {}

bool LpHeadings::is_well_placed(const LpHeading& heading) const {
  return heading.first.first_on_line || heading.is_phrase || shares_line(heading.first) ||
         (heading.section == LpSection::end && heading.after.at(LpKind::end));
}

std::optional<LpHeading> LpHeadings::within_objective(const LpLexer& lexer) const {
  const auto heading = spelled_heading(lexer);
  if (!heading || heading->is_phrase) {
    return heading;
  }
  const LpLexer& next = heading->after;
  const auto second = spelled_heading(next);
  const bool precedes_rows = second && second->section == LpSection::constraints &&
                             (second->is_phrase || !(continues_line(second->after, LpKind::sign) ||
                                                     second->after.at(LpKind::relation)));
  const bool precedes_term = continues_line(next, LpKind::sign) ||
                             (next.at(LpKind::sign) && !takes_signs(heading->section));
  const bool stands_apart = heading->first.first_on_line || next.at(LpKind::end) ||
                            (shares_line(next.peek()) && !next.at(LpKind::other));
  return stands_apart && !precedes_rows && !precedes_term && !is_objective(heading->section)
             ? heading
             : std::nullopt;
}

std::optional<LpHeading> LpHeadings::between_statements(const LpLexer& lexer) const {
  const auto heading = spelled_heading(lexer);
  if (!heading || heading->is_phrase) {
    return heading;
  }
  const LpLexer& next = heading->after;
  bool begins_statement = false;
  if (section() == LpSection::bounds) {
    begins_statement = next.at(LpKind::relation) ||
                       (continues_line(next, LpKind::name) && is_keyword(next.peek().text, "free"));
  } else if (section() == LpSection::constraints) {
    const bool sign_begins_statement =
        next.peek().first_on_line
            ? takes_signs(heading->section)
            : heading->section == LpSection::bounds && !is_variable(heading->first);
    begins_statement =
        next.at(LpKind::relation) || (next.at(LpKind::sign) && !sign_begins_statement);
  }
  return is_well_placed(*heading) && !begins_statement ? heading : std::nullopt;
}

std::optional<LpHeading> LpHeadings::within_list(const LpLexer& lexer) {
  if (auto heading = spelled_heading(lexer); heading && ends_list(*heading)) {
    return heading;
  }
  if (lexer.peek().first_on_line) {
    indents_lists_ = lexer.peek().indent > current_.first.indent;
  }
  return std::nullopt;
}

bool LpHeadings::ends_list(const LpHeading& heading) const {
  const LpLexer::Token& word = heading.first;
  const size_t margin = current_.first.indent;
  if (heading.section == LpSection::end && heading.after.at(LpKind::end)) {
    return true;
  }
  if (!is_variable(word)) {
    // The tools list even a variable that occurs nowhere else.
    const bool is_listed = writer_ == LpWriter::pulp
                               ? !is_capitalised(word) || heading.section == LpSection::end
                               : writer_ != LpWriter::unknown && word.indent > margin;
    return is_well_placed(heading) && !is_listed;
  }
  if (heading.section == LpSection::end || !word.first_on_line || word.indent > margin) {
    return false;
  }
  if (writer_ == LpWriter::pulp) {
    // It gives every general integer a lower bound, and no binary.
    const auto next = named_.find_column(heading.after.peek().text);
    const bool begins_binaries = section() == LpSection::integers && next &&
                                 !named_.has_lower[*next] &&
                                 !heading.after.after_one().at(LpKind::end);
    return word.text == "Binaries" ? begins_binaries
                                   : word.text == "SOS" && ends_flush_list(heading);
  }
  return indents_lists_ || heading.after.peek().indent > margin || ends_flush_list(heading);
}

/// Of a variable's name in a file whose layout tells nothing.
bool LpHeadings::ends_flush_list(const LpHeading& heading) const {
  const LpLexer& next = heading.after;
  const LpLexer second = next.after_one();
  if (heading.section == LpSection::bounds) {
    return !next.at(LpKind::name) || second.at(LpKind::relation) ||
           (continues_line(second, LpKind::name) && is_keyword(second.peek().text, "free"));
  }
  if (heading.section == LpSection::sets) {
    return next.word().find(':') != std::string_view::npos && !is_variable(next.peek());
  }
  const bool begins_list = heading.section == LpSection::integers ||
                           heading.section == LpSection::binaries ||
                           heading.section == LpSection::semi_continuous;
  if (!begins_list || heading.section == section() ||
      is_capitalised(heading.first) != is_capitalised(current_.first)) {
    return false;
  }
  throw InputError(fmt::format(
      "{}:{}: {} may be the variable or begin a section; indent the variables, or rename it",
      source_.name, heading.first.line, quote(heading.first.text)));
}

}  // namespace myrmex::core
