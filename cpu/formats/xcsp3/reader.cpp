#include "formats/xcsp3/constraints.hpp"
#include "formats/xcsp3/xcsp3.hpp"
#include "model/limits.hpp"

namespace myrmex::core {
namespace xcsp3 {
namespace {

/// An InputError that has its line already.
class PlacedError : public InputError {
 public:
  using InputError::InputError;
};

class Reader {
 public:
  explicit Reader(const Source& source)
      : source_(source), poller_(source.stop), poster_(model_, source.stop) {}

  Model read() {
    pugi::xml_document document;
    // The text is UTF-8 by now, whatever its declaration says. Only a fragment keeps the text that
    // stands outside its elements.
    const auto parsed =
        document.load_buffer(source_.text.data(), source_.text.size(),
                             pugi::parse_default | pugi::parse_fragment, pugi::encoding_utf8);
    if (!parsed) {
      throw InputError(
          fmt::format("{}: not valid XML: {}", place(parsed.offset), parsed.description()));
    }
    const Element root(document.document_element());
    for (const pugi::xml_node node : document.children()) {
      if (node != root.node()) {
        throw InputError(
            fmt::format("{}: expected one XCSP3 <instance> and nothing beside it, found {}",
                        place(node.offset_debug()),
                        node.type() == pugi::node_element ? fmt::format("<{}>", node.name())
                                                          : quote(node.value())));
      }
    }
    at(root, [&] { read_instance(root); });
    return std::move(model_);
  }

 private:
  [[nodiscard]] std::string place(ptrdiff_t offset) const {
    const auto before = std::string_view(source_.text).substr(0, std::max<ptrdiff_t>(offset, 0));
    return fmt::format("{}:{}", source_.name, 1 + std::count(before.begin(), before.end(), '\n'));
  }

  /// Runs `action`, and gives its errors the element's line.
  template <class Action>
  void at(const Element& element, const Action& action) {
    poller_.tick(256);
    try {
      action();
    } catch (const PlacedError&) {
      throw;
    } catch (const InputError& error) {
      throw PlacedError(fmt::format("{}: {}", place(element.node().offset_debug()), error.what()));
    }
  }

  void read_instance(const Element& root) {
    const std::string type = lower_case(root.attribute("type", "CSP"));
    if (root.name() != "instance" || !root.has("variables") || root.has("presentation")) {
      throw InputError("expected an XCSP3 <instance> with <variables>");
    }
    root.allow_attributes({"format", "type"});
    if (lower_case(root.attribute("format", "XCSP3")) != "xcsp3") {
      throw InputError(
          fmt::format("the format {} is not supported", quote(root.attribute("format"))));
    }
    if (type == "cop" && !root.has("objectives")) {
      throw InputError("an instance of type COP needs <objectives>");
    }
    if (type != "csp" && type != "cop") {
      throw InputError(
          fmt::format("instances of type {} are not supported", quote(root.attribute("type"))));
    }
    for (const Element& part :
         root.children({"variables", "constraints", "objectives", "annotations"})) {
      at(part, [&] {
        part.refuse_text();
        if (part.name() == "variables") {
          part.allow_attributes({});
          for (const Element& declaration : part.children({"var", "array"})) {
            at(declaration, [&] { read_variables(declaration); });
          }
        } else if (part.name() == "constraints") {
          read_block(part, 0);
        } else if (part.name() == "objectives") {
          read_objective(part);
        } else {
          source_.warn(place(part.node().offset_debug()) +
                       ": <annotations> are hints for other solvers, and are not used");
        }
      });
    }
  }

  void read_variables(const Element& declaration) {
    declaration.allow_attributes({"as", "size", "type"});
    if ((declaration.name() == "array") == declaration.attribute("size").empty()) {
      throw InputError("an <array> needs a size, and a <var> has none");
    }
    if (declaration.attribute("type", "integer") != "integer" || model_.helpers > 0) {
      throw InputError(model_.helpers > 0 ? "variables must come before constraints"
                                          : fmt::format("variables of type {} are not supported",
                                                        quote(declaration.attribute("type"))));
    }
    const std::string name = declaration.attribute("id");
    const bool copies = !declaration.attribute("as").empty();
    const auto original = declarations_.find(declaration.attribute("as"));
    if (copies && original == declarations_.end()) {
      throw InputError(fmt::format("there is no variable {}", quote(declaration.attribute("as"))));
    }
    if (copies && !split_items(declaration.text()).empty()) {
      throw InputError(fmt::format("{} has both 'as' and a domain of its own", quote(name)));
    }
    Symbols::Array& array = symbols_.declare(name, declaration.attribute("size"));
    if (model_.variables.size() + array.variables.size() > limits::kVariables) {
      throw InputError(fmt::format("there are more than {} variables", limits::kVariables));
    }
    auto domains = copies ? original->second : read_domains(declaration, array);
    if (domains.size() != array.variables.size() && domains.size() != 1) {
      throw InputError("'as' names an array of another size");
    }
    for (size_t index = 0; index < array.variables.size(); ++index) {
      poller_.tick(64);
      if (const auto& domain = domains[domains.size() == 1 ? 0 : index]) {
        array.variables[index] = model_.variable_count();
        model_.variables.push_back({*domain, name + array.subscripts(index)});
      }
    }
    declarations_[name] = std::move(domains);
  }

