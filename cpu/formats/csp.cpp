#include "formats/csp.hpp"

#include <algorithm>

#include "formats/tokenizer.hpp"
#include "model/binary_lowering.hpp"
#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex::core {
namespace {

Tokenizer csp_tokens(const Source& source) { return Tokenizer(source, ":(),", "#"); }

}  // namespace

bool looks_like_csp(const Source& source) {
  Tokenizer tokens = csp_tokens(source);
  for (int variable = 0; variable < 2; ++variable) {
    if (tokens.at_end() || !parse_integer(tokens.word("a variable"))) {
      return false;
    }
  }
  return tokens.accept(':');
}

Model read_csp(const Source& source) {
  Tokenizer tokens = csp_tokens(source);
  Model model;
  uint32_t last_variable = 0;
  uint32_t last_value = 0;
  std::vector<uint32_t> pairs;
  do {
    const uint32_t first = tokens.index("a variable number", limits::kVariables);
    const uint32_t second = tokens.index("a second variable number", limits::kVariables);
    last_variable = std::max({last_variable, first, second});
    tokens.expect(':');
    pairs.clear();
    while (tokens.accept('(')) {
      const uint32_t a = tokens.index("a value", limits::kDomainSize);
      tokens.accept(',');
      const uint32_t b = tokens.index("a second value", limits::kDomainSize);
      tokens.expect(')');
      pairs.push_back(a);
      pairs.push_back(b);
      last_value = std::max({last_value, a, b});
    }
    model.tables.push_back({{first, second}, std::make_shared<Relation>(Relation{2, pairs})});
  } while (!tokens.at_end());
  model.variables.assign(last_variable + 1, {Domain(last_value + 1)});
  return model;
}

void write_csp(const Model& model, OutputFile& file) {
  if (const auto reason = why_not_binary(model)) {
    throw InputError("the csp format holds only hard binary tables, and " + *reason);
  }
  if (model.objective &&
      (model.objective->kind != Objective::Kind::sum || model.objective->constant != 0)) {
    throw InputError("the csp format cannot hold an objective");
  }
  const BinaryLowering lowering = lower_to_binary(model);
  if (lowering.contradictory || !lowering.positions.empty() || model.variables.empty()) {
    throw InputError("the csp format cannot hold unary constraints or empty models");
  }
  const Model merged = model_of(BinaryView(lowering.block.data()));
  uint32_t last_value = 0;
  uint32_t last_variable = 0;
  for (const Table& table : merged.tables) {
    file.print("{} {}:", table.scope[0], table.scope[1]);
    last_variable = std::max(last_variable, table.scope[1]);
    for (size_t index = 0; index < table.relation->size(); ++index) {
      const auto pair = table.relation->tuple(index);
      file.print(" ({} {})", pair[0], pair[1]);
      last_value = std::max({last_value, pair[0], pair[1]});
    }
    file.print("\n");
  }
  const uint32_t last = model.variable_count() - 1;
  const uint32_t size = model.domain_size(last);
  if (std::any_of(model.variables.begin(), model.variables.end(),
                  [&](const Variable& variable) { return variable.domain.size() != size; })) {
    throw InputError("the csp format has one domain size for all variables; try wcsp");
  }
  // Readers infer the sizes, so the last variable and the last value must appear. A variable
  // never has two values at once, so this line forbids nothing.
  if (last_value + 1 < size) {
    file.print("{0} {0}: (0 {1})\n", last, size - 1);
  } else if (last_variable < last || merged.tables.empty()) {
    file.print("0 {}:\n", last);
  }
}

}  // namespace myrmex::core
