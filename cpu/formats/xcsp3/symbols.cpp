#include "formats/xcsp3/symbols.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core::xcsp3 {
namespace {

/// What stands inside each pair of brackets of "[a][b]".
std::vector<std::string_view> brackets_of(std::string_view text) {
  std::vector<std::string_view> contents;
  for (std::string_view rest = text; !rest.empty();) {
    const size_t close = rest.find(']');
    if (rest[0] != '[' || close == std::string_view::npos) {
      throw InputError(fmt::format("expected subscripts such as [2][0..3], found {}", quote(text)));
    }
    contents.push_back(rest.substr(1, close - 1));
    rest.remove_prefix(close + 1);
  }
  return contents;
}

void require_few(double count, std::string_view text) {
  if (count > limits::kVariables) {
    throw InputError(
        fmt::format("{} stands for more than {} items", quote(text), limits::kVariables));
  }
}

bool starts_as_number(std::string_view item) { return item.find_first_of("+-0123456789") == 0; }

}  // namespace

std::vector<std::string_view> split_items(std::string_view text) {
  std::vector<std::string_view> items;
  size_t start = 0;
  int depth = 0;
  for (size_t index = 0; index <= text.size(); ++index) {
    const char letter = index < text.size() ? text[index] : ' ';
    depth += letter == '(' ? 1 : letter == ')' ? -1 : 0;
    if (static_cast<unsigned char>(letter) <= ' ' && (depth <= 0 || index == text.size())) {
      if (index > start) {
        items.push_back(text.substr(start, index - start));
      }
      start = index + 1;
    }
  }
  return items;
}

std::pair<int64_t, int64_t> parse_range(std::string_view text) {
  const size_t dots = text.find("..");
  const auto first = parse_integer(text.substr(0, dots));
  const auto last = dots == std::string_view::npos ? first : parse_integer(text.substr(dots + 2));
  if (!first || !last || *first > *last) {
    throw InputError(
        fmt::format("expected an integer or a range such as 1..5, found {}", quote(text)));
  }
  if (*first < -kLargestListed || *last > kLargestListed) {
    throw InputError(fmt::format("{} is beyond 2^61, the limit in domains and lists", quote(text)));
  }
  return {*first, *last};
}

Domain parse_domain(std::string_view text) {
  const auto items = split_items(text);
  std::vector<int64_t> values;
  for (const std::string_view item : items) {
    const auto [first, last] = parse_range(item);
    if (items.size() == 1 && last - first < limits::kRangeSize) {
      return Domain(static_cast<uint32_t>(last - first + 1), first);
    }
    require_few(static_cast<double>(last - first) + static_cast<double>(values.size()), text);
    for (int64_t value = first; value <= last; ++value) {
      values.push_back(value);
    }
  }
  if (values.empty()) {
    throw InputError("expected a domain with at least one value");
  }
  return Domain::of(std::move(values));
}

std::string Symbols::Array::subscripts(size_t place) const {
  std::string text;
  for (size_t dimension = shape.size(); dimension-- > 0; place /= shape[dimension]) {
    text.insert(0, fmt::format("[{}]", place % shape[dimension]));
  }
  return text;
}

Symbols::Array& Symbols::declare(const std::string& name, std::string_view size) {
  const auto [entry, fresh] = arrays_.try_emplace(name);
  if (!fresh || name.empty() || starts_as_number(name) ||
      name.find_first_of("[]()%, ") != std::string::npos) {
    throw InputError(fmt::format("expected a valid id that is not in use, found {}", quote(name)));
  }
  Array& array = entry->second;
  double count = 1;
  for (const std::string_view extent : brackets_of(size)) {
    const int64_t length = parse_integer(extent).value_or(0);
    if (length < 1) {
      throw InputError(fmt::format("expected a size such as [3][4], found {}", quote(size)));
    }
    require_few(count *= static_cast<double>(length), size);
    array.shape.push_back(static_cast<uint32_t>(length));
  }
  array.variables.assign(static_cast<size_t>(count), kUndefined);
  return array;
}