  /// One for all, or one for each place of the array.
  [[nodiscard]] std::vector<std::optional<Domain>> read_domains(const Element& declaration,
                                                                const Symbols::Array& array) const {
    const auto parts = declaration.children({"domain"});
    if (parts.empty()) {
      return {parse_domain(declaration.text())};
    }
    std::vector<std::optional<Domain>> domains(array.variables.size());
    std::optional<Domain> of_others;
    for (const Element& part : parts) {
      part.allow_attributes({"for"});
      const Domain domain = parse_domain(part.text());
      const std::string targets = part.attribute("for");
      if (split_items(targets).empty()) {
        throw InputError("a <domain> needs the attribute 'for'");
      }
      const auto give = [&](std::optional<Domain>& place, std::string_view target) {
        if (place && *place != domain) {
          throw InputError(fmt::format("{} is given two domains", quote(target)));
        }
        place = domain;
      };
      for (const std::string_view target : split_items(targets)) {
        if (target == "others") {
          give(of_others, target);
          continue;
        }
        const Symbols::Selection selection = symbols_.select(target);
        if (selection.array != &array) {
          throw InputError(fmt::format("{} is not part of this array", quote(target)));
        }
        for (const size_t index : selection.places) {
          give(domains[index], target);
        }
      }
    }
    std::replace(domains.begin(), domains.end(), std::optional<Domain>(), of_others);
    return domains;
  }

  void read_block(const Element& block, uint32_t depth) {
    block.allow_attributes({});
    block.refuse_text();
    if (depth > limits::kDepth) {
      throw InputError(fmt::format("blocks are nested more than {} deep", limits::kDepth));
    }
    for (const Element& child : block.children()) {
      at(child, [&] {
        child.name() == "block"   ? read_block(child, depth + 1)
        : child.name() == "group" ? read_group(child)
                                  : constraints_.read(child);
      });
    }
  }

  /// Of a constraint and its parts: one more than the highest %i, and whether there is a %...
  static std::pair<size_t, bool> arguments_taken(const Element& pattern) {
    size_t count = 0;
    bool takes_more = false;
    for (const Element& part :
         pattern.children().empty() ? std::vector{pattern} : pattern.children()) {
      const auto pieces = split(part.raw_text(), '%');
      for (const std::string& piece : std::span(pieces).subspan(1)) {
        takes_more |= piece.starts_with("...");
        count = std::max<size_t>(
            count, parse_integer(
                       piece.substr(0, std::min<size_t>(piece.find_first_not_of("0123456789"), 9)))
                           .value_or(-1) +
                       1);
      }
    }
    return {count, takes_more};
  }

  void read_group(const Element& group) {
    group.allow_attributes({});
    const std::vector<Element> parts = group.children();
    if (parts.size() < 2) {
      throw InputError("expected a constraint and its <args> inside <group>");
    }
    const std::pair<size_t, bool> taken = arguments_taken(parts[0]);
    GroupArguments arguments{{}, taken.first};
    for (const Element& member : std::span(parts).subspan(1)) {
      at(member, [&] {
        if (member.name() != "args") {
          throw InputError(fmt::format("expected <args>, found <{}>", member.node().name()));
        }
        member.allow_attributes({});
        arguments.values.clear();
        const std::string text = member.text();
        for (const std::string_view item : split_items(text)) {
          if (item.find('(') != std::string_view::npos) {
            arguments.values.emplace_back(item);
            continue;
          }
          for (const Expression& each : symbols_.list(item)) {
            arguments.values.push_back(each.op == Operator::constant
                                           ? std::to_string(each.value)
                                           : model_.variables[each.value].name);
          }
        }
        if (const auto [named, takes_more] = taken;
            !takes_more && arguments.values.size() > named) {
          throw InputError(fmt::format("the group's constraint takes {} arguments, and here are {}",
                                       named, arguments.values.size()));
        }
        constraints_.read(Element(parts[0].node(), &arguments));
      });
    }
  }

  void read_objective(const Element& objectives) {
    objectives.allow_attributes({"combination"});  // Of one objective, all are the same.
    const auto goals = objectives.children({"minimize", "maximize"});
    if (goals.size() != 1 || model_.objective) {
      throw InputError("more than one objective is not supported, nor is none");
    }
    const Element& goal = goals[0];
    goal.allow_attributes({"type"});
    goal.children({"list", "coeffs"});
    const std::string type = lower_case(goal.attribute("type", "expression"));
    Objective objective{.maximise = goal.name() == "maximize"};
    if (type != "expression" && type != "sum" && type != "minimum" && type != "maximum") {
      throw InputError(
          fmt::format("objectives of type {} are not supported", quote(goal.attribute("type"))));
    }
    for (const Expression& item : type == "expression"
                                      ? Expressions{constraints_.value_in(goal.text())}
                                      : constraints_.weighted_list(goal)) {
      if (type == "expression" || type == "sum") {
        poster_.linearise(item, 1, objective.form, objective.constant);
      } else {
        objective.kind = type == "minimum" ? Objective::Kind::minimum : Objective::Kind::maximum;
        objective.over.push_back(poster_.variable_for(item));
      }
    }
    model_.objective = std::move(objective);
  }

  const Source& source_;
  StopPoller poller_;
  Model model_;
  Symbols symbols_;
  Poster poster_;
  ConstraintReader constraints_{model_, symbols_, poster_};
  std::unordered_map<std::string, std::vector<std::optional<Domain>>> declarations_;
};

}  // namespace
}  // namespace xcsp3

bool looks_like_xcsp3(const Source& source) {
  const size_t first = source.text.find_first_not_of(" \t\n");
  return first != std::string::npos && source.text[first] == '<';
}

Model read_xcsp3(const Source& source) { return xcsp3::Reader(source).read(); }

}  // namespace myrmex::core
