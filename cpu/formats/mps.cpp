#include "formats/mps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/columns.hpp"
#include "formats/mps_fields.hpp"
#include "formats/tokenizer.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

enum class MpsSection {
  none,
  name,
  sense,
  objective_name,
  rows,
  columns,
  right_sides,
  ranges,
  bounds,
  sets,
  indicators,
  end,
  unsupported
};

MpsSection mps_section_named(std::string_view word) {
  using enum MpsSection;
  static constexpr std::pair<std::string_view, MpsSection> kHeadings[] = {
      {"name", name},
      {"objsense", sense},
      {"objsens", sense},
      {"objname", objective_name},
      {"rows", rows},
      {"lazycons", rows},
      {"usercuts", rows},
      {"columns", columns},
      {"rhs", right_sides},
      {"ranges", ranges},
      {"bounds", bounds},
      {"sos", sets},
      {"sets", sets},
      {"indicators", indicators},
      {"endata", end},
      {"quadobj", unsupported},
      {"qmatrix", unsupported},
      {"qsection", unsupported},
      {"qcmatrix", unsupported},
      {"csection", unsupported},
      {"gencons", unsupported},
      {"pwlobj", unsupported},
      {"scenarios", unsupported}};
  for (const auto& [heading, section] : kHeadings) {
    if (is_keyword(word, heading)) {
      return section;
    }
  }
  return none;
}

/// Whether the word says to maximise, if it is a sense.
std::optional<bool> mps_sense_named(std::string_view word) {
  const bool maximise = is_keyword(word, {"max", "maximize", "maximise", "maximum"});
  return maximise || is_keyword(word, {"min", "minimize", "minimise", "minimum"})
             ? std::optional(maximise)
             : std::nullopt;
}

/// Fortran writes 1.0D+02.
std::optional<Real> parse_mps_number(std::string_view text) {
  const auto number = parse_bound(text);
  const size_t mark = number ? std::string_view::npos : text.find_first_of("dD");
  return mark == std::string_view::npos ? number
                                        : parse_bound(std::string(text).replace(mark, 1, 1, 'e'));
}

class MpsReader {
 public:
  MpsReader(const Source& source, bool fixed)
      : source_(source), poller_(source.stop), fixed_(fixed) {}

  NamedProgram read() {
    for (std::string_view rest = source_.text; !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      ++line_number_;
      poller_.tick(64);
      read_line(line);
    }
    if (section_ != MpsSection::end) {
      fail("expected ENDATA, found the end of the file");
    }
    finish();
    return std::move(named_);
  }

  [[nodiscard]] size_t line_number() const { return line_number_; }

 private:
  static constexpr uint32_t kIgnored = ~0U;
  static constexpr uint32_t kObjective = ~1U;

  struct RowFacts {
    char type;
    std::optional<Real> right_side = {};
    std::optional<Real> range = {};
  };

  [[noreturn]] void fail(std::string_view message) const {
    throw InputError(fmt::format("{}:{}: {}", source_.name, line_number_, message));
  }
  void warn(std::string_view message) {
    named_.warnings.push_back(fmt::format("{}:{}: {}", source_.name, line_number_, message));
  }

  [[nodiscard]] bool is_row(std::string_view name) const { return rows_.contains(name); }
  [[nodiscard]] bool is_column(std::string_view name) const {
    return named_.find_column(name).has_value();
  }

  void read_line(std::string_view line) {
    split_at_blanks(line, fields_);
    if (fields_.empty()) {
      return;
    }
    const bool at_margin = fields_[0].data() == line.data();
    if (fields_[0].starts_with('*') && (at_margin || !is_starred_entry())) {
      read_comment();
    } else if (!begin_section(at_margin) && section_ != MpsSection::end) {
      if (fixed_ && (!split_at_fixed_columns(line, fields_) || fields_.empty())) {
        fail("expected fields in the columns of fixed MPS");
      }
      drop_dollar_comment();
      read_data();
    }
  }

  /// PuLP states the sense only in a comment.
  void read_comment() {
    constexpr std::string_view kMark = "*sense:";
    if (is_keyword(fields_[0].substr(0, kMark.size()), kMark) && section_ != MpsSection::end) {
      const std::string_view joined = fields_[0].substr(kMark.size());
      named_.maximise = mps_sense_named(joined.empty() ? fields_.back() : joined).value_or(false);
    }
  }

