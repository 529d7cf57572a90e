#include "formats/lp_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/terms.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

[[noreturn]] void fail_in_lp(const Source& source, size_t line, std::string_view message) {
  throw LpError(fmt::format("{}:{}: {}", source.name, line, message), line);
}

class LpParser {
 public:
  LpParser(const Source& source, LpWriter writer, LpLexer::Split split, const LpHeading& first)
      : source_(source),
        writer_(writer),
        by_symbols_(split == LpLexer::Split::by_symbols),
        poller_(source.stop),
        lexer_(first.after),
        headings_(source, named_, writer, first) {}

  NamedProgram read() {
    if (section() == LpSection::minimise || section() == LpSection::maximise) {
      read_objective();
    }
    while (section() != LpSection::end) {
      poller_.tick(64);
      if (const auto heading =
              in_list() ? headings_.within_list(lexer_) : headings_.between_statements(lexer_)) {
        enter(*heading);
      } else {
        read_statement();
      }
    }
    if (!at(Kind::end)) {
      fail_expecting("nothing after End");
    }
    finish();
    return std::move(named_);
  }

 private:
  using Kind = LpLexer::Kind;
  using Colon = LpLexer::Colon;

  static constexpr std::string_view kKeepLeft = "; variables belong on the left side";

  /// A token that was read as something else, and must not turn out to be a variable.
  struct Doubt {
    LpLexer::Token token;
    std::string_view otherwise;
  };

  struct Expression {
    std::vector<ExactEntry> terms;
    Real constant = 0;
    bool has_variable = false;
    bool has_constant = false;
  };

  [[noreturn]] void fail(std::string_view message) const {
    fail_in_lp(source_, lexer_.peek().line, message);
  }
  [[noreturn]] void fail_expecting(std::string_view what, std::string_view advice = {}) const {
    fail(fmt::format("expected {}, found {}{}", what,
                     at(Kind::end) ? "the end of the file" : quote(lexer_.peek().text), advice));
  }
  void warn(std::string_view message) {
    named_.warnings.push_back(fmt::format("{}: {}", source_.name, message));
  }

  [[nodiscard]] bool at(Kind kind) const { return lexer_.at(kind); }
  [[nodiscard]] LpSection section() const { return headings_.section(); }
  [[nodiscard]] bool in_objective() const { return section() <= LpSection::maximise; }
  [[nodiscard]] bool in_list() const {
    return section() >= LpSection::integers && section() <= LpSection::semi_continuous;
  }
  [[nodiscard]] bool is_variable(std::string_view name) const {
    return named_.find_column(name).has_value();
  }
  static bool at_infinity(const LpLexer& lexer) {
    return lexer.at(Kind::name) && is_keyword(lexer.peek().text, {"inf", "infinity"});
  }
  static LpLexer after_signs(LpLexer lexer) {
    while (lexer.at(Kind::sign)) {
      lexer.take();
    }
    return lexer;
  }

  void enter(const LpHeading& heading) {
    if (heading.section == LpSection::unsupported) {
      fail(fmt::format("the section {} is not supported",
                       heading.is_phrase ? "General Constraints" : quote(heading.first.text)));
    }
    if (heading.section <= LpSection::maximise) {
      fail("there can be only one objective, and it must come first");
    }
    headings_.enter(heading);
    lexer_ = heading.after;
  }

  void read_statement() {
    if (at(Kind::end) || in_objective()) {
      fail_expecting(at(Kind::end) ? "a section, or End" : "+, - or a section such as Subject To");
    }
    section() == LpSection::constraints ? read_constraint()
    : section() == LpSection::bounds    ? read_bound()
    : section() == LpSection::sets      ? read_set_entry()
                                        : read_listed_variable();
  }

  /// Of "a:b" without a blank, "a" is a label, unless the whole is a variable or a subscript.
  [[nodiscard]] std::optional<std::string_view> take_label(LpLexer& lexer) const {
    LpLexer later = lexer;
    auto label = later.take_up_to(Colon::last);
    if (label && label->size() + 1 < lexer.word().size() && !later.peek().first_on_line) {
      later = lexer;
      label = later.take_up_to(Colon::first);
      if (!by_symbols_ || is_variable(lexer.peek().text) ||
          label.value().find_first_of("+-<>=") != std::string_view::npos ||
          bracket_balance(label.value()) > 0) {
        return std::nullopt;
      }
    }
    lexer = label ? later : lexer;
    return label;
  }
  [[nodiscard]] bool at_label(LpLexer lexer) const { return take_label(lexer).has_value(); }

