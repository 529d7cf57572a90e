#include "formats/mps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/columns.hpp"
#include "formats/tokenizer.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

using Fields = std::vector<std::string_view>;

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

Fields free_fields(std::string_view line) {
  Fields fields;
  while (!(line = trimmed(line)).empty() && !(line[0] == '$' && fields.size() >= 2)) {
    fields.push_back(line.substr(0, line.find_first_of(" \t")));
    line.remove_prefix(fields.back().size());
  }
  return fields;
}

/// In the fixed layout a name may contain blanks.
Fields fixed_fields(std::string_view line) {
  Fields fields;
  for (const auto& [start, width] :
       {std::pair<size_t, size_t>{1, 2}, {4, 8}, {14, 8}, {24, 12}, {39, 8}, {49, 12}}) {
    if (const auto field = trimmed(line.substr(std::min(start, line.size()), width));
        !field.empty()) {
      fields.push_back(field);
    }
  }
  return fields;
}

class MpsReader {
 public:
  MpsReader(const Source& source, bool fixed)
      : source_(source), fixed_(fixed), poller_(source.stop) {}

  NamedProgram read() {
    for (std::string_view rest = source_.text; section_ != "endata";) {
      if (rest.empty()) {
        fail("expected ENDATA, found the end of the file");
      }
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      ++line_number_;
      poller_.tick(64);
      const Fields words = free_fields(line);
      if (!words.empty() && !words[0].starts_with('*') &&
          !begin_section(words, line[0] != ' ' && line[0] != '\t')) {
        read_data(fixed_ ? fixed_fields(line) : words);
      }
    }
    finish();
    return std::move(named_);
  }