  /// An indented line that begins with a star is a comment, unless it has the shape of an entry.
  [[nodiscard]] bool is_starred_entry() const {
    if (fields_[0] == "*") {
      return false;
    }
    if (section_ == MpsSection::sets) {
      return is_column(fields_[0].substr(0, fields_[0].rfind(':'))) || fields_[0] == last_set();
    }
    const auto has_entry_at = [&](size_t field) {
      return field + 1 < fields_.size() && is_row(fields_[field]) &&
             parse_mps_number(fields_[field + 1]);
    };
    return section_ == MpsSection::columns
               ? has_entry_at(1) || (fields_.size() == 3 && is_marker())
               : (section_ == MpsSection::right_sides || section_ == MpsSection::ranges) &&
                     (has_entry_at(0) || has_entry_at(1));
  }

  /// From the third field on, a dollar begins a comment, unless it begins a name.
  void drop_dollar_comment() {
    for (size_t index = 2; index < fields_.size(); ++index) {
      const std::string_view field = fields_[index];
      if (!field.starts_with('$')) {
        continue;
      }
      const bool is_name =
          section_ == MpsSection::bounds
              ? index == 2 && (is_column(field) || !could_lack_set() ||
                               (fields_.size() == 4 && parse_mps_number(fields_[3])))
          : section_ == MpsSection::indicators ? index == 2
                                               : section_ != MpsSection::rows && is_row(field);
      if (!is_name) {
        fields_.resize(index);
      }
    }
  }

  bool begin_section(bool at_margin) {
    using enum MpsSection;
    const size_t words = fields_.size();
    const MpsSection section =
        at_margin || words <= 2 || rows_.empty() ? mps_section_named(fields_[0]) : none;
    if (section == unsupported && (words == 1 || (at_margin && words <= 2) ||
                                   (at_margin && is_keyword(fields_[0], "csection")))) {
      fail(fmt::format("the section {} is not supported", fields_[0]));
    }
    // Elsewhere, such a word is the name of a row or a column.
    const bool is_heading = section == name || section == objective_name ? rows_.empty()
                            : section == sense
                                ? words == 1 || rows_.empty() || mps_sense_named(fields_[1])
                            : section == sets ? words == 1 || (at_margin && words == 2)
                                              : words == 1 && section != none;
    if (!is_heading || (section_ == end && section == end)) {
      return false;
    }
    if (section_ == end) {
      fail(fmt::format("the section {} comes after ENDATA", fields_[0]));
    }
    section_ = section;
    if (words > 1 && (section == sense || section == objective_name)) {
      fields_.erase(fields_.begin());
      read_data();
    }
    return true;
  }

  void read_data() {
    switch (section_) {
      case MpsSection::sense:
        return read_sense();
      case MpsSection::objective_name:
        require_fields(1, 1, "the name of the objective's row");
        objective_name_ = fields_[0];
        return;
      case MpsSection::rows:
        return read_row();
      case MpsSection::columns:
        return is_marker() ? read_marker() : read_column();
      case MpsSection::right_sides:
      case MpsSection::ranges:
        return read_sides();
      case MpsSection::bounds:
        return read_bound();
      case MpsSection::sets:
        return read_set_line();
      case MpsSection::indicators:
        return read_indicator();
      default:
        fail(fmt::format("expected a section such as ROWS, found {}", quote(fields_[0])));
    }
  }

  [[noreturn]] void fail_expecting(std::string_view what) const {
    fail(fmt::format("expected {}, found {}", what,
                     quote(fmt::format("{}", fmt::join(fields_, " ")))));
  }
  void require_fields(size_t fewest, size_t most, std::string_view what) const {
    if (fields_.size() < fewest || fields_.size() > most) {
      fail_expecting(what);
    }
  }

  void read_sense() {
    const auto sense = mps_sense_named(fields_[0]);
    if (!sense || fields_.size() > 1) {
      fail_expecting("MIN or MAX");
    }
    if (std::exchange(stated_sense_, sense).value_or(*sense) != *sense) {
      fail("OBJSENSE says both MIN and MAX");
    }
  }

  void read_row() {
    const std::string type = lower_case(fields_[0]);
    if (fields_.size() != 2 || (type != "n" && type != "l" && type != "g" && type != "e")) {
      fail_expecting("N, L, G or E and a row's name");
    }
    if (type == "n" && objective_name_.empty()) {
      objective_name_ = fields_[1];
    }
    const uint32_t number = type != "n"                     ? static_cast<uint32_t>(facts_.size())
                            : fields_[1] == objective_name_ ? kObjective
                                                            : kIgnored;
    if (!rows_.emplace(fields_[1], number).second) {
      fail(fmt::format("the row {} is declared twice", quote(fields_[1])));
    }
    if (type != "n") {
      facts_.push_back({type[0]});
      named_.program.rows.emplace_back();
      named_.row_names.emplace_back(fields_[1]);
    }
  }

