#include "formats/json_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "support/text.hpp"

namespace myrmex::core {
namespace {

/// Finds what the parser would let pass, and gives syntax errors a line.
class JsonAuditor final : public nlohmann::json_sax<Json> {
 public:
  explicit JsonAuditor(const Source& source) : source_(source), poller_(source.stop) {}

  bool null() override { return tick(); }
  bool boolean(bool /*value*/) override { return tick(); }
  bool number_integer(int64_t /*value*/) override { return tick(); }
  bool number_unsigned(uint64_t /*value*/) override { return tick(); }
  bool number_float(double /*value*/, const std::string& /*text*/) override { return tick(); }
  bool string(std::string& /*value*/) override { return tick(); }
  bool binary(binary_t& /*value*/) override { return tick(); }
  bool start_object(size_t /*size*/) override { return open(); }
  bool start_array(size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(std::string& name) override {
    if (!keys_.back().insert(name).second) {
      throw InputError(fmt::format("{}: the key {} is given twice", source_.name, quote(name)));
    }
    return true;
  }

  bool parse_error(size_t position, const std::string& /*token*/,
                   const Json::exception& error) override {
    const auto before = std::string_view(source_.text).substr(0, position > 0 ? position - 1 : 0);
    std::string_view cause = error.what();
    const size_t start = cause.find(" - ");
    cause.remove_prefix(start != std::string_view::npos ? start + 3 : cause.find("] ") + 2);
    throw InputError(fmt::format("{}:{}: not valid JSON: {}", source_.name,
                                 1 + std::count(before.begin(), before.end(), '\n'),
                                 cause.substr(0, 300)));
  }

 private:
  static constexpr size_t kDeepest = 64;

  bool tick() {
    poller_.tick(16);
    return true;
  }
  bool open() {
    if (keys_.size() == kDeepest) {
      throw InputError(fmt::format("{}: nested more than {} deep", source_.name, kDeepest));
    }
    keys_.emplace_back();
    return tick();
  }
  bool close() {
    keys_.pop_back();
    return true;
  }

  const Source& source_;
  StopPoller poller_;
  std::vector<std::set<std::string>> keys_;
};

/// Feeds the parser, and lets a deadline end the parse.
class PolledCharacters {
 public:
  // NOLINTBEGIN(readability-identifier-naming): the names are the standard's
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;
  // NOLINTEND(readability-identifier-naming)

  PolledCharacters(const char* cursor, StopPoller& poller) : cursor_(cursor), poller_(&poller) {}

  const char& operator*() const { return *cursor_; }
  PolledCharacters& operator++() {
    poller_->tick();
    ++cursor_;
    return *this;
  }
  bool operator==(const PolledCharacters& other) const = default;

 private:
  const char* cursor_;
  StopPoller* poller_;
};

}  // namespace

Json parse_json(const Source& source) {
  constexpr bool kComments = true;
  JsonAuditor auditor(source);
  Json::sax_parse(source.text, &auditor, Json::input_format_t::json, true, kComments);
  StopPoller poller(source.stop);
  const char* text = source.text.data();
  return Json::parse(PolledCharacters(text, poller),
                     PolledCharacters(text + source.text.size(), poller), nullptr, true, kComments);
}

std::string json_string(std::string_view text) {
  const bool plain = std::all_of(text.begin(), text.end(), [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
  });
  return plain ? fmt::format("\"{}\"", text)
               : Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string json_number(const std::optional<Number>& number) {
  return number ? std::visit([](auto value) { return fmt::to_string(value); }, *number) : "null";
}

const Json& JsonNode::object() const {
  if (!value_->is_object()) {
    fail_expecting("an object");
  }
  return *value_;
}

JsonNode JsonNode::operator[](const std::string& key) const {
  if (!has(key)) {
    fail(fmt::format("the key '{}' is missing", key));
  }
  JsonNode child(value_->at(key), *file_);
  child.path_ = path_.empty() ? key : fmt::format("{}.{}", path_, key);
  return child;
}

std::vector<std::string> JsonNode::keys() const {
  std::vector<std::string> names;
  for (const auto& item : object().items()) {
    names.push_back(item.key());
  }
  return names;
}

void JsonNode::allow_only(const std::vector<std::string>& known) const {
  for (const std::string& key : keys()) {
    if (std::find(known.begin(), known.end(), key) == known.end()) {
      fail(unknown_name("key", key, known));
    }
  }
}

void JsonNode::require_version_up_to(int64_t newest) const {
  if (has("format_version") && (*this)["format_version"].integer(1) > newest) {
    (*this)["format_version"].fail_expecting(
        fmt::format("at most {} (the file is from a newer Myrmex)", newest));
  }
}

std::vector<JsonNode> JsonNode::items() const {
  if (!value_->is_array()) {
    fail_expecting("a list");
  }
  std::vector<JsonNode> children;
  children.reserve(value_->size());
  for (const Json& item : *value_) {
    JsonNode child(item, *file_);
    child.path_ = fmt::format("{}[{}]", path_, children.size());
    children.push_back(std::move(child));
  }
  return children;
}

const std::string& JsonNode::text() const {
  if (!value_->is_string()) {
    fail_expecting("a string");
  }
  return value_->get_ref<const std::string&>();
}

double JsonNode::real() const {
  if (!value_->is_number()) {
    fail_expecting("a number");
  }
  return value_->get<double>();
}

int64_t JsonNode::integer(int64_t lowest, int64_t highest) const {
  constexpr int64_t kLargest = std::numeric_limits<int64_t>::max();
  // 1e6 is a common way to write an integer.
  const bool whole = value_->is_number_float()
                         ? std::floor(real()) == real() && std::abs(real()) <= 0x1p53
                         : value_->is_number_integer() && (!value_->is_number_unsigned() ||
                                                           value_->get<uint64_t>() <= kLargest);
  if (!whole || value_->get<int64_t>() < lowest || value_->get<int64_t>() > highest) {
    fail_expecting(highest != kLargest   ? fmt::format("an integer from {} to {}", lowest, highest)
                   : lowest >= -kLargest ? fmt::format("an integer of at least {}", lowest)
                                         : "a 64-bit integer");
  }
  return value_->get<int64_t>();
}

void JsonNode::fail(std::string_view message) const {
  throw InputError(fmt::format("{}: {}{}{}", *file_, path_, path_.empty() ? "" : ": ", message));
}

void JsonNode::fail_expecting(std::string_view what) const {
  const std::string found = value_->is_string()   ? "the string " + quote(text())
                            : value_->is_array()  ? fmt::format("a list of {}", value_->size())
                            : value_->is_object() ? "an object"
                                                  : value_->dump();
  fail(fmt::format("expected {}, found {}", what, found));
}

}  // namespace myrmex::core
