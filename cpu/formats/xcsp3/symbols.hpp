// Variables, arrays, and the compact lists that refer to them.
#pragma once

#include <unordered_map>

#include "formats/xcsp3/expression.hpp"
#include "model/model.hpp"

namespace myrmex::core::xcsp3 {

/// Of a number in a domain or a list. It leaves room for the arithmetic of ranges.
constexpr int64_t kLargestListed = int64_t{1} << 61;

/// Splits at blanks that are outside parentheses.
std::vector<std::string_view> split_items(std::string_view text);

/// "3" or "1..5", as the first and the last value.
std::pair<int64_t, int64_t> parse_range(std::string_view text);

/// Values and ranges, as in "1 4..9".
Domain parse_domain(std::string_view text);

/// All its functions throw InputError for what they do not know.
class Symbols {
 public:
  static constexpr uint32_t kUndefined = ~0U;

  struct Array {
    std::vector<uint32_t> shape;  ///< Empty for a single variable.
    std::vector<uint32_t> variables;

    /// "[1][2]" for a place among `variables`.
    [[nodiscard]] std::string subscripts(size_t place) const;
  };

  /// Its variables start undefined. `size` is as in "[3][4]".
  Array& declare(const std::string& name, std::string_view size);

  struct Selection {
    const Array* array;
    std::vector<size_t> places;
    size_t last_extent = 1;  ///< Of the last subscript that is a range: a row's length in a matrix.
  };
  /// For a reference such as "y[0][1..4]" or "q[]".
  [[nodiscard]] Selection select(std::string_view reference) const;

  [[nodiscard]] Expression expression(std::string_view text) const;
  /// Compact references, numbers, "3x5" for five threes, ranges and expressions.
  [[nodiscard]] Expressions list(std::string_view text) const;
  /// Rows in parentheses, or one reference with two ranges.
  [[nodiscard]] std::vector<Expressions> matrix(std::string_view text) const;

 private:
  std::unordered_map<std::string, Array> arrays_;
};

}  // namespace myrmex::core::xcsp3
