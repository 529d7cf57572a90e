// Indicators, semi-continuous variables and ordered sets, as 0-1 switches and big-M rows.
#pragma once

#include "lowering/flat_model.hpp"

namespace myrmex::core {

struct LoweredDisjunctions {
  std::vector<Row> rows;
  uint32_t switches = 0;
  std::vector<SwitchGroup> groups = {};
};

/// Together with the model's bounds and rows, the rows allow just what the disjunctions do. The
/// switches are numbered from `first_switch`. Throws InputError if that needs a bound that neither
/// a variable nor the rows give.
LoweredDisjunctions lower_disjunctions(const Model& model, uint32_t first_switch, const Stop& stop);

}  // namespace myrmex::core