  std::string read_label() {
    const LpLexer::Token token = lexer_.peek();
    const std::string_view label = take_label(lexer_).value_or("");
    if (!label.empty() && token.text.size() > label.size() + 1) {
      doubts_.push_back({token, "hold a label; put a label before it"});
    }
    return std::string(label);
  }

  static ptrdiff_t bracket_balance(std::string_view name) {
    ptrdiff_t balance = 0;
    for (const char letter : name) {
      balance += letter == '[' || letter == '(' ? 1 : letter == ']' || letter == ')' ? -1 : 0;
    }
    return balance;
  }

  /// Refuses what is more likely a piece of other syntax than a name.
  void judge_new_name(std::string_view name) {
    const bool in_sum = in_objective() || section() == LpSection::constraints;
    const size_t comma = name.find_first_of(",;");
    if (name.ends_with(':') || (!in_sum && name.find(':') != std::string_view::npos) ||
        (comma != std::string_view::npos && is_variable(name.substr(0, comma)) &&
         (!in_sum || comma + 1 == name.size()))) {
      fail(fmt::format("expected a variable, found {}", quote(name)));
    }
    const ptrdiff_t balance = bracket_balance(name);
    if (balance < 0 && !left_open_.empty()) {
      fail(fmt::format(
          "a bracket opens in {} and closes in {}; a name holds no blanks, and a sum no brackets",
          quote(left_open_), quote(name)));
    }
    left_open_ = balance > 0 ? name : left_open_;
  }

  uint32_t column_named(std::string_view name) {
    if (const auto known = named_.find_column(name)) {
      return *known;
    }
    const auto is_control = [](char letter) { return static_cast<unsigned char>(letter) < ' '; };
    if (std::any_of(name.begin(), name.end(), is_control) || name.starts_with("\u2013") ||
        name.find("\u2212") != std::string_view::npos) {
      fail(fmt::format("{} holds a control character, or a dash in place of '-'", quote(name)));
    }
    if (by_symbols_) {
      judge_new_name(name);
    }
    return named_.column(name);
  }

  /// The tools let a variable be called "7".
  [[nodiscard]] bool at_number_or_name(const LpLexer& lexer) const {
    return !by_symbols_ && lexer.at(Kind::number);
  }

  uint32_t read_variable() {
    if (!at(Kind::name) && !at_number_or_name(lexer_)) {
      fail_expecting("a variable");
    }
    const uint32_t column = column_named(lexer_.peek().text);
    lexer_.take();
    return column;
  }

  int read_signs() {
    int sign = 1;
    while (at(Kind::sign)) {
      sign *= lexer_.take().text == "-" ? -1 : 1;
    }
    return sign;
  }

  Real read_number(bool may_be_infinite) {
    const int sign = read_signs();
    const auto value = parse_bound(lexer_.peek().text);
    if (!value || (std::isinf(*value) && !may_be_infinite)) {
      fail_expecting(value ? "a number below 1e20" : "a number",
                     at(Kind::name) && section() == LpSection::constraints ? kKeepLeft : "");
    }
    lexer_.take();
    return sign * *value + 0;
  }

  /// -1 for "at most", 0 for "equals", 1 for "at least".
  int read_relation() {
    const std::string_view text = lexer_.peek().text;
    const bool less = text.find('<') != std::string_view::npos;
    const bool greater = text.find('>') != std::string_view::npos;
    if (!at(Kind::relation) || text.size() > 2 || (less && greater)) {
      fail_expecting("<=, >= or =");
    }
    lexer_.take();
    return less ? -1 : greater ? 1 : 0;
  }

  int read_second_relation(int first) {
    const size_t line = lexer_.peek().line;
    if (read_relation() != first || first == 0) {
      fail_in_lp(source_, line, "a range needs two <= or two >=");
    }
    return first;
  }

