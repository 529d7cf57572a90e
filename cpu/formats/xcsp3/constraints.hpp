#pragma once

#include "formats/xcsp3/element.hpp"
#include "formats/xcsp3/poster.hpp"
#include "formats/xcsp3/symbols.hpp"

namespace myrmex::core::xcsp3 {

/// Reads constraint elements. All but <extension> are said again as expressions.
class ConstraintReader {
 public:
  ConstraintReader(const Model& model, const Symbols& symbols, Poster& poster)
      : model_(model), symbols_(symbols), poster_(poster) {}

  void read(const Element& constraint);

  /// Outside an <intension>, an expression must be defined in every solution, and this sees to it.
  [[nodiscard]] Expression value_in(std::string_view text) const;
  /// The element's <list>, each item times its entry in <coeffs> if there are any.
  [[nodiscard]] Expressions weighted_list(const Element& element) const;

 private:
  void require_defined(const Expression& expression) const;
  [[nodiscard]] Expressions list_in(std::string_view text) const;
  [[nodiscard]] Expression condition(const Element& constraint, const Expression& subject) const;
  [[nodiscard]] std::vector<Expressions> lists_of(const Element& constraint) const;
  [[nodiscard]] Relation read_tuples(const Element& tuples, std::span<const uint32_t> scope) const;

  void read_extension(const Element& constraint);
  void read_all_different(const Element& constraint);
  void require_distinct(const Expressions& items, const Expressions& exceptions);
  void read_count(const Element& constraint);
  void read_element(const Element& constraint);
  void read_ordered(const Element& constraint);
  void read_lex(const Element& constraint);
  void require_lex(const std::vector<Expressions>& lists, Operator order);
  void read_instantiation(const Element& constraint);

  const Model& model_;
  const Symbols& symbols_;
  Poster& poster_;
  /// The members of a group share their tuples.
  std::map<std::pair<pugi::xml_node, std::string>, std::shared_ptr<const Relation>> relations_;
};

}  // namespace myrmex::core::xcsp3
