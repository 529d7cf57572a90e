#include "formats/opb.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "formats/conjunction.hpp"
#include "formats/fitting.hpp"
#include "formats/tokenizer.hpp"
#include "model/limits.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

Tokenizer opb_tokens(const Source& source) { return Tokenizer(source, ";:<>=~[*+-", "*"); }

bool is_name(std::string_view token) {
  return !token.empty() &&
         (std::isalpha(static_cast<unsigned char>(token[0])) != 0 || token[0] == '_');
}

/// Other characters, as in "x1^2" or "x1,", are more likely meant as operators.
bool is_plain_name(std::string_view name) {
  const auto belongs = [](char letter) {
    const auto byte = static_cast<unsigned char>(letter);
    return std::isalnum(byte) != 0 || byte >= 0x80 ||
           std::string_view("_.,(){}#$@").find(letter) != std::string_view::npos;
  };
  return std::all_of(name.begin(), name.end(), belongs) && name.back() != ',' && name.back() != '.';
}

/// The n of a name "xn", or 0.
int64_t number_in(std::string_view name) {
  const bool plain =
      name.size() > 1 && (name[0] == 'x' || name[0] == 'X') && name[1] >= '1' && name[1] <= '9';
  const int64_t number = plain ? parse_integer(name.substr(1)).value_or(0) : 0;
  return number <= limits::kVariables ? number : 0;
}

class OpbReader {
 public:
  explicit OpbReader(const Source& source) : source_(source), tokens_(opb_tokens(source)) {}

  Model read() {
    if (tokens_.accept("soft")) {
      tokens_.fail("'soft:' belongs to the WBO format, which is not supported");
    }
    if (const bool maximise = tokens_.accept("max"); maximise || tokens_.accept("min")) {
      tokens_.expect(':');
      auto [form, constant] = read_sum();
      model_.objective =
          Objective{.maximise = maximise, .constant = constant, .form = std::move(form)};
      end_statement("the objective");
    }
    while (!tokens_.at_end()) {
      read_constraint();
    }
    check_header();
    if (model_.rows.empty() && !model_.objective && header_field("#variable=") == 0) {
      tokens_.fail_expecting("an objective or a constraint");
    }
    number_variables();
    return std::move(model_);
  }

 private:
  /// While reading, a term's variable is a name's number, or this plus a product's.
  static constexpr uint32_t kProduct = 1U << 31U;

  [[nodiscard]] int64_t header_field(std::string_view key) const {
    const std::string_view text = source_.text;
    const size_t start = std::min(text.find_first_not_of(" \t\n"), text.size());
    const std::string_view header = text.substr(start, text.find('\n', start) - start);
    const size_t found = header.find(key);
    if (!header.starts_with('*') || found == std::string_view::npos) {
      return 0;
    }
    const size_t first =
        std::min(header.find_first_not_of(" \t", found + key.size()), header.size());
    return std::max<int64_t>(
        parse_integer(header.substr(first, header.find_first_of(" \t", first) - first)).value_or(0),
        0);
  }

  /// A count of 0 is what a writer leaves when it does not count.
  void check_header() const {
    const auto constraints = static_cast<size_t>(header_field("#constraint="));
    const auto variables = static_cast<size_t>(header_field("#variable="));
    if (constraints != 0) {
      tokens_.check_count("constraints", model_.rows.size(), constraints);
    }
    if (variables != 0 && names_.size() > variables) {
      tokens_.check_count("variables", names_.size(), variables);
    }
  }

  void end_statement(std::string_view what) {
    if (!tokens_.accept(';')) {
      const std::string_view found = tokens_.peek();
      tokens_.fail(fmt::format("expected a semicolon (';') to end {}, found {}", what,
                               found.empty() ? "the end of the file" : quote(found)));
    }
    if (tokens_.peek() == "*") {
      tokens_.rest_of_line();
    }
  }