  /// After a number, or where a sum begins: places where the sum could also be over.
  [[nodiscard]] bool at_optional_variable() const {
    if (!at(Kind::name)) {
      return at_number_or_name(lexer_) && !lexer_.peek().first_on_line;
    }
    return in_objective() ? !headings_.within_objective(lexer_)
                          : !lexer_.peek().first_on_line ||
                                (!at_label(lexer_) && !headings_.between_statements(lexer_));
  }

  /// PuLP alone leaves out a coefficient of 1, also before a name that is a number.
  [[nodiscard]] bool at_bare_numeric_name() const {
    if (writer_ != LpWriter::pulp || !at_number_or_name(lexer_) ||
        !is_variable(lexer_.peek().text)) {
      return false;
    }
    const LpLexer next = lexer_.after_one();
    return next.peek().first_on_line || (!next.at(Kind::name) && !next.at(Kind::number));
  }

  void read_term(Expression& sum) {
    Real coefficient = read_signs();
    const LpLexer::Token first = lexer_.peek();
    const bool has_number = at(Kind::number) && !at_bare_numeric_name();
    coefficient *= has_number ? read_number(false) : 1;
    const bool has_times = has_number && at(Kind::other) && lexer_.peek().text == "*";
    if (has_times) {
      lexer_.take();
    }
    refuse_quadratic();
    if (has_number && !has_times && !at_optional_variable()) {
      sum.constant = decimal_sum(sum.constant, coefficient);
      sum.has_constant = true;
      if (writer_ == LpWriter::pulp) {
        doubts_.push_back({first, "a constant; rename it"});
      }
    } else {
      sum.terms.push_back({read_variable(), coefficient});
      sum.has_variable = true;
    }
    refuse_quadratic();
  }

  void refuse_quadratic() const {
    if (at(Kind::other) && lexer_.peek().text.find_first_of("[^*") == 0) {
      fail("quadratic terms are not supported");
    }
  }

  Expression read_expression() {
    Expression sum;
    refuse_quadratic();
    const bool begins =
        at(Kind::number) || (in_objective() ? at_optional_variable() : at(Kind::name));
    for (bool more = begins || at(Kind::sign); more; more = at(Kind::sign)) {
      poller_.tick(32);
      read_term(sum);
    }
    sort_and_merge(sum.terms, [](const ExactEntry& entry) { return entry.column; });
    return sum;
  }

  void read_objective() {
    named_.maximise = section() == LpSection::maximise;
    read_label();
    const Expression sum = read_expression();
    named_.program.constant = sum.constant;
    for (const auto& [column, cost] : sum.terms) {
      named_.program.costs[column] = cost;
    }
  }

  static void restrict(Real& lower, Real& upper, int relation, Real bound) {
    lower = relation >= 0 ? bound : lower;
    upper = relation <= 0 ? bound : upper;
  }

  /// After "2 <=": whether a sum follows, and not just the limit of a row without terms.
  [[nodiscard]] bool at_sum(const LpLexer& lexer) const {
    const LpLexer first = after_signs(lexer);
    if (!first.at(Kind::number) && (!at_infinity(first) || is_variable(first.peek().text))) {
      return true;
    }
    const LpLexer next = first.after_one();
    return !next.peek().first_on_line && !next.at(Kind::arrow) && !at_label(next) &&
           !headings_.between_statements(next);
  }

  /// As in "-inf <= x + y <= 5", and unlike "- inf <= 5", which is about a variable.
  [[nodiscard]] bool at_infinite_limit() const {
    const LpLexer first = after_signs(lexer_);
    return at_infinity(first) && (at(Kind::sign) || !is_variable(first.peek().text)) &&
           first.after_one().at(Kind::relation) && at_sum(first.after_one().after_one());
  }