  [[nodiscard]] uint32_t row_named(std::string_view name) const {
    const auto found = rows_.find(name);
    if (found == rows_.end()) {
      fail(fmt::format("the row {} was not declared in ROWS", quote(name)));
    }
    return found->second;
  }

  [[nodiscard]] uint32_t column_named(std::string_view name) const {
    const auto found = named_.find_column(name);
    if (!found) {
      fail(fmt::format("the column {} was not declared in COLUMNS", quote(name)));
    }
    return *found;
  }

  [[nodiscard]] Real number(std::string_view text, bool may_be_infinite) const {
    const auto value = parse_mps_number(text);
    if (!value || (std::isinf(*value) && !may_be_infinite)) {
      fail(fmt::format("expected a{} number, found {}", may_be_infinite ? "" : " finite",
                       quote(text)));
    }
    return *value;
  }

  [[nodiscard]] bool is_marker() const {
    return fields_.size() >= 2 && is_keyword(fields_[fields_.size() - 2], "'marker'");
  }

  void read_marker() {
    const std::string_view marker = fields_.back();
    if (is_keyword(marker, {"'intorg'", "'intend'"})) {
      in_integers_ = is_keyword(marker, "'intorg'");
    } else if (is_keyword(marker, "'sosorg'") && is_keyword(fields_[0], {"s1", "s2"})) {
      begin_set(fields_.size() > 3 ? fields_[1] : "");
      in_set_ = true;
    } else if (is_keyword(marker, "'sosend'")) {
      in_set_ = false;
    } else {
      fail(fmt::format("the marker {} is not supported", marker));
    }
  }

  void read_column() {
    if (fields_.size() != 3 && fields_.size() != 5) {
      fail_expecting("a column, then one or two rows with coefficients");
    }
    const uint32_t known = named_.program.columns();
    const uint32_t column = named_.column(fields_[0]);
    if (column == known && fields_[0].starts_with('*') && is_column(fields_[0].substr(1))) {
      warn(
          fmt::format("taking {} for a column; a comment begins at the margin", quote(fields_[0])));
    }
    if (column + 1 < known && !scattered_) {
      index_entries();
    }
    if (column == known && in_set_) {
      named_.sets.back().members.push_back({column, 0});
    }
    named_.program.is_integer[column] |= in_integers_ ? 1 : 0;
    for (size_t field = 1; field < fields_.size(); field += 2) {
      const uint32_t row = row_named(fields_[field]);
      const Real coefficient = number(fields_[field + 1], false);
      if (row != kIgnored && coefficient != 0) {
        add_entry(row, {column, coefficient}, fields_[field]);
      }
    }
  }

  static uint64_t key_of(uint32_t row, uint32_t column) { return uint64_t{row} << 32U | column; }

  /// Once a column has come back after another, a repeated entry need not be the last of its row.
  void index_entries() {
    const auto add = [&](uint32_t row, const std::vector<ExactEntry>& entries) {
      for (const auto& [column, coefficient] : entries) {
        scattered_->emplace(key_of(row, column), coefficient);
      }
    };
    scattered_.emplace();
    add(kObjective, costs_);
    for (uint32_t row = 0; row < facts_.size(); ++row) {
      add(row, named_.program.rows[row].entries);
    }
  }

  void add_entry(uint32_t row, const ExactEntry& entry, std::string_view row_name) {
    auto& entries = row == kObjective ? costs_ : named_.program.rows[row].entries;
    std::optional<Real> earlier;
    if (scattered_) {
      const auto [found, fresh] = scattered_->emplace(key_of(row, entry.column), entry.coefficient);
      earlier = fresh ? std::nullopt : std::optional(found->second);
    } else if (!entries.empty() && entries.back().column == entry.column) {
      earlier = entries.back().coefficient;
    }
    if (!earlier) {
      entries.push_back(entry);
    } else {
      judge_repeat(
          *earlier, entry.coefficient,
          fmt::format("{} has two coefficients in the row {}", quote(fields_[0]), quote(row_name)));
    }
  }

  /// Of two different values, solvers take the first, the last or the sum.
  void judge_repeat(Real earlier, Real later, const std::string& what) {
    if (earlier != later) {
      fail(fmt::format("{}: {} and {}", what, exact_text(earlier), exact_text(later)));
    }
    warn(what + "; they are equal, and count once");
  }

  /// A section may hold several named sets. By convention the first is the one that counts.
  bool is_first_set(std::string_view name) {
    const std::string_view first = first_sets_.try_emplace(section_, name).first->second;
    if (first != name && std::exchange(skipped_set_, name) != name) {
      warn(fmt::format("ignoring the further set {}", quote(name)));
    }
    return first == name;
  }

