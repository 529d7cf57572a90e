#include "formats/lp_lexer.hpp"

#include <algorithm>

namespace myrmex::core {
namespace {

bool is_lp_blank(char letter) { return letter == ' ' || letter == '\n' || letter == '\t'; }
bool is_lp_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_lp_relation(char letter) { return letter == '<' || letter == '>' || letter == '='; }
bool is_lp_operator(char letter) {
  return is_lp_relation(letter) || letter == '+' || letter == '-' || letter == '^' || letter == '*';
}

template <class Predicate>
size_t run_end(std::string_view text, size_t from, const Predicate& belongs) {
  return std::find_if_not(text.begin() + from, text.end(), belongs) - text.begin();
}

size_t lp_number_length(std::string_view text) {
  const size_t end = run_end(text, 0, [](char next) { return is_lp_digit(next) || next == '.'; });
  if (end == 0 || end + 1 >= text.size() || (text[end] != 'e' && text[end] != 'E')) {
    return end;
  }
  const size_t exponent = end + (text[end + 1] == '+' || text[end + 1] == '-' ? 2 : 1);
  const size_t exponent_end = run_end(text, exponent, is_lp_digit);
  return exponent_end > exponent ? exponent_end : end;
}

/// An operator belongs to a name if square brackets enclose it, and a hyphen if round ones do.
size_t lp_name_length(std::string_view text) {
  constexpr size_t kLongestSubscript = 255;
  int square = 0;
  int round = 0;
  size_t open_operator = text.size();  // The first whose brackets have not closed.
  size_t end = 0;
  for (; end < text.size() && !is_lp_blank(text[end]) && text[end] != '\\'; ++end) {
    const char letter = text[end];
    square += letter == '[' ? 1 : letter == ']' ? -1 : 0;
    round += letter == '(' && end > 0 ? 1 : letter == ')' ? -1 : 0;
    if (is_lp_operator(letter)) {
      open_operator = std::min(open_operator, end);
      if ((square <= 0 && (round <= 0 || letter != '-')) ||
          end > open_operator + kLongestSubscript) {
        break;
      }
    } else if (square <= 0 && round <= 0) {
      open_operator = text.size();
    }
  }
  return std::min(open_operator, end);
}

}  // namespace

LpLexer::LpLexer(std::string_view text, Split split) : rest_(text), split_(split) { scan(); }

LpLexer::Token LpLexer::take() {
  const Token taken = token_;
  skip(taken.text.size());
  return taken;
}

std::string_view LpLexer::word() const {
  return rest_.substr(0, run_end(rest_, 0, [](char next) { return !is_lp_blank(next); }));
}

LpLexer LpLexer::after(size_t characters) const {
  LpLexer later = *this;
  later.skip(characters);
  return later;
}

void LpLexer::skip(size_t characters) {
  rest_.remove_prefix(characters);
  token_.first_on_line = false;
  scan();
}

std::optional<std::string_view> LpLexer::take_up_to(Colon which) {
  const std::string_view whole =
      split_ == Split::by_blanks ? word() : word().substr(0, word().find('\\'));
  const size_t behind =
      run_end(rest_, whole.size(), [](char next) { return next == ' ' || next == '\t'; });
  const size_t inside = which == Colon::first ? whole.find(':') : whole.rfind(':');
  const bool is_behind = rest_.substr(behind).starts_with(':') &&
                         (which == Colon::last || inside == std::string_view::npos);
  const size_t colon = is_behind ? behind : inside;
  if (colon == std::string_view::npos) {
    return std::nullopt;
  }
  skip(colon + 1);
  return whole.substr(0, colon);
}

void LpLexer::skip_blanks_and_comments() {
  while (!rest_.empty() && (is_lp_blank(rest_[0]) || rest_[0] == '\\')) {
    if (rest_[0] == '\n') {
      ++token_.line;
      token_.indent = 0;
      token_.first_on_line = true;
    } else if (token_.first_on_line) {
      ++token_.indent;
    }
    rest_.remove_prefix(rest_[0] == '\\' ? std::min(rest_.find('\n'), rest_.size()) : 1);
  }
}

void LpLexer::scan() {
  skip_blanks_and_comments();
  if (rest_.empty()) {
    token_.kind = Kind::end;
    token_.text = {};
    token_.first_on_line = true;
  } else if (rest_[0] == '+' || rest_[0] == '-') {
    token_.kind = rest_.starts_with("->") ? Kind::arrow : Kind::sign;
    token_.text = rest_.substr(0, at(Kind::arrow) ? 2 : 1);
  } else {
    split_ == Split::by_symbols ? scan_by_symbols() : scan_by_blanks();
  }
}

void LpLexer::scan_by_symbols() {
  const char first = rest_[0];
  token_.kind = is_lp_digit(first) || first == '.' ? Kind::number
                : is_lp_relation(first)            ? Kind::relation
                : first == '[' || first == ']' || first == ':' || is_lp_operator(first)
                    ? Kind::other
                    : Kind::name;
  token_.text = rest_.substr(0, at(Kind::number)     ? lp_number_length(rest_)
                                : at(Kind::relation) ? run_end(rest_, 0, is_lp_relation)
                                : at(Kind::name)     ? lp_name_length(rest_)
                                                     : 1);
}

void LpLexer::scan_by_blanks() {
  const std::string_view text = token_.text = word();
  const bool is_number =
      lp_number_length(text) == text.size() && std::count(text.begin(), text.end(), '.') <= 1;
  token_.kind = is_number                                         ? Kind::number
                : run_end(text, 0, is_lp_relation) == text.size() ? Kind::relation
                : text == "["                                     ? Kind::other
                                                                  : Kind::name;
}

}  // namespace myrmex::core
