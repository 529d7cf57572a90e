#include "model/limit_change.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

Row& row_named(Model& model, const std::string& name) {
  const auto named = std::find_if(model.rows.begin(), model.rows.end(),
                                  [&](const Row& row) { return row.name == name; });
  const int64_t number =
      named != model.rows.end() ? named - model.rows.begin() + 1 : parse_integer(name).value_or(0);
  if (number < 1 || number > std::ssize(model.rows)) {
    throw InputError(
        fmt::format("there is no row {}; the model has {} rows", quote(name), model.rows.size()));
  }
  return model.rows[number - 1];
}

}  // namespace

void require_ranges_hold(const Model& model, const Row& row, Real lower, Real upper) {
  const auto source = model.ranges_from_rows.find(&row - model.rows.data());
  if (source != model.ranges_from_rows.end() && (lower < row.lower || upper > row.upper)) {
    throw InputError(
        fmt::format("that loosens a row, but the range of the integer {} was taken from the rows; "
                    "give it bounds in the file",
                    quote(model.name_of(source->second))));
  }
}

Model with_limits(Model model, std::string_view changes) {
  for (const std::string& change : split(changes, ',')) {
    const size_t equals = change.rfind('=');
    const auto limit = parse_decimal(change.substr(equals + 1));
    if (equals == std::string::npos || equals == 0 || !limit) {
      throw InputError(
          fmt::format("expected ROW<=LIMIT, ROW>=LIMIT or ROW=LIMIT, found {}", quote(change)));
    }
    const char side = change[equals - 1];
    const bool one_sided = side == '<' || side == '>';
    Row& row = row_named(model, change.substr(0, equals - (one_sided ? 1 : 0)));
    const Real lower = side == '>' || (!one_sided && row.lower > -kInfinity) ? *limit : row.lower;
    const Real upper = side == '<' || (!one_sided && row.upper < kInfinity) ? *limit : row.upper;
    naming(quote(change), [&] { require_ranges_hold(model, row, lower, upper); });
    row.lower = lower;
    row.upper = upper;
  }
  return model;
}

}  // namespace myrmex::core