  void read_sides() {
    require_fields(2, 5, "one or two rows with values");
    const bool counts = fields_.size() % 2 == 0 || is_first_set(fields_[0]);
    const bool is_range = section_ == MpsSection::ranges;
    for (size_t field = fields_.size() % 2; field < fields_.size(); field += 2) {
      const uint32_t row = row_named(fields_[field]);
      const Real value = number(fields_[field + 1], row != kObjective);
      if (!counts || row == kIgnored) {
        continue;
      }
      RowFacts& facts = row == kObjective ? objective_facts_ : facts_[row];
      if (const auto earlier = std::exchange(is_range ? facts.range : facts.right_side, value)) {
        judge_repeat(*earlier, value,
                     fmt::format("the row {} has two {}", quote(fields_[field]),
                                 is_range ? "ranges" : "right sides"));
      }
    }
  }

  /// Whether the second field of a bound is its column, because the set's name is left out.
  [[nodiscard]] bool could_lack_set() const {
    const auto first = first_sets_.find(section_);
    return first == first_sets_.end() ? is_column(fields_[1]) : first->second != fields_[1];
  }

  [[nodiscard]] bool bound_names_a_set(bool needs_value) const {
    if (fields_.size() != 3) {
      return fields_.size() == 4;
    }
    if (needs_value) {
      return first_sets_.contains(section_) && !could_lack_set() && !is_column(fields_[1]);
    }
    return !could_lack_set() || is_column(fields_[2]) || !parse_mps_number(fields_[2]);
  }

  void read_bound() {
    const std::string type = lower_case(fields_[0]);
    const bool needs_value = is_keyword(type, {"up", "lo", "fx", "li", "ui"});
    if (!needs_value && !is_keyword(type, {"fr", "mi", "pl", "bv", "sc", "si"})) {
      fail(fmt::format("the bound type {} is not supported", quote(fields_[0])));
    }
    const size_t name = bound_names_a_set(needs_value) ? 2 : 1;
    require_fields(name + (needs_value ? 2 : 1), name + 2, "a bound's type, column and value");
    const Real value = name + 1 < fields_.size() ? number(fields_[name + 1], true) : kInfinity;
    if (name == 2 && !is_first_set(fields_[1])) {
      return;
    }
    if (!is_column(fields_[name]) && !std::exchange(has_column_only_in_bounds_, true)) {
      warn(fmt::format("the column {} is in BOUNDS but not in COLUMNS", quote(fields_[name])));
    }
    set_bound(named_.column(fields_[name]), type, value);
  }

  void set_bound(uint32_t index, std::string_view type, Real value) {
    auto& [lower, upper] = named_.program.box;
    has_bound_.resize(named_.column_names.size());
    has_bound_[index] = true;
    if (is_keyword(type, {"bv", "li", "ui", "si"})) {
      named_.program.is_integer[index] = 1;
    }
    if (is_keyword(type, {"sc", "si"})) {
      named_.is_semi[index] = true;
    }
    if (!is_keyword(type, {"lo", "li", "mi"})) {
      upper[index] = type == "bv" ? 1 : type == "fr" || type == "pl" ? kInfinity : value;
    }
    if (is_keyword(type, {"lo", "li", "mi", "fx", "fr", "bv"})) {
      lower[index] = type == "bv" ? 0 : type == "fr" || type == "mi" ? -kInfinity : value;
      named_.has_lower[index] = true;
    }
  }

  [[nodiscard]] std::string_view last_set() const {
    return named_.sets.empty() ? std::string_view() : named_.sets.back().name;
  }

  void begin_set(std::string_view name) {
    named_.sets.push_back({is_keyword(fields_[0], "s1") ? 1U : 2U, std::string(name)});
  }

