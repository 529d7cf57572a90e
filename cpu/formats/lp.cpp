#include "formats/lp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "formats/columns.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

/// Tokens here need no blanks between them, as in "3x+2y<=1e-3", so the format has its own lexer.
class LpLexer {
 public:
  enum class Kind { end, number, name, sign, relation, colon, other };

  struct Token {
    Kind kind = Kind::end;
    std::string_view text;
    size_t line = 0;
    bool first_on_line = false;
  };

  explicit LpLexer(const Source& source)
      : source_(source), poller_(source.stop), rest_(source.text) {
    ahead_[0] = scan();
    ahead_[1] = scan();
  }

  [[nodiscard]] const Token& peek(size_t distance = 0) const { return ahead_[distance]; }
  Token take() {
    poller_.tick(16);
    return std::exchange(ahead_[0], std::exchange(ahead_[1], scan()));
  }

  [[noreturn]] void fail(std::string_view message) const {
    throw InputError(fmt::format("{}:{}: {}", source_.name, peek().line, message));
  }
  [[noreturn]] void fail_expecting(std::string_view what) const {
    fail(fmt::format("expected {}, found {}", what,
                     peek().kind == Kind::end ? "the end of the file" : quote(peek().text)));
  }

 private:
  void skip_blanks_and_comments() {
    while (!rest_.empty() && std::string_view(" \t\n\\").find(rest_[0]) != std::string_view::npos) {
      line_ += rest_[0] == '\n' ? 1 : 0;
      rest_.remove_prefix(rest_[0] == '\\' ? std::min(rest_.find('\n'), rest_.size()) : 1);
    }
  }

  [[nodiscard]] size_t number_length() const {
    const auto digits_end = [&](size_t from) {
      return std::min(rest_.find_first_not_of("0123456789.", from), rest_.size());
    };
    const size_t end = digits_end(0);
    if (end + 1 >= rest_.size() || (rest_[end] != 'e' && rest_[end] != 'E')) {
      return end;
    }
    const size_t exponent = end + (rest_[end + 1] == '+' || rest_[end + 1] == '-' ? 2 : 1);
    return digits_end(exponent) > exponent ? digits_end(exponent) : end;
  }

  Token scan() {
    skip_blanks_and_comments();
    Token token{Kind::end, {}, line_, std::exchange(last_line_, line_) != line_};
    if (rest_.empty()) {
      return token;
    }
    const auto starts_with_any = [&](std::string_view letters) {
      return letters.find(rest_[0]) != std::string_view::npos;
    };
    token.kind = starts_with_any("0123456789.") ? Kind::number
                 : starts_with_any("+-")        ? Kind::sign
                 : starts_with_any("<>=")       ? Kind::relation
                 : starts_with_any(":")         ? Kind::colon
                 : starts_with_any("[]^*")      ? Kind::other
                                                : Kind::name;
    const size_t length = token.kind == Kind::number     ? number_length()
                          : token.kind == Kind::relation ? rest_.find_first_not_of("<>=")
                          : token.kind == Kind::name     ? rest_.find_first_of(" \t\n\\+-<>=:^*")
                                                         : 1;
    token.text = rest_.substr(0, length);
    rest_.remove_prefix(token.text.size());
    return token;
  }

  const Source& source_;
  StopPoller poller_;
  std::string_view rest_;
  size_t line_ = 1;
  size_t last_line_ = 0;
  Token ahead_[2];
};

class LpReader {
 public:
  enum class Section {
    none,
    minimise,
    maximise,
    constraints,
    bounds,
    integers,
    binaries,
    end,
    unsupported
  };

  explicit LpReader(const Source& source) : lexer_(source) {}

  /// The section that begins at the next token, if one does.
  [[nodiscard]] Section section_ahead() const {
    const auto& token = lexer_.peek();
    if (token.kind != Kind::name || !token.first_on_line || lexer_.peek(1).kind == Kind::colon) {
      return Section::none;
    }
    const std::string word = lower_case(token.text);
    const auto is_among = [&](std::initializer_list<std::string_view> names) {
      return std::find(names.begin(), names.end(), word) != names.end();
    };
    return is_among({"min", "minimize", "minimise", "minimum"})   ? Section::minimise
           : is_among({"max", "maximize", "maximise", "maximum"}) ? Section::maximise
           : is_among({"subject", "such", "st", "s.t.", "st."})   ? Section::constraints
           : is_among({"bounds", "bound"})                        ? Section::bounds
           : is_among({"general", "generals", "gen", "integer", "integers", "int"})
               ? Section::integers
           : is_among({"binary", "binaries", "bin"}) ? Section::binaries
           : is_among({"sos", "sos1", "sos2", "semi", "semis", "lazy", "user", "pwlobj"})
               ? Section::unsupported
           : word == "end" ? Section::end
                           : Section::none;
  }

  NamedProgram read() {
    if (section_ahead() != Section::minimise && section_ahead() != Section::maximise) {
      lexer_.fail_expecting("Minimize or Maximize");
    }
    named_.maximise = section_ahead() == Section::maximise;
    lexer_.take();
    read_label();
    for (const auto& [column, cost] : read_expression(named_.program.constant)) {
      named_.program.costs[column] = cost;
    }
    for (Section section = section_ahead(); section != Section::end; section = section_ahead()) {
      if (section == Section::unsupported) {
        lexer_.fail(fmt::format("the section {} is not supported", quote(lexer_.peek().text)));
      }
      if (section < Section::constraints) {
        lexer_.fail_expecting("a section, or End");
      }
      if (const std::string word = lower_case(lexer_.take().text);
          word == "subject" || word == "such") {
        lexer_.take();
      }
      while (section_ahead() == Section::none && lexer_.peek().kind != Kind::end) {
        section == Section::constraints ? read_constraint()
        : section == Section::bounds    ? read_bound()
                                        : read_integer(section == Section::binaries);
      }
    }
    return std::move(named_);
  }