  [[nodiscard]] bool at_literal() { return tokens_.peek() == "~" || is_name(tokens_.peek()); }

  Pair read_literal() {
    const bool negated = tokens_.accept('~');
    if (!is_name(tokens_.peek()) || !is_plain_name(tokens_.peek())) {
      tokens_.fail_expecting("a variable");
    }
    std::string name(tokens_.word("a variable"));
    if (tokens_.unread().starts_with('-') && number_in(name) == 0) {
      tokens_.fail(
          fmt::format("the '-' after {} could be a minus or part of the name", quote(name)));
    }
    name[0] = number_in(name) > 0 ? 'x' : name[0];
    const auto [known, fresh] = numbers_.try_emplace(name, names_.size());
    if (fresh) {
      names_.push_back(std::move(name));
    }
    return {known->second, negated ? 0U : 1U};
  }

  [[nodiscard]] bool at_sign() { return tokens_.peek() == "+" || tokens_.peek() == "-"; }
  [[nodiscard]] bool at_end_of_sum() { return tokens_.peek().find_first_of(";<>=") == 0; }

  /// Writers that join terms by '+' give "+ -3".
  Real read_number(std::string_view what) {
    int sign = 1;
    for (int signs = 0; signs < 2 && at_sign(); ++signs) {
      sign *= tokens_.word("a sign") == "-" ? -1 : 1;
    }
    return sign * Real(tokens_.integer(what));
  }

  /// The literals after a coefficient, as one pair.
  Pair read_product() {
    const bool is_starred = tokens_.accept('*');
    std::vector<Pair> factors = {read_literal()};
    while (true) {
      const bool touches = tokens_.unread().starts_with('*');
      const bool has_star = tokens_.accept('*');
      if (has_star && !touches && !is_starred) {
        tokens_.fail("a '*' inside a statement could be a product or a comment");
      }
      if (!has_star && !at_literal()) {
        break;
      }
      factors.push_back(read_literal());
    }
    std::sort(factors.begin(), factors.end());
    factors.erase(std::unique(factors.begin(), factors.end()), factors.end());
    return factors.size() == 1
               ? factors[0]
               : Pair{kProduct + products_.try_emplace(factors, products_.size()).first->second, 1};
  }

  /// The terms and the constant.
  std::pair<LinearForm, Real> read_sum() {
    LinearForm form;
    Real constant = 0;
    for (bool is_first = true; !at_end_of_sum() && !tokens_.at_end(); is_first = false) {
      // A constant has signs around it, or it is more likely a piece of a broken term.
      const bool is_set_off = is_first || at_sign();
      const Real number = read_number("a coefficient");
      if (!is_set_off || !(at_sign() || at_end_of_sum())) {
        const Pair pair = read_product();
        form.terms.push_back({number, pair.variable, pair.position});
        continue;
      }
      constant += number;
      if (std::abs(constant) >= 0x1p63L) {
        tokens_.fail("the constants overflow 64-bit arithmetic");
      }
    }
    return {std::move(form), constant};
  }

  void read_constraint() {
    auto [form, constant] = read_sum();
    Row row{std::move(form)};
    const bool at_least = tokens_.accept('>');
    const bool at_most = !at_least && tokens_.accept('<');
    if (!tokens_.accept('=')) {
      tokens_.fail_expecting("'>=', '<=' or '='");
    }
    const Real bound = read_number("a right-hand side") - constant;
    row.lower = at_most ? -kInfinity : bound;
    row.upper = at_least ? kInfinity : bound;
    end_statement("the constraint");
    model_.rows.push_back(std::move(row));
  }