  /// "S1 [SOS] [name] [priority]" begins a set, and "[name] column [weight]" is a member. A colon
  /// may stand for the last blank.
  void read_set_line() {
    if (const size_t colon = fields_.back().rfind(':');
        colon != std::string_view::npos && !is_column(fields_.back()) &&
        parse_mps_number(fields_.back().substr(colon + 1))) {
      const std::string_view both = fields_.back();
      fields_.back() = both.substr(0, colon);
      fields_.push_back(both.substr(colon + 1));
    }
    const bool has_weight = fields_.size() > 1 && parse_mps_number(fields_.back());
    const size_t name = fields_.size() - (has_weight ? 2 : 1);
    const bool is_member = !named_.sets.empty() && is_column(fields_[name]) &&
                           (name == 0 || (name == 1 && fields_[0] == last_set() && has_weight));
    if (!is_member && is_keyword(fields_[0], {"s1", "s2"})) {
      require_fields(1, 4, "S1 or S2, a set's name and its priority");
      begin_set(name > 0 ? fields_[name] : "");
      return;
    }
    if (named_.sets.empty() || name > 1) {
      fail_expecting(named_.sets.empty() ? "S1 or S2, which begins an SOS"
                                         : "a column of the SOS and its weight");
    }
    const auto set = name == 0 || last_set().empty()
                         ? named_.sets.rbegin()
                         : std::find_if(named_.sets.rbegin(), named_.sets.rend(),
                                        [&](const auto& each) { return each.name == fields_[0]; });
    if (set == named_.sets.rend()) {
      fail(fmt::format("the SOS {} was not declared", quote(fields_[0])));
    }
    set->members.push_back({column_named(fields_[name]), has_weight
                                                             ? number(fields_.back(), false)
                                                             : Real(set->members.size() + 1)});
  }

  void read_indicator() {
    const Real value = parse_mps_number(fields_.back()).value_or(-1);
    if (fields_.size() != 4 || !is_keyword(fields_[0], "if") || (value != 0 && value != 1)) {
      fail_expecting("IF, a row, a column, and 0 or 1");
    }
    const uint32_t row = row_named(fields_[1]);
    if (row >= kObjective) {
      fail(fmt::format("the N row {} cannot have an indicator", quote(fields_[1])));
    }
    named_.conditions.push_back({row, column_named(fields_[2]), value == 1 ? 1 : 0, line_number_});
  }

  void finish() {
    ExactProgram& program = named_.program;
    if (!objective_name_.empty() &&
        (!is_row(objective_name_) || row_named(objective_name_) != kObjective)) {
      fail(fmt::format("OBJNAME names {}, which is no N row", quote(objective_name_)));
    }
    named_.maximise = stated_sense_.value_or(named_.maximise);
    program.constant = 0 - objective_facts_.right_side.value_or(0);
    for (const auto& [column, cost] : costs_) {
      program.costs[column] = cost;
    }
    has_bound_.resize(program.columns());
    for (uint32_t column = 0; column < program.columns(); ++column) {
      if (program.is_integer[column] != 0 && !has_bound_[column]) {
        program.box.upper[column] = 1;
      }
    }
    named_.open_below_negative_uppers(source_);
    for (size_t row = 0; row < facts_.size(); ++row) {
      const auto& [type, right_side, range] = facts_[row];
      const Real side = right_side.value_or(0);
      const Real width = range ? std::abs(*range) : type == 'e' ? 0 : kInfinity;
      const int direction = type == 'l' || (type == 'e' && range.value_or(0) < 0) ? -1 : 1;
      const Real other =
          std::isinf(width) ? direction * width : decimal_sum(side, direction * width);
      program.rows[row].lower = direction < 0 ? other : side;
      program.rows[row].upper = direction < 0 ? side : other;
    }
  }

  RowFacts objective_facts_{'n'};
  const Source& source_;
  StopPoller poller_;
  size_t line_number_ = 0;
  MpsFields fields_;
  NamedProgram named_;
  std::string_view objective_name_;
  std::unordered_map<std::string_view, uint32_t> rows_;
  std::vector<RowFacts> facts_;
  std::vector<ExactEntry> costs_;
  std::optional<std::unordered_map<uint64_t, Real>> scattered_;
  std::unordered_map<MpsSection, std::string_view> first_sets_;
  std::string_view skipped_set_;
  std::vector<bool> has_bound_;
  MpsSection section_ = MpsSection::none;
  std::optional<bool> stated_sense_;
  bool fixed_;
  bool in_integers_ = false;
  bool in_set_ = false;
  bool has_column_only_in_bounds_ = false;
};

/// The free layout reads nearly all fixed files too. If both fail, the one that got further says
/// why.
NamedProgram read_either_layout(const Source& source) {
  MpsReader free(source, false);
  try {
    return free.read();
  } catch (const InputError& first_error) {
    MpsReader fixed(source, true);
    try {
      return fixed.read();
    } catch (const InputError& second_error) {
      throw InputError(fixed.line_number() > free.line_number() ? second_error : first_error);
    }
  }
}

}  // namespace

bool looks_like_mps(const Source& source) {
  Tokenizer tokens(source, {}, "*");
  if (tokens.accept("name")) {
    tokens.rest_of_line();
  }
  return tokens.accept("rows") || tokens.accept("objsense") || tokens.accept("objname");
}

Model read_mps(const Source& source) { return read_either_layout(source).to_model(source); }

}  // namespace myrmex::core