  ExactRow read_row() {
    ExactRow row;
    Expression sum =
        at_infinite_limit() ? Expression{{}, read_number(true), false, true} : read_expression();
    int relation = read_relation();
    const bool has_limit_first = !sum.has_variable && sum.has_constant && at_sum(lexer_);
    if (has_limit_first) {
      const Real limit = sum.constant;
      sum = read_expression();
      restrict(row.lower, row.upper, -relation, decimal_sum(limit, -sum.constant));
    }
    if (writer_ == LpWriter::pulp && sum.has_constant && (sum.has_variable || sum.constant != 0)) {
      fail(
          "a number on the left may be a constant or, in a file from PuLP, a name; move it to the "
          "right, or rename it");
    }
    if (!has_limit_first || at(Kind::relation)) {
      relation = has_limit_first ? read_second_relation(relation) : relation;
      restrict(row.lower, row.upper, relation, decimal_sum(read_number(true), -sum.constant));
    }
    row.entries = std::move(sum.terms);
    return row;
  }

  void read_constraint() {
    named_.row_names.push_back(read_label());
    const size_t line = lexer_.peek().line;
    ExactRow row = read_row();
    if (at(Kind::arrow)) {
      if (row.entries.size() != 1 || row.entries[0].coefficient != 1 || row.lower != row.upper ||
          (row.lower != 0 && row.lower != 1)) {
        fail("expected a condition such as 'y = 1' or 'y = 0' before '->'");
      }
      named_.conditions.push_back({static_cast<uint32_t>(named_.program.rows.size()),
                                   row.entries[0].column, row.lower == 1 ? 1 : 0, line});
      lexer_.take();
      row = read_row();
    }
    if (row.lower == kInfinity || row.upper == -kInfinity) {
      fail_in_lp(source_, line, "no sum can reach the row's infinite limit");
    }
    if (!at_end_of_row()) {
      fail_expecting("the end of the row", at(Kind::name) || at(Kind::sign) ? kKeepLeft : "");
    }
    named_.program.rows.push_back(std::move(row));
  }

  /// A row without a label begins on a line of its own, or else "a >= 2 b" would be two.
  [[nodiscard]] bool at_end_of_row() const {
    if (lexer_.peek().first_on_line || at_label(lexer_) || headings_.between_statements(lexer_)) {
      return true;
    }
    LpLexer later = lexer_;
    while (headings_.shares_line(later.peek()) && !later.at(Kind::end) &&
           !later.at(Kind::relation) && !at_label(later)) {
      later.take();
    }
    return later.at(Kind::relation) && headings_.shares_line(later.peek());
  }

  void limit_column(uint32_t column, int relation, Real bound) {
    restrict(named_.program.box.lower[column], named_.program.box.upper[column], relation, bound);
    named_.has_lower[column] = named_.has_lower[column] || relation >= 0;
  }

  /// As in "7 free", or in "7 <= 3" if only 7 is a variable.
  [[nodiscard]] bool at_bounded_numeric_name() const {
    const LpLexer second = lexer_.after_one();
    const LpLexer third = second.after_one();
    if (!second.at(Kind::relation) || third.at(Kind::sign)) {
      return true;
    }
    if (!third.at(Kind::number) || third.after_one().at(Kind::relation)) {
      return false;
    }
    // Any but PuLP may have a variable that is in no row.
    const bool is_first = is_variable(lexer_.peek().text);
    if (is_first == is_variable(third.peek().text) || (!is_first && writer_ != LpWriter::pulp)) {
      fail("either number may be the name of the variable; rename it");
    }
    return is_first;
  }

  /// As in "inf >= x", and unlike "inf >= 2" and "inf free", which are about a variable.
  [[nodiscard]] bool at_leading_bound() const {
    if (at_number_or_name(lexer_)) {
      return !at_bounded_numeric_name();
    }
    if (!at_infinity(lexer_)) {
      return !at(Kind::name);
    }
    const LpLexer third = lexer_.after_one().after_one();
    return lexer_.after_one().at(Kind::relation) && third.at(Kind::name) && !at_infinity(third);
  }

  void read_bound() {
    if (at_leading_bound()) {
      const Real bound = read_number(true);
      const int relation = read_relation();
      const uint32_t column = read_variable();
      limit_column(column, -relation, bound);
      if (at(Kind::relation)) {
        read_second_relation(relation);
        limit_column(column, relation, read_number(true));
      }
      return;
    }
    const uint32_t column = read_variable();
    if (is_keyword(lexer_.peek().text, "free")) {
      lexer_.take();
      limit_column(column, 1, -kInfinity);
      limit_column(column, -1, kInfinity);
    } else {
      const int relation = read_relation();
      limit_column(column, relation, read_number(true));
    }
  }