 private:
  using Kind = LpLexer::Kind;

  [[nodiscard]] bool at(Kind kind) const { return lexer_.peek().kind == kind; }
  [[nodiscard]] bool at_variable() const {
    return at(Kind::name) && section_ahead() == Section::none && lexer_.peek(1).kind != Kind::colon;
  }

  std::string read_label() {
    if (lexer_.peek(1).kind != Kind::colon) {
      return {};
    }
    std::string label(lexer_.take().text);
    lexer_.take();
    return label;
  }

  int read_signs() {
    int sign = 1;
    while (at(Kind::sign)) {
      sign *= lexer_.take().text == "-" ? -1 : 1;
    }
    return sign;
  }

  Real read_number() {
    const int sign = read_signs();
    const auto value = parse_bound(lexer_.peek().text);
    if (!value) {
      lexer_.fail_expecting("a number");
    }
    lexer_.take();
    return sign * *value;
  }

  uint32_t read_variable() {
    if (!at(Kind::name)) {
      lexer_.fail_expecting("a variable");
    }
    return named_.column(lexer_.take().text);
  }

  /// -1 for "at most", 0 for "equals", 1 for "at least".
  int read_relation() {
    const std::string_view text = lexer_.peek().text;
    const bool less = text.find('<') != std::string_view::npos;
    const bool greater = text.find('>') != std::string_view::npos;
    if (!at(Kind::relation) || text.size() > 2 || (less && greater)) {
      lexer_.fail_expecting("<=, >= or =");
    }
    lexer_.take();
    return less ? -1 : greater ? 1 : 0;
  }

  std::map<uint32_t, Real> read_expression(Real& constant) {
    std::map<uint32_t, Real> terms;
    for (bool first = true;
         at(Kind::sign) || at(Kind::other) || (first && (at(Kind::number) || at_variable()));
         first = false) {
      Real coefficient = read_signs();
      if (at(Kind::other)) {
        lexer_.fail("quadratic terms are not supported");
      }
      const bool has_number = at(Kind::number);
      coefficient *= has_number ? read_number() : 1;
      (has_number && !at_variable() ? constant : terms[read_variable()]) += coefficient;
    }
    return terms;
  }

  static void restrict(Real& lower, Real& upper, int relation, Real bound) {
    lower = relation >= 0 ? bound : lower;
    upper = relation <= 0 ? bound : upper;
  }

  void read_constraint() {
    named_.row_names.push_back(read_label());
    ExactRow row;
    Real constant = 0;
    auto terms = read_expression(constant);
    int relation = read_relation();
    // In "2 <= x + y <= 5" the first expression was a bound.
    const size_t line = lexer_.peek().line;
    const bool ranged = terms.empty() && (at_variable() || lexer_.peek(1).line == line);
    if (ranged) {
      const Real bound = std::exchange(constant, 0);
      terms = read_expression(constant);
      restrict(row.lower, row.upper, -relation, bound - constant);
    }
    if (!ranged || at(Kind::relation)) {
      relation = ranged ? read_relation() : relation;
      restrict(row.lower, row.upper, relation, read_number() - constant);
    }
    if (lexer_.peek().text == "-" && lexer_.peek(1).text == ">") {
      lexer_.fail("indicator constraints are not supported");
    }
    for (const auto& [column, coefficient] : terms) {
      row.entries.push_back({column, coefficient});
    }
    named_.program.rows.push_back(std::move(row));
  }

  void read_bound() {
    std::optional<std::pair<Real, int>> before;
    if (!at(Kind::name) || parse_bound(lexer_.peek().text)) {
      before = {read_number(), 0};
      before->second = -read_relation();
    }
    const uint32_t index = read_variable();
    Real& lower = named_.program.box.lower[index];
    Real& upper = named_.program.box.upper[index];
    if (before) {
      restrict(lower, upper, before->second, before->first);
    }
    if (!before && lower_case(lexer_.peek().text) == "free") {
      lexer_.take();
      lower = -kInfinity;
      upper = kInfinity;
    } else if (!before || at(Kind::relation)) {
      const int relation = read_relation();
      restrict(lower, upper, relation, read_number());
    }
  }

  void read_integer(bool binary) {
    const uint32_t index = read_variable();
    Real& lower = named_.program.box.lower[index];
    Real& upper = named_.program.box.upper[index];
    named_.program.is_integer[index] = 1;
    if (binary) {
      lower = std::max(lower, 0.0L);
      upper = std::min(upper, 1.0L);
    }
  }

  LpLexer lexer_;
  NamedProgram named_;
};

}  // namespace

bool looks_like_lp(const Source& source) {
  const auto section = LpReader(source).section_ahead();
  return section == LpReader::Section::minimise || section == LpReader::Section::maximise;
}

Model read_lp(const Source& source) { return LpReader(source).read().to_model(source); }

}  // namespace myrmex::core
