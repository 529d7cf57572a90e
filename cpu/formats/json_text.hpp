// JSON that people write: comments are allowed, and errors name their line or key.
#pragma once

#include <nlohmann/json.hpp>

#include "formats/source.hpp"
#include "model/result.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

using Json = nlohmann::json;

/// Throws InputError on bad syntax, a repeated key, or nesting beyond reason.
Json parse_json(const Source& source);

/// A JSON string literal.
std::string json_string(std::string_view text);
/// A JSON number, or null.
std::string json_number(const std::optional<Number>& number);

/// A value with the path that leads to it, such as "solvers[1].ants", for error messages.
class JsonNode {
 public:
  JsonNode(const Json& value, const std::string& file) : value_(&value), file_(&file) {}

  [[nodiscard]] const Json& value() const { return *value_; }
  [[nodiscard]] bool has(const std::string& key) const { return object().contains(key); }
  /// Fails if the key is missing.
  [[nodiscard]] JsonNode operator[](const std::string& key) const;
  [[nodiscard]] std::vector<std::string> keys() const;
  /// Fails on any other key, and names the nearest of these.
  void allow_only(const std::vector<std::string>& known) const;
  /// Fails if the object's "format_version" is one that this program does not know.
  void require_version_up_to(int64_t newest) const;

  [[nodiscard]] std::vector<JsonNode> items() const;
  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double real() const;
  [[nodiscard]] int64_t integer(int64_t lowest = std::numeric_limits<int64_t>::min(),
                                int64_t highest = std::numeric_limits<int64_t>::max()) const;

  [[noreturn]] void fail(std::string_view message) const;
  [[noreturn]] void fail_expecting(std::string_view what) const;

  /// Runs `action`, and puts this place before the message of any InputError from it.
  template <class Action>
  auto blaming(const Action& action) const {
    try {
      return action();
    } catch (const InputError& error) {
      fail(error.what());
    }
  }

 private:
  [[nodiscard]] const Json& object() const;

  const Json* value_;
  const std::string* file_;
  std::string path_;
};

}  // namespace myrmex::core
