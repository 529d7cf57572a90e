// What the MPS and LP readers share: named columns and rows, and their way into a Model.
#pragma once

#include <unordered_map>

#include "formats/source.hpp"
#include "lowering/linear_program.hpp"

namespace myrmex::core {

class NamedProgram {
 public:
  /// The row need hold only if the column has the value.
  struct Condition {
    uint32_t row;
    uint32_t column;
    int64_t value;
    size_t line;
  };

  /// A special ordered set. The coefficients are the weights that give the order.
  struct Set {
    uint32_t width;
    std::string name;
    std::vector<ExactEntry> members = {};
  };

  /// Its costs and constant are in the file's own sense.
  ExactProgram program;
  bool maximise = false;
  std::vector<std::string> column_names;
  std::vector<std::string> row_names;
  /// Per column: the file gives it a lower bound.
  std::vector<bool> has_lower;
  /// Per column: it may also be 0, whatever its bounds say.
  std::vector<bool> is_semi;
  std::vector<Condition> conditions;
  std::vector<Set> sets;
  /// They wait for `to_model`, since a reader may try a file in two ways.
  std::vector<std::string> warnings;

  /// A new one is continuous and at least 0.
  uint32_t column(std::string_view name);
  [[nodiscard]] std::optional<uint32_t> find_column(std::string_view name) const;

  /// A column with a negative upper bound and no lower one gets minus infinity, with a warning.
  void open_below_negative_uppers(const Source& source);

  /// An integer gets a Domain if its bounds, or those that the rows imply, are narrow enough.
  Model to_model(const Source& source) &&;

 private:
  struct NameHash : std::hash<std::string_view> {
    using is_transparent = void;  // NOLINT(readability-identifier-naming): the standard's name
  };

  std::unordered_map<std::string, uint32_t, NameHash, std::equal_to<>> numbers_;
};

/// From this size on, a number in these formats is infinite.
constexpr Real kAsInfinite = 1e20L;

/// A number of these formats, where "inf" and `kAsInfinite` are infinite.
std::optional<Real> parse_bound(std::string_view text);

/// Whether the text is the keyword, which is in lower case, in any letter case.
bool is_keyword(std::string_view text, std::string_view keyword);
bool is_keyword(std::string_view text, std::initializer_list<std::string_view> keywords);

}  // namespace myrmex::core
