// Capacitated warehouse location, for the readers and the generator.
#pragma once

#include "model/model.hpp"

namespace myrmex::core {

/// The sizes must agree: a capacity and a fixed cost per warehouse, and a demand per store.
struct WarehouseData {
  std::vector<Real> capacities;
  std::vector<Real> fixed_costs;
  std::vector<Real> demands;
  /// By store, then warehouse: the cost of supplying the whole demand.
  std::vector<std::vector<Real>> supply_costs;
};

/// `open[j]` is 0 or 1, and `source[i]` is the warehouse of store i.
Model single_source_model(const WarehouseData& data);

/// `open[j]` is 0 or 1, and `share[i][j]` is the part of store i's demand that j supplies.
Model split_demand_model(const WarehouseData& data);

}  // namespace myrmex::core
