#include "support/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

constexpr int64_t kLargestRatioPart = 1000;

std::optional<Ratio> parse_ratio(std::string_view text) {
  const auto parts = split(text, ':');
  if (parts.size() != 2) {
    return std::nullopt;
  }
  const int64_t left = parse_integer(parts[0]).value_or(-1);
  const int64_t right = parse_integer(parts[1]).value_or(-1);
  if (left < 1 || right < 0 || std::max(left, right) > kLargestRatioPart) {
    return std::nullopt;
  }
  return Ratio{static_cast<uint32_t>(left), static_cast<uint32_t>(right)};
}

std::optional<double> as_number(const Setting& value) {
  if (const auto* integer = std::get_if<int64_t>(&value)) {
    return static_cast<double>(*integer);
  }
  const auto* real = std::get_if<double>(&value);
  return real != nullptr ? std::optional(*real) : std::nullopt;
}

Option make_option(std::string name, Option::Kind kind, std::string help, double minimum = 0,
                   double maximum = 0) {
  return {std::move(name), kind, std::nullopt, false, minimum, maximum, {}, std::move(help)};
}

}  // namespace

std::string to_text(const Setting& setting) {
  return std::visit([](const auto& value) { return fmt::to_string(value); }, setting);
}

Option Option::flag(std::string name, std::string help) {
  return make_option(std::move(name), Kind::flag, std::move(help)).by_default(false);
}

Option Option::integer(std::string name, double minimum, double maximum, std::string help) {
  return make_option(std::move(name), Kind::integer, std::move(help), minimum, maximum);
}

Option Option::real(std::string name, double minimum, double maximum, std::string help) {
  return make_option(std::move(name), Kind::real, std::move(help), minimum, maximum);
}

Option Option::choice(std::string name, std::vector<std::string> choices, std::string help) {
  Option option = make_option(std::move(name), Kind::choice, std::move(help));
  option.choices = std::move(choices);
  return option.by_default(option.choices.front());
}

Option Option::ratio(std::string name, std::string help) {
  return make_option(std::move(name), Kind::ratio, std::move(help));
}

Option Option::by_default(const Setting& value) const {
  Option option = *this;
  option.fallback = accept(value);
  return option;
}

Option Option::needed() const {
  Option option = *this;
  option.required = true;
  return option;
}

std::string Option::expectation() const {
  switch (kind) {
    case Kind::flag:
      return "true or false";
    case Kind::integer:
      return fmt::format("an integer from {:.0f} to {:.0f}", minimum, maximum);
    case Kind::real:
      return fmt::format("a number from {} to {}", minimum, maximum);
    case Kind::choice:
      return fmt::format("one of {}", fmt::join(choices, ", "));
    case Kind::ratio:
      break;
  }
  return fmt::format("a ratio such as 3:1, from 1:0 to 1:{}", kLargestRatioPart);
}

Setting Option::accept(const Setting& value) const {
  const auto number = as_number(value);
  const bool in_range = number && *number >= minimum && *number <= maximum;
  const auto* text = std::get_if<std::string>(&value);
  if (kind == Kind::flag && std::holds_alternative<bool>(value)) {
    return value;
  }
  if (kind == Kind::integer && in_range && std::floor(*number) == *number) {
    return std::holds_alternative<int64_t>(value) ? value : Setting(static_cast<int64_t>(*number));
  }
  if (kind == Kind::real && in_range) {
    return *number + 0.0;  // Turns -0 into 0, which must name the same grid point.
  }
  if (kind == Kind::choice && text != nullptr &&
      std::count(choices.begin(), choices.end(), lower_case(*text)) > 0) {
    return lower_case(*text);
  }
  if (kind == Kind::ratio && text != nullptr && parse_ratio(*text)) {
    return value;
  }
  throw InputError(fmt::format("expected {}, found {}", expectation(),
                               text != nullptr ? quote(*text) : to_text(value)));
}

Setting Option::parse(std::string_view text) const {
  const std::string lower = lower_case(text);
  if (kind == Kind::flag && (lower == "true" || lower == "false" || text == "1" || text == "0")) {
    return lower == "true" || text == "1";
  }
  if (const auto whole = parse_integer(text)) {
    return accept(*whole);
  }
  const auto number = parse_real(text);
  return accept(number ? Setting(*number) : Setting(std::string(text)));
}

const Option& find_option(std::span<const Option> options, std::string_view name) {
  for (const Option& option : options) {
    if (option.name == name) {
      return option;
    }
  }
  throw InputError(unknown_name("option", name, names_of(options)));
}

void with_key_and_value(const std::string& text,
                        const std::function<void(std::string_view, std::string_view)>& action) {
  try {
    const size_t equals = text.find('=');
    if (equals == std::string::npos) {
      throw InputError("expected KEY=VALUE");
    }
    action(std::string_view(text).substr(0, equals), std::string_view(text).substr(equals + 1));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", quote(text), error.what()));
  }
}

Settings Settings::completed(std::span<const Option> options) const {
  Settings complete = *this;
  for (const Option& option : options) {
    if (has(option.name)) {
      continue;
    }
    if (option.required) {
      throw InputError(fmt::format("'{}' is missing: {}; expected {}", option.name, option.help,
                                   option.expectation()));
    }
    if (option.fallback) {
      complete.set(option.name, *option.fallback);
    }
  }
  return complete;
}

const Setting& Settings::at(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) {
    throw std::logic_error(fmt::format("option '{}' has no value", name));
  }
  return found->second;
}

Ratio Settings::ratio(std::string_view name) const { return parse_ratio(text(name)).value(); }

std::string Settings::canonical() const {
  std::string text;
  for (const auto& [name, value] : values_) {
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, to_text(value));
  }
  return text;
}

}  // namespace myrmex::core
