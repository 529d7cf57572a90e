// The tokens of the LP format. They need no blanks between them, as in "3x+2y<=1e-3".
#pragma once

#include <optional>
#include <string_view>

namespace myrmex::core {

/// A place in a text. To look ahead, copy it.
class LpLexer {
 public:
  enum class Kind { end, number, name, sign, relation, arrow, other };
  /// By blanks alone, "2y" and "a<b" are names.
  enum class Split { by_symbols, by_blanks };
  enum class Colon { first, last };

  struct Token {
    Kind kind = Kind::end;
    std::string_view text;
    size_t line = 1;
    size_t indent = 0;  ///< Of its line.
    bool first_on_line = true;
  };

  LpLexer(std::string_view text, Split split);

  [[nodiscard]] const Token& peek() const { return token_; }
  [[nodiscard]] bool at(Kind kind) const { return token_.kind == kind; }
  Token take();
  [[nodiscard]] LpLexer after_one() const { return after(token_.text.size()); }

  /// The text from the next token on, all of it or up to a blank.
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] std::string_view word() const;
  /// So many characters into `rest`, without a line's end among them.
  [[nodiscard]] LpLexer after(size_t characters) const;

  /// Takes the next word up to a colon in it or behind it, and the colon. Returns the former.
  std::optional<std::string_view> take_up_to(Colon which);

 private:
  void skip(size_t characters);
  void scan();
  void skip_blanks_and_comments();
  void scan_by_symbols();
  void scan_by_blanks();

  std::string_view rest_;
  Split split_;
  Token token_;
};

}  // namespace myrmex::core
