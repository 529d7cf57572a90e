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

Model with_limits(Model model, std::string_view changes) {
  for (const std::string& change : split(changes, ',')) {
    const size_t equals = change.rfind('=');
    const std::string number = change.substr(equals + 1);
    if (equals == std::string::npos || equals == 0 || !parse_real(number)) {
      throw InputError(
          fmt::format("expected ROW<=LIMIT, ROW>=LIMIT or ROW=LIMIT, found {}", quote(change)));
    }
    const Real limit =
        parse_integer(number) ? Real(*parse_integer(number)) : Real(*parse_real(number));
    const char side = change[equals - 1];
    const bool one_sided = side == '<' || side == '>';
    Row& row = row_named(model, change.substr(0, equals - (one_sided ? 1 : 0)));
    row.lower = side == '>' || (!one_sided && row.lower > -kInfinity) ? limit : row.lower;
    row.upper = side == '<' || (!one_sided && row.upper < kInfinity) ? limit : row.upper;
  }
  return model;
}

}  // namespace myrmex::core
