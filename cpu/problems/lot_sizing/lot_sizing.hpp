// Multi-item capacitated lot sizing with set-up times, for the reader and the generator.
#pragma once

#include "model/model.hpp"

namespace myrmex::core {

struct LotSizingItem {
  double unit_time;
  double holding_cost;
  double setup_time;
  double setup_cost;
  std::vector<double> demands = {};  ///< One per period.
};

/// `setup[i][t]` is 0 or 1, and `make[i][t][u]` is what period t makes of item i for period u.
/// Saying what each unit is for gives a far tighter relaxation than stock levels do. There must be
/// an item, and all must have the same number of periods.
Model lot_sizing_model(std::span<const LotSizingItem> items, double capacity);

}  // namespace myrmex::core
