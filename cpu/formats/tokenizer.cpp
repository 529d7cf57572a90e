#include "formats/tokenizer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {

Tokenizer::Tokenizer(const Source& source, std::string_view punctuation, std::string_view comment)
    : source_(source),
      poller_(source.stop),
      cursor_(source.text.c_str()),
      end_(cursor_ + source.text.size()),
      token_(cursor_) {
  kinds_[0] = Kind::end;
  for (const char blank : std::string_view(" \t\n\r\f\v")) {
    kinds_[static_cast<unsigned char>(blank)] = Kind::blank;
  }
  for (const char mark : punctuation) {
    kinds_[static_cast<unsigned char>(mark)] = Kind::punctuation;
  }
  for (const char mark : comment) {
    starts_comment_[static_cast<unsigned char>(mark)] = true;
  }
}

bool Tokenizer::at_comment() const {
  const bool is_marked = starts_comment_[static_cast<unsigned char>(*cursor_)];
  if (!is_marked || kind_of(*cursor_) != Kind::punctuation) {
    return is_marked;
  }
  const std::string_view before(source_.text.c_str(), cursor_);
  const size_t last = before.find_last_not_of(" \t\f\v");
  return last == std::string_view::npos || before[last] == '\n';
}

void Tokenizer::skip_comments() {
  while (at_comment()) {
    poller_.tick(8);
    cursor_ = std::find(cursor_, end_, '\n');
    while (kind_of(*cursor_) == Kind::blank) {
      ++cursor_;
    }
  }
}

bool Tokenizer::at_line_end() {
  while (*cursor_ != '\n' && kind_of(*cursor_) == Kind::blank) {
    ++cursor_;
  }
  return cursor_ == end_ || *cursor_ == '\n' || at_comment();
}

std::string_view Tokenizer::rest_of_line() {
  poller_.tick(8);
  const char* last = std::find(cursor_, end_, '\n');
  const char* first = std::exchange(cursor_, last);
  for (; first != last && kind_of(*first) == Kind::blank; ++first) {
  }
  for (; first != last && kind_of(last[-1]) == Kind::blank; --last) {
  }
  token_ = first;
  return {first, last};
}

std::string_view Tokenizer::peek() {
  if (at_end()) {
    return {};
  }
  const char* last = cursor_ + 1;
  while (kind_of(*cursor_) == Kind::letter && kind_of(*last) == Kind::letter) {
    ++last;
  }
  return {cursor_, last};
}

std::string_view Tokenizer::word(std::string_view what) {
  const std::string_view token = peek();
  if (token.empty()) {
    fail_expecting(what);
  }
  poller_.tick(8);
  token_ = cursor_;
  cursor_ += token.size();
  return token;
}

std::string_view Tokenizer::word_on_line(std::string_view what) {
  if (at_line_end() && kind_of(*cursor_) != Kind::letter) {
    fail(fmt::format("expected {}, found the end of the line", what));
  }
  for (token_ = cursor_; kind_of(*cursor_) == Kind::letter;) {
    ++cursor_;
  }
  return {token_, cursor_};
}

bool Tokenizer::accept(std::string_view keyword) {
  const std::string_view token = peek();
  if (token.size() != keyword.size() || lower_case(token) != keyword) {
    return false;
  }
  word(keyword);
  return true;
}

void Tokenizer::expect_end() {
  if (!at_end()) {
    fail_expecting("the end of the file");
  }
}

int64_t Tokenizer::unusual_integer(std::string_view what, int64_t lowest, int64_t highest) {
  const auto value = parse_integer(peek());
  if (value && *value >= lowest && *value <= highest) {
    word(what);
    return *value;
  }
  if (highest < lowest) {
    fail_expecting(fmt::format("{}, but there are none", what));
  }
  if (highest != std::numeric_limits<int64_t>::max()) {
    fail_expecting(fmt::format("{} from {} to {}", what, lowest, highest));
  }
  fail_expecting(lowest == std::numeric_limits<int64_t>::min()
                     ? fmt::format("{} (a 64-bit integer)", what)
                     : fmt::format("{} (a 64-bit integer, at least {})", what, lowest));
}

size_t Tokenizer::count(std::string_view what, size_t highest) {
  const auto value = static_cast<size_t>(integer(what, 0, static_cast<int64_t>(highest)));
  if (value > static_cast<size_t>(end_ - cursor_) / 2) {
    fail(fmt::format("{} is {}, but the file ends too soon for that", what, value));
  }
  return value;
}

double Tokenizer::real(std::string_view what) {
  const auto value = parse_real(peek());
  if (!value) {
    fail_expecting(fmt::format("{} (a finite number)", what));
  }
  word(what);
  return *value;
}

std::string Tokenizer::place() const {
  return fmt::format("{}:{}", source_.name, 1 + std::count(source_.text.c_str(), token_, '\n'));
}

void Tokenizer::fail(std::string_view message) const {
  throw InputError(fmt::format("{}: {}", place(), message));
}

void Tokenizer::check_count(const char* what, size_t found, size_t declared) const {
  if (found != declared) {
    const std::string message =
        fmt::format("the header announces {} {}, and the file has {}", declared, what, found);
    found < declared ? fail(message) : warn(message);
  }
}

void Tokenizer::warn(std::string_view message) const {
  source_.warn(fmt::format("{}: {}", place(), message));
}

void Tokenizer::fail_expecting(std::string_view what) {
  const std::string_view found = peek();
  if (found.empty()) {
    fail(fmt::format("expected {}, found the end of the file", what));
  }
  token_ = cursor_;
  fail(fmt::format("expected {}, found {}", what, quote(found)));
}

}  // namespace myrmex::core