  void read_listed_variable() {
    const uint32_t known = named_.program.columns();
    const uint32_t column = read_variable();
    if (column == known && writer_ == LpWriter::unknown &&
        !std::exchange(has_variable_only_in_list_, true)) {
      warn(fmt::format("{} is given a type, but occurs in no row or bound before that",
                       quote(named_.column_names[column])));
    }
    if (section() == LpSection::semi_continuous) {
      named_.is_semi[column] = true;
    } else {
      named_.program.is_integer[column] = 1;
    }
    if (section() == LpSection::binaries) {
      binaries_.push_back(column);
    }
  }

  /// Takes "S1::" or "S2::", if that comes next, and begins the set.
  bool begin_set(const LpLexer& lexer, std::string_view name) {
    const std::string_view type = lexer.rest().substr(0, 2);
    if (!is_keyword(type, {"s1", "s2"}) || !lexer.after(2).rest().starts_with("::")) {
      return false;
    }
    named_.sets.push_back({type[1] == '1' ? 1U : 2U, std::string(name)});
    lexer_ = lexer.after(2).after(2);
    return true;
  }

  /// "name: S1::", where the name may be left out, or "variable: weight".
  void read_set_entry() {
    if (begin_set(lexer_, "")) {
      return;
    }
    LpLexer later = lexer_;
    std::optional<std::string_view> name;
    for (const Colon colon : {Colon::first, Colon::last}) {
      later = lexer_;
      name = later.take_up_to(colon);
      if (name && begin_set(later, *name)) {
        return;
      }
    }
    if (!name || name->empty() || named_.sets.empty()) {
      fail_expecting(named_.sets.empty() ? "S1:: or S2::, which begins an SOS"
                                         : "a member of the SOS, as 'variable:weight'");
    }
    const uint32_t column = column_named(*name);
    lexer_ = later;
    named_.sets.back().members.push_back({column, read_number(false)});
  }

  void finish() {
    for (const auto& [token, otherwise] : doubts_) {
      if (is_variable(token.text)) {
        throw InputError(fmt::format("{}:{}: {} may be the variable or {}", source_.name,
                                     token.line, quote(token.text), otherwise));
      }
    }
    auto& [lower, upper] = named_.program.box;
    for (const uint32_t column : binaries_) {
      limit_column(column, 1, std::max(lower[column], 0.0L));
      limit_column(column, -1, std::min(upper[column], 1.0L));
    }
    if (writer_ == LpWriter::or_tools) {
      open_below_all_uppers();
    } else if (writer_ == LpWriter::unknown) {  // PuLP and HiGHS leave out only a lower bound of 0.
      named_.open_below_negative_uppers(source_);
    }
  }

  /// OR-Tools writes every lower bound that is finite, even 0.
  void open_below_all_uppers() {
    auto& [lower, upper] = named_.program.box;
    for (uint32_t column = 0; column < named_.program.columns(); ++column) {
      if (!named_.has_lower[column] && upper[column] < kInfinity) {
        lower[column] = -kInfinity;
        warn(fmt::format(
            "{} has {} upper bound and no lower one, by which OR-Tools means minus infinity",
            quote(named_.column_names[column]), upper[column] < 0 ? "a negative" : "an"));
      }
    }
  }

  const Source& source_;
  LpWriter writer_;
  bool by_symbols_;
  StopPoller poller_;
  LpLexer lexer_;
  NamedProgram named_;
  LpHeadings headings_;
  std::vector<uint32_t> binaries_;
  std::vector<Doubt> doubts_;
  std::string_view left_open_;
  bool has_variable_only_in_list_ = false;
};

}  // namespace

NamedProgram parse_lp(const Source& source, LpWriter writer, LpLexer::Split split) {
  const LpLexer lexer(source.text, split);
  const auto first = spelled_heading(lexer);
  if (!first || first->section > LpSection::constraints) {
    fail_in_lp(
        source, lexer.peek().line,
        "expected Minimize or Maximize, found " +
            (lexer.at(LpLexer::Kind::end) ? "the end of the file" : quote(lexer.peek().text)));
  }
  return LpParser(source, writer, split, *first).read();
}

}  // namespace myrmex::core
