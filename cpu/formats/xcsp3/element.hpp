#pragma once

#include <fmt/format.h>
#include <pugixml.hpp>

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core::xcsp3 {

/// The arguments of one member of a <group>.
struct GroupArguments {
  std::vector<std::string> values;
  size_t first_unnamed = 0;  ///< Where %... begins.
};

/// An XML element. Whatever it holds that was not asked for is refused by name.
class Element {
 public:
  explicit Element(pugi::xml_node node, const GroupArguments* arguments = nullptr)
      : node_(node), arguments_(arguments) {}

  [[nodiscard]] pugi::xml_node node() const { return node_; }
  [[nodiscard]] std::string name() const { return lower_case(node_.name()); }
  [[nodiscard]] std::string attribute(const char* key, const char* otherwise = "") const {
    return node_.attribute(key).as_string(otherwise);
  }

  using Names = std::initializer_list<std::string_view>;

  void allow_attributes(Names names) const {
    for (const pugi::xml_attribute attribute : node_.attributes()) {
      const std::string_view key = attribute.name();
      if (node_.attribute(attribute.name()) != attribute) {
        throw InputError(fmt::format("<{}> has the attribute '{}' twice", node_.name(), key));
      }
      const bool is_xml = key.starts_with("xmlns") || key.starts_with("xsi:");
      if (key != "id" && key != "class" && key != "note" && !is_xml &&
          std::find(names.begin(), names.end(), key) == names.end()) {
        throw InputError(
            fmt::format("the attribute '{}' of <{}> is not supported", key, node_.name()));
      }
    }
  }

  void refuse_text() const {
    for (const pugi::xml_node child : node_.children()) {
      const std::string_view text = child.value();
      if (const size_t first = text.find_first_not_of(" \t\n"); first != std::string_view::npos) {
        throw InputError(fmt::format("the text {} has no meaning inside <{}>",
                                     quote(text.substr(first, text.find('\n', first) - first)),
                                     node_.name()));
      }
    }
  }

  /// Its children, which must all have one of these names. No names allows all.
  std::vector<Element> children(Names names = {}) const {
    std::vector<Element> all;
    for (const pugi::xml_node child : node_.children()) {
      if (child.type() != pugi::node_element) {
        continue;
      }
      if (names.size() > 0 &&
          std::find(names.begin(), names.end(), lower_case(child.name())) == names.end()) {
        throw InputError(
            fmt::format("<{}> inside <{}> is not supported", child.name(), node_.name()));
      }
      all.emplace_back(child, arguments_);
    }
    if (!all.empty()) {
      refuse_text();
    }
    return all;
  }

  [[nodiscard]] std::vector<Element> all(std::string_view wanted) const {
    std::vector<Element> found = children();
    std::erase_if(found, [&](const Element& child) { return child.name() != wanted; });
    return found;
  }
  [[nodiscard]] bool has(std::string_view wanted) const { return !all(wanted).empty(); }

  [[nodiscard]] Element only(std::string_view wanted, Names attributes = {}) const {
    const std::vector<Element> found = all(wanted);
    if (found.size() != 1) {
      throw InputError(fmt::format("expected one <{}> inside <{}>, found {}", wanted, node_.name(),
                                   found.size()));
    }
    found[0].allow_attributes(attributes);
    return found[0];
  }

  /// Its own text, before any arguments are put in.
  [[nodiscard]] std::string raw_text() const {
    std::string joined;
    for (const pugi::xml_node child : node_.children()) {
      if (child.type() == pugi::node_element) {
        throw InputError(
            fmt::format("<{}> inside <{}> is not supported", child.name(), node_.name()));
      }
      joined += child.value();
      joined += ' ';
    }
    return joined;
  }

  /// With the group's arguments in place of %0, %1 and %...
  [[nodiscard]] std::string text() const {
    const std::string raw = raw_text();
    std::string filled;
    int depth = 0;
    for (size_t index = 0; index < raw.size(); ++index) {
      depth += raw[index] == '(' ? 1 : raw[index] == ')' ? -1 : 0;
      if (raw[index] != '%' || arguments_ == nullptr) {
        filled += raw[index];
      } else if (const std::span values(arguments_->values); raw.compare(index, 4, "%...") == 0) {
        filled += fmt::format(
            "{}", fmt::join(values.subspan(std::min(arguments_->first_unnamed, values.size())),
                            depth > 0 ? "," : " "));
        index += 3;
      } else {
        const size_t end = raw.find_first_not_of("0123456789", index + 1);
        const auto number =
            static_cast<size_t>(parse_integer(raw.substr(index + 1, end - index - 1)).value_or(-1));
        if (number >= values.size()) {
          throw InputError(
              fmt::format("there is no argument for {}", raw.substr(index, end - index)));
        }
        filled += values[number];
        index = end - 1;
      }
    }
    return filled;
  }

  /// The text of the child, or the element's own where the format lets the child's tags go.
  [[nodiscard]] std::string text_of(std::string_view child) const {
    return children().empty() ? text() : only(child).text();
  }

 private:
  pugi::xml_node node_;
  const GroupArguments* arguments_;
};

}  // namespace myrmex::core::xcsp3