  [[nodiscard]] size_t line_number() const { return line_number_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  static constexpr uint32_t kObjective = ~0U;
  static constexpr uint32_t kIgnored = ~1U;

  struct RowFacts {
    char type;
    Real right_side = 0;
    std::optional<Real> range = {};
  };

  [[noreturn]] void fail(std::string_view message) const {
    throw InputError(fmt::format("{}:{}: {}", source_.name, line_number_, message));
  }

  bool begin_section(const Fields& words, bool at_margin) {
    const std::string word = lower_case(words[0]);
    const auto is_among = [&](std::initializer_list<std::string_view> names) {
      return std::find(names.begin(), names.end(), word) != names.end();
    };
    if ((at_margin || words.size() == 1) && (words.size() <= 2 || word == "csection") &&
        is_among({"quadobj", "qmatrix", "qsection", "qcmatrix", "csection", "sos", "sets",
                  "indicators", "gencons", "pwlobj", "usercuts", "lazycons"})) {
      fail(fmt::format("the section {} is not supported", words[0]));
    }
    const bool takes_more = is_among({"name", "objsense", "objsens", "objname"}) && rows_.empty();
    if (!takes_more && !(words.size() == 1 &&
                         is_among({"rows", "columns", "rhs", "ranges", "bounds", "endata"}))) {
      return false;
    }
    section_ = word;
    set_name_.reset();
    if (words.size() > 1 && word != "name") {
      read_data({words[1]});
    }
    return true;
  }

  void read_data(const Fields& fields) {
    if (fields.empty()) {
      fail("expected fields in the columns of fixed MPS");
    } else if (section_.starts_with("objsens")) {
      const std::string sense = lower_case(fields[0]);
      if (!sense.starts_with("max") && !sense.starts_with("min")) {
        fail(fmt::format("expected MIN or MAX, found {}", quote(fields[0])));
      }
      named_.maximise = sense.starts_with("max");
    } else if (section_ == "objname") {
      objective_name_ = fields[0];
    } else if (section_ == "rows") {
      read_row(fields);
    } else if (section_ == "columns") {
      read_column(fields);
    } else if (section_ == "rhs" || section_ == "ranges") {
      read_sides(fields);
    } else if (section_ == "bounds") {
      read_bound(fields);
    } else {
      fail(fmt::format("expected a section such as ROWS, found {}", quote(fields[0])));
    }
  }

  void read_row(const Fields& fields) {
    const std::string type = lower_case(fields[0]);
    if (fields.size() != 2 || (type != "n" && type != "l" && type != "g" && type != "e")) {
      fail(fmt::format("expected N, L, G or E and a row's name, found {}", quote(fields[0])));
    }
    if (type == "n" && objective_name_.empty()) {
      objective_name_ = fields[1];
    }
    const uint32_t number = type != "n"                    ? static_cast<uint32_t>(facts_.size())
                            : fields[1] == objective_name_ ? kObjective
                                                           : kIgnored;
    if (!rows_.emplace(fields[1], number).second) {
      fail(fmt::format("the row {} is declared twice", quote(fields[1])));
    }
    if (type != "n") {
      facts_.push_back({type[0]});
      named_.program.rows.emplace_back();
      named_.row_names.emplace_back(fields[1]);
    }
  }

  [[nodiscard]] uint32_t row_named(std::string_view name) const {
    const auto found = rows_.find(name);
    if (found == rows_.end()) {
      fail(fmt::format("the row {} was not declared in ROWS", quote(name)));
    }
    return found->second;
  }

  [[nodiscard]] Real number(std::string_view text, bool may_be_infinite) const {
    const auto value = parse_bound(text);
    if (!value || (std::isinf(*value) && !may_be_infinite)) {
      fail(fmt::format("expected a{} number, found {}", may_be_infinite ? "" : " finite",
                       quote(text)));
    }
    return *value;
  }

  void read_column(const Fields& fields) {
    if (fields.size() >= 3 && lower_case(fields[fields.size() - 2]) == "'marker'") {
      const std::string marker = lower_case(fields.back());
      if (marker != "'intorg'" && marker != "'intend'") {
        fail(fmt::format("the marker {} is not supported", fields.back()));
      }
      integers_ = marker == "'intorg'";
      return;
    }
    if (fields.size() != 3 && fields.size() != 5) {
      fail(fmt::format("expected a column, then one or two rows with coefficients, found {}",
                       quote(fields[0])));
    }
    const uint32_t column = named_.column(fields[0]);
    Real& cost = named_.program.costs[column];
    named_.program.is_integer[column] |= integers_ ? 1 : 0;
    for (size_t field = 1; field < fields.size(); field += 2) {
      const uint32_t row = row_named(fields[field]);
      const Real coefficient = number(fields[field + 1], false);
      if (row == kIgnored) {
        continue;
      }
      auto* entries = row == kObjective ? nullptr : &named_.program.rows[row].entries;
      if (entries != nullptr ? !entries->empty() && entries->back().column == column : cost != 0) {
        fail(fmt::format("{} has two coefficients in the row {}", quote(fields[0]),
                         quote(fields[field])));
      }
      if (entries != nullptr) {
        entries->push_back({column, coefficient});
      } else {
        cost = coefficient;
      }
    }
  }

  /// A section may hold several named sets. By convention the first is the one that counts.
  bool is_first_set(std::string_view name) {
    if (set_name_.value_or(name) != name && std::exchange(skipped_set_, name) != name) {
      warnings_.push_back(fmt::format("{}:{}: ignoring the further set {}", source_.name,
                                      line_number_, quote(name)));
    }
    set_name_ = set_name_.value_or(name);
    return set_name_ == name;
  }

  void read_sides(const Fields& fields) {
    if (fields.size() < 2 || fields.size() > 5) {
      fail(fmt::format("expected one or two rows with values, found {}", quote(fields[0])));
    }
    if (fields.size() % 2 == 1 && !is_first_set(fields[0])) {
      return;
    }
    for (size_t field = fields.size() % 2; field < fields.size(); field += 2) {
      const uint32_t row = row_named(fields[field]);
      const Real value = number(fields[field + 1], row != kObjective);
      if (row == kObjective && section_ == "rhs") {
        named_.program.constant = -value;
      } else if (row < kIgnored && section_ == "rhs") {
        facts_[row].right_side = value;
      } else if (row < kIgnored) {
        facts_[row].range = value;
      }
    }
  }

  void read_bound(const Fields& fields) {
    const std::string type = lower_case(fields[0]);
    const bool valued =
        type == "up" || type == "lo" || type == "fx" || type == "li" || type == "ui";
    if (!valued && type != "fr" && type != "mi" && type != "pl" && type != "bv") {
      fail(fmt::format("the bound type {} is not supported", quote(fields[0])));
    }
    const bool has_set =
        fields.size() >= 4 || (!valued && fields.size() == 3 && named_.find_column(fields[2]));
    const size_t name = has_set ? 2 : 1;
    if (fields.size() <= name + (valued ? 1 : 0) || fields.size() > 4) {
      fail("expected a bound's type, column and value");
    }
    const auto index = named_.find_column(fields[name]);
    if (!index) {
      fail(fmt::format("the column {} was not declared in COLUMNS", quote(fields[name])));
    }
    if (!has_set || is_first_set(fields[1])) {
      set_bound(*index, type, valued ? number(fields[name + 1], true) : 0);
    }
  }

  void set_bound(uint32_t index, const std::string& type, Real value) {
    auto& [lower, upper] = named_.program.box;
    has_lower_.resize(named_.column_names.size());
    has_bound_.resize(named_.column_names.size());
    has_bound_[index] = true;
    if (type == "bv" || type == "li" || type == "ui") {
      named_.program.is_integer[index] = 1;
    }
    if (type != "lo" && type != "li" && type != "mi") {
      upper[index] = type == "bv" ? 1 : type == "fr" || type == "pl" ? kInfinity : value;
    }
    if (type != "up" && type != "ui" && type != "pl") {
      lower[index] = type == "fr" || type == "mi" ? -kInfinity : value;
      has_lower_[index] = true;
    }
  }

  void finish() {
    has_lower_.resize(named_.column_names.size());
    has_bound_.resize(named_.column_names.size());
    for (size_t index = 0; index < has_bound_.size(); ++index) {
      auto& [lower, upper] = named_.program.box;
      upper[index] = named_.program.is_integer[index] != 0 && !has_bound_[index] ? 1 : upper[index];
      if (upper[index] < 0 && !has_lower_[index]) {
        lower[index] = -kInfinity;
        warnings_.push_back(fmt::format(
            "{}: {} has a negative upper bound and no lower one, so that is minus infinity",
            source_.name, quote(named_.column_names[index])));
      }
    }
    for (size_t row = 0; row < facts_.size(); ++row) {
      const auto& [type, side, range] = facts_[row];
      const Real width = range ? std::abs(*range) : type == 'e' ? 0 : kInfinity;
      const bool reaches_down = type == 'l' || (type == 'e' && range.value_or(0) < 0);
      named_.program.rows[row].lower = !reaches_down       ? side
                                       : std::isinf(width) ? -kInfinity
                                                           : side - width;
      named_.program.rows[row].upper = reaches_down        ? side
                                       : std::isinf(width) ? kInfinity
                                                           : side + width;
    }
  }

  const Source& source_;
  bool fixed_;
  StopPoller poller_;
  size_t line_number_ = 0;
  std::string section_;
  NamedProgram named_;
  std::string_view objective_name_;
  std::unordered_map<std::string_view, uint32_t> rows_;
  std::vector<RowFacts> facts_;
  bool integers_ = false;
  std::optional<std::string_view> set_name_;
  std::string_view skipped_set_;
  std::vector<bool> has_lower_;
  std::vector<bool> has_bound_;
  std::vector<std::string> warnings_;
};

}  // namespace

bool looks_like_mps(const Source& source) {
  Tokenizer tokens(source, {}, "*");
  if (tokens.accept("name")) {
    tokens.rest_of_line();
  }
  return tokens.accept("rows") || tokens.accept("objsense");
}

Model read_mps(const Source& source) {
  const auto finish = [&](MpsReader& reader, NamedProgram program) {
    std::for_each(reader.warnings().begin(), reader.warnings().end(), source.warn);
    return program.to_model(source);
  };
  // The free layout reads nearly all fixed files too. If both fail, the one that got further says
  // why.
  MpsReader free(source, false);
  MpsReader fixed(source, true);
  NamedProgram program;
  try {
    program = free.read();
  } catch (const InputError& first_error) {
    try {
      program = fixed.read();
    } catch (const InputError& second_error) {
      throw InputError(fixed.line_number() > free.line_number() ? second_error : first_error);
    }
    return finish(fixed, std::move(program));
  }
  return finish(free, std::move(program));
}

}  // namespace myrmex::core
