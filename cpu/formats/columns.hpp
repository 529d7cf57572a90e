// What the MPS and LP readers share: named columns and rows, and their way into a Model.
#pragma once

#include <unordered_map>

#include "formats/source.hpp"
#include "lowering/linear_program.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

class NamedProgram {
 public:
  /// Its costs and constant are in the file's own sense.
  ExactProgram program;
  bool maximise = false;
  std::vector<std::string> column_names;
  std::vector<std::string> row_names;

  /// A new one is continuous and at least 0.
  uint32_t column(std::string_view name);
  [[nodiscard]] std::optional<uint32_t> find_column(std::string_view name) const;

  /// Throws InputError for an integer whose bounds neither the file nor the rows give.
  Model to_model(const Source& source);

 private:
  /// The bounds that the rows imply, worked out only as far as the integers need them.
  [[nodiscard]] ExactBox implied_box(const Stop& stop) const;

  std::unordered_map<std::string, uint32_t> numbers_;
};

/// A number of these formats, where 1e20 and "inf" are infinite. Integers stay exact.
std::optional<Real> parse_bound(std::string_view text);

}  // namespace myrmex::core
