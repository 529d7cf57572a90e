#include "formats/or_library.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/tokenizer.hpp"
#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "problems/facility_location/warehouses.hpp"
#include "problems/lot_sizing/lot_sizing.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

size_t positive_count(Tokenizer& tokens, std::string_view what,
                      size_t highest = limits::kVariables) {
  const size_t count = tokens.count(what, highest);
  if (count == 0) {
    tokens.fail(fmt::format("{} must be at least 1", what));
  }
  return count;
}

double amount(Tokenizer& tokens, std::string_view what) {
  const double value = tokens.real(what);
  if (value < 0) {
    tokens.fail(fmt::format("{} must not be negative", what));
  }
  return value;
}

/// Reads up to the warehouses' last fixed cost, and returns the number of stores.
size_t read_warehouses(Tokenizer& tokens, const Source& source, WarehouseData& data) {
  const size_t warehouses = positive_count(tokens, "the number of warehouses", limits::kDomainSize);
  const size_t stores = positive_count(tokens, "the number of customers");
  while (data.capacities.size() < warehouses) {
    const bool left_open = tokens.accept("capacity");
    if (left_open && !source.capacity) {
      tokens.fail("the file leaves the capacity to you: give it with --capacity");
    }
    data.capacities.push_back(left_open ? *source.capacity : amount(tokens, "a capacity"));
    data.fixed_costs.push_back(tokens.real("a fixed cost"));
  }
  return stores;
}

/// Text may follow the data, from a line of its own.
void expect_end_of_data(Tokenizer& tokens) {
  if (!tokens.at_line_end() ||
      (!tokens.at_end() && (tokens.peek().find_first_of("+-.0123456789") == 0))) {
    tokens.fail_expecting("the end of the data");
  }
}

/// How many tokens each of the first lines has.
std::vector<size_t> line_lengths(const Source& source, size_t lines) {
  Tokenizer tokens(source);
  std::vector<size_t> lengths;
  while (lengths.size() < lines && !tokens.at_end()) {
    for (lengths.push_back(0); !tokens.at_line_end(); ++lengths.back()) {
      tokens.word("a number");
    }
  }
  lengths.resize(lines);
  return lengths;
}

/// The tokens on the line after the warehouses. The two layouts have as many tokens in all, but
/// only in `cap` does a demand stand alone.
size_t first_demand_line(const Source& source) {
  Tokenizer tokens(source);
  const int64_t warehouses = parse_integer(tokens.peek()).value_or(0);
  if (warehouses < 1 || warehouses > limits::kDomainSize) {
    return 0;
  }
  const std::vector<size_t> lengths = line_lengths(source, warehouses + 2);
  const bool in_pairs =
      std::all_of(lengths.begin(), lengths.end() - 1, [](size_t length) { return length == 2; });
  return in_pairs && lengths.back() != static_cast<size_t>(warehouses) + 1 ? lengths.back() : 0;
}

}  // namespace

bool looks_like_cap(const Source& source) { return first_demand_line(source) == 1; }
bool looks_like_sscflp(const Source& source) { return first_demand_line(source) > 1; }

Model read_cap(const Source& source) {
  Tokenizer tokens(source);
  WarehouseData data;
  for (const size_t stores = read_warehouses(tokens, source, data); data.demands.size() < stores;) {
    data.demands.push_back(amount(tokens, "a demand"));
    for (auto& costs = data.supply_costs.emplace_back(); costs.size() < data.capacities.size();) {
      costs.push_back(tokens.real("a cost of supply"));
    }
  }
  tokens.expect_end();
  return split_demand_model(data);
}

Model read_sscflp(const Source& source) {
  Tokenizer tokens(source);
  WarehouseData data;
  for (const size_t stores = read_warehouses(tokens, source, data); data.demands.size() < stores;) {
    data.demands.push_back(amount(tokens, "a demand"));
  }
  data.supply_costs.resize(data.demands.size());
  for (size_t warehouse = 0; warehouse < data.capacities.size(); ++warehouse) {
    for (auto& costs : data.supply_costs) {
      costs.push_back(tokens.real("a cost of supply"));
    }
  }
  tokens.expect_end();
  return single_source_model(data);
}

bool looks_like_mmkp(const Source& source) {
  const std::vector<size_t> lengths = line_lengths(source, 4);
  return lengths[0] == 3 && lengths[2] == 1 && lengths[3] == lengths[1] + 1;
}

Model read_mmkp(const Source& source) {
  Tokenizer tokens(source);
  const size_t groups = positive_count(tokens, "the number of groups");
  const auto items = static_cast<uint32_t>(
      positive_count(tokens, "the number of items in a group", limits::kDomainSize));
  const size_t resources = tokens.count("the number of resources");
  Model model{{}, {}, Objective{.maximise = true}};
  while (model.rows.size() < resources) {
    model.rows.push_back({{},
                          -kInfinity,
                          tokens.real("a capacity"),
                          fmt::format("resource[{}]", model.rows.size())});
  }
  const int64_t first_number = tokens.peek() == "0" ? 0 : 1;
  for (uint32_t group = 0; group < groups; ++group) {
    tokens.integer("the group's number", first_number + group, first_number + group);
    model.variables.push_back({Domain(items)});
    for (uint32_t item = 0; item < items; ++item) {
      model.objective->form.terms.push_back({tokens.real("a profit"), group, item});
      for (Row& row : model.rows) {
        row.form.terms.push_back({tokens.real("a use of a resource"), group, item});
      }
    }
  }
  expect_end_of_data(tokens);
  return model;
}

bool looks_like_clsp(const Source& source) {
  const std::vector<size_t> lengths = line_lengths(source, 4);
  return lengths[0] == 2 && lengths[1] == 1 &&
         (lengths[2] == 4 || (lengths[2] == 1 && lengths[3] == 4));
}

Model read_clsp(const Source& source) {
  Tokenizer tokens(source);
  const size_t count = positive_count(tokens, "the number of items");
  const size_t periods = positive_count(tokens, "the number of periods");
  if (static_cast<double>(count * periods) * static_cast<double>(periods) / 2 >
      limits::kVariables) {
    tokens.fail(fmt::format("the model would have more than {} variables", limits::kVariables));
  }
  double capacity = amount(tokens, "the capacity");
  // Trigeiro's .DAT files have a line "1" first, and give the demand for 15 items at a time.
  size_t block = count;
  if (const auto lengths = line_lengths(source, 3);
      capacity == 1 && lengths[1] == 1 && lengths[2] == 1) {
    capacity = amount(tokens, "the capacity");
    block = 15;
  }
  std::vector<LotSizingItem> items;
  while (items.size() < count) {
    items.push_back({amount(tokens, "a unit time"), amount(tokens, "a holding cost"),
                     amount(tokens, "a set-up time"), amount(tokens, "a set-up cost")});
  }
  for (size_t first = 0; first < count; first += block) {
    for (size_t period = 0; period < periods; ++period) {
      for (size_t item = first; item < std::min(first + block, count); ++item) {
        items[item].demands.push_back(amount(tokens, "a demand"));
      }
    }
  }
  // A legend is text, line by line. A line of numbers in it is demand that the counts leave out.
  do {
    expect_end_of_data(tokens);
  } while (!tokens.at_end() && !tokens.rest_of_line().empty());
  return lot_sizing_model(items, capacity);
}

}  // namespace myrmex::core