Symbols::Selection Symbols::select(std::string_view reference) const {
  const size_t bracket = std::min(reference.find('['), reference.size());
  const auto found = arrays_.find(std::string(reference.substr(0, bracket)));
  const auto subscripts = brackets_of(reference.substr(bracket));
  if (found == arrays_.end() || subscripts.size() != found->second.shape.size()) {
    throw InputError(fmt::format("there is no variable {}", quote(reference)));
  }
  Selection selection{&found->second, {0}};
  for (size_t dimension = 0; dimension < subscripts.size(); ++dimension) {
    const int64_t extent = found->second.shape[dimension];
    const auto [first, last] = subscripts[dimension].empty()
                                   ? std::pair<int64_t, int64_t>{0, extent - 1}
                                   : parse_range(subscripts[dimension]);
    if (first < 0 || last >= extent) {
      throw InputError(fmt::format("{} is outside its array", quote(reference)));
    }
    std::vector<size_t> places;
    for (const size_t place : selection.places) {
      for (int64_t index = first; index <= last; ++index) {
        places.push_back(place * extent + index);
      }
    }
    selection.places = std::move(places);
    selection.last_extent =
        parse_integer(subscripts[dimension]) ? selection.last_extent : last - first + 1;
  }
  return selection;
}

Expression Symbols::expression(std::string_view text) const {
  return parse_expression(text, [&](std::string_view name) {
    const Selection selection = select(name);
    if (selection.places.size() != 1 ||
        selection.array->variables[selection.places[0]] == kUndefined) {
      throw InputError(
          fmt::format("expected one variable that has a domain, found {}", quote(name)));
    }
    return selection.array->variables[selection.places[0]];
  });
}

Expressions Symbols::list(std::string_view text) const {
  Expressions items;
  for (const std::string_view item : split_items(text)) {
    if (item.find('(') != std::string_view::npos) {
      items.push_back(expression(item));
    } else if (starts_as_number(item)) {
      const size_t times = item.find('x');
      const auto [first, last] = parse_range(item.substr(0, times));
      const int64_t copies =
          times == std::string_view::npos ? 1 : parse_integer(item.substr(times + 1)).value_or(0);
      if (copies < 1 || copies > limits::kVariables || (copies > 1 && first != last)) {
        throw InputError(fmt::format(
            "expected a value and its number of copies, such as 0x3, found {}", quote(item)));
      }
      require_few(static_cast<double>(last - first + 1) * static_cast<double>(copies + 1) / 2 +
                      static_cast<double>(items.size()),
                  text);
      for (int64_t value = first; value <= last; ++value) {
        items.insert(items.end(), copies, Expression::constant(value));
      }
    } else {
      const Selection selection = select(item);
      require_few(static_cast<double>(selection.places.size() + items.size()), text);
      for (const size_t place : selection.places) {
        const uint32_t variable = selection.array->variables[place];
        // A compact list passes over the holes of an array, but naming one is a mistake.
        if (variable != kUndefined || selection.places.size() == 1) {
          items.push_back(variable != kUndefined ? Expression::variable(variable)
                                                 : expression(item));
        }
      }
    }
  }
  return items;
}

std::vector<Expressions> Symbols::matrix(std::string_view text) const {
  std::vector<Expressions> rows;
  if (const auto items = split_items(text); items.size() == 1 && !items[0].starts_with('(')) {
    const Expressions all = list(items[0]);
    const Selection selection = select(items[0]);
    for (size_t first = 0; all.size() == selection.places.size() && first < all.size();
         first += selection.last_extent) {
      rows.emplace_back(&all[first], all.data() + first + selection.last_extent);
    }
  } else {
    std::vector<std::string> pieces = split(text, ')');
    if (!split_items(pieces.back()).empty()) {
      throw InputError(fmt::format("expected rows in brackets, found {}", quote(pieces.back())));
    }
    pieces.pop_back();
    for (const std::string& piece : pieces) {
      const size_t bracket = piece.find_first_not_of(" \t\n");
      if (bracket == std::string::npos || piece.rfind('(') != bracket) {
        throw InputError(fmt::format("expected a row such as (x,y), found {}", quote(piece + ')')));
      }
      Expressions& row = rows.emplace_back();
      for (const std::string& cell : split(piece.substr(bracket + 1), ',')) {
        const Expressions found = list(cell);
        if (found.empty()) {
          throw InputError(fmt::format("the row {} has an empty place", quote(piece + ')')));
        }
        row.insert(row.end(), found.begin(), found.end());
      }
    }
  }
  if (rows.empty() || std::any_of(rows.begin(), rows.end(),
                                  [&](const auto& row) { return row.size() != rows[0].size(); })) {
    throw InputError(fmt::format("expected a full matrix, found {}", quote(text)));
  }
  return rows;
}

}  // namespace myrmex::core::xcsp3