  /// x1, x2, ... keep their order, with those that the file never uses. Other names come as they
  /// first appear, and products last.
  void number_variables() {
    const bool numbered = std::all_of(names_.begin(), names_.end(), number_in);
    std::vector<uint32_t> index_of;
    int64_t count = numbered ? header_field("#variable=") : 0;
    if (count > limits::kVariables) {
      tokens_.fail(fmt::format("the header announces {} variables; the limit is {}", count,
                               limits::kVariables));
    }
    for (const std::string& name : names_) {
      index_of.push_back(static_cast<uint32_t>(numbered ? number_in(name) - 1 : index_of.size()));
      count = std::max<int64_t>(count, index_of.back() + 1);
    }
    for (int64_t index = 0; index < count; ++index) {
      model_.variables.push_back(
          {Domain(2), numbered ? fmt::format("x{}", index + 1) : names_[index]});
    }
    const auto first_helper = static_cast<uint32_t>(count);
    const auto renumber = [&](LinearForm& form) {
      for (Term& term : form.terms) {
        term.variable = term.variable >= kProduct ? first_helper + term.variable - kProduct
                                                  : index_of[term.variable];
      }
    };
    for (Row& row : model_.rows) {
      renumber(row.form);
    }
    if (model_.objective) {
      renumber(model_.objective->form);
    }
    std::vector<std::vector<Pair>> products(products_.size());
    for (const auto& [factors, number] : products_) {
      for (const auto& [name, position] : factors) {
        products[number].push_back({index_of[name], position});
      }
    }
    for (const std::vector<Pair>& factors : products) {
      add_conjunction(model_, factors);
    }
  }

  const Source& source_;
  Tokenizer tokens_;
  Model model_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, uint32_t> numbers_;
  std::map<std::vector<Pair>, uint32_t> products_;
};

std::string opb_terms(std::span<const ExactEntry> entries, int sign) {
  std::string text = entries.empty() ? "+0 x1 " : "";
  for (const auto& [column, coefficient] : entries) {
    text += fmt::format("{:+} x{} ", static_cast<int64_t>(sign * coefficient), column + 1);
  }
  return text;
}

}  // namespace

bool looks_like_opb(const Source& source) {
  if (source.text.starts_with("* #variable=")) {
    return true;
  }
  Tokenizer tokens = opb_tokens(source);
  if (tokens.accept("min") || tokens.accept("max")) {
    return tokens.accept(':');
  }
  if (!tokens.accept('+')) {
    tokens.accept('-');
  }
  if (tokens.at_end() || !parse_integer(tokens.word("a coefficient"))) {
    return false;
  }
  tokens.accept('*');
  return tokens.peek() == "~" || is_name(tokens.peek());
}

Model read_opb(const Source& source) { return OpbReader(source).read(); }

void write_opb(const Model& model, OutputFile& file) {
  require_plain_sum(model, "opb");
  const FlatModel flat = flatten(model);
  require_whole(flat, "opb");
  require_whole_costs(flat, "opb");
  ExactProgram program = program_to_write(model, flat, {.zero_one = true}).program;
  // Most readers of the format take no constants, so a variable that must be 1 bears it.
  if (program.constant != 0) {
    program.rows.push_back({{{program.add_column(0, 1, program.constant, true), 1}}, 1});
  }
  std::string body;
  size_t count = 0;
  for (const auto& [entries, lower, upper, doubt] : program.rows) {
    const auto add = [&, &terms = entries](int sign, const char* relation, Real bound) {
      ++count;
      body += fmt::format("{}{} {} ;\n", opb_terms(terms, sign), relation,
                          bound_to_write(sign * bound));
    };
    if (lower > -kInfinity) {
      add(1, lower == upper ? "=" : ">=", lower);
    }
    if (upper < kInfinity && lower != upper) {
      add(-1, ">=", upper);
    }
  }
  file.print("* #variable= {} #constraint= {}\n", std::max<size_t>(program.columns(), 1), count);
  if (model.objective) {
    const bool maximise = model.objective->maximise;
    file.print("{}: {};\n", maximise ? "max" : "min",
               opb_terms(cost_entries(program), maximise ? -1 : 1));
  }
  file.print("{}", body);
}

}  // namespace myrmex::core
