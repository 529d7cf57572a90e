// Typed options. Solvers and generators each declare a table of them; the command line, the
// configuration reader and the help text all work from those tables.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace myrmex::core {

using Setting = std::variant<bool, int64_t, double, std::string>;

/// The shortest text that reads back as the same setting.
std::string to_text(const Setting& setting);

struct Option {
  enum class Kind { flag, integer, real, choice, ratio };

  std::string name;
  Kind kind = Kind::flag;
  std::optional<Setting> fallback;  ///< Without one the option is required, or chosen at run time.
  bool required = false;
  double minimum = 0;
  double maximum = 0;
  std::vector<std::string> choices;
  std::string help;

  static Option flag(std::string name, std::string help);
  static Option integer(std::string name, double minimum, double maximum, std::string help);
  static Option real(std::string name, double minimum, double maximum, std::string help);
  /// The first choice is the default.
  static Option choice(std::string name, std::vector<std::string> choices, std::string help);
  /// Two whole numbers, as in "3:1".
  static Option ratio(std::string name, std::string help);

  [[nodiscard]] Option by_default(const Setting& value) const;
  [[nodiscard]] Option needed() const;

  /// What a value must be, such as "an integer from 1 to 4096".
  [[nodiscard]] std::string expectation() const;
  /// The value in this option's own type. Throws InputError if it has no place here.
  [[nodiscard]] Setting accept(const Setting& value) const;
  [[nodiscard]] Setting parse(std::string_view text) const;
};

/// Throws InputError, naming the nearest option, if there is none of this name.
const Option& find_option(std::span<const Option> options, std::string_view name);

/// Splits KEY=VALUE, and runs `action` on the parts. An InputError gets `text` as its place.
void with_key_and_value(const std::string& text,
                        const std::function<void(std::string_view, std::string_view)>& action);

struct Ratio {
  uint32_t left = 1;
  uint32_t right = 0;
};

/// Values that their options have accepted.
class Settings {
 public:
  void set(const std::string& name, Setting value) { values_[name] = std::move(value); }
  /// Adds the defaults. Throws InputError if a required option is missing.
  [[nodiscard]] Settings completed(std::span<const Option> options) const;

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] const Setting& at(std::string_view name) const;
  [[nodiscard]] bool flag(std::string_view name) const { return std::get<bool>(at(name)); }
  [[nodiscard]] double real(std::string_view name) const { return std::get<double>(at(name)); }
  [[nodiscard]] const std::string& text(std::string_view name) const {
    return std::get<std::string>(at(name));
  }
  template <class Integer = uint32_t>
  [[nodiscard]] Integer integer(std::string_view name) const {
    return static_cast<Integer>(std::get<int64_t>(at(name)));
  }
  [[nodiscard]] Ratio ratio(std::string_view name) const;

  /// "a=1 b=2", sorted by name.
  [[nodiscard]] std::string canonical() const;

 private:
  std::map<std::string, Setting, std::less<>> values_;
};

}  // namespace myrmex::core
