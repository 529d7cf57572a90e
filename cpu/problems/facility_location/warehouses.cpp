#include "problems/facility_location/warehouses.hpp"

#include <fmt/format.h>

#include <numeric>

namespace myrmex::core {
namespace {

/// The variables `open`, a capacity row for each with its stores still to come, and one for all.
Model with_warehouses(const WarehouseData& data) {
  Model model{{}, {}, Objective{}};
  // It follows from the other rows, but lets a solver see at once that too few are open.
  Row total{{},
            std::accumulate(data.demands.begin(), data.demands.end(), Real{0}),
            kInfinity,
            "total_capacity"};
  for (uint32_t site = 0; site < data.capacities.size(); ++site) {
    model.variables.push_back({Domain(2), fmt::format("open[{}]", site)});
    model.objective->form.terms.push_back({data.fixed_costs[site], site});
    model.rows.push_back(
        {{{{-data.capacities[site], site}}}, -kInfinity, 0, fmt::format("capacity[{}]", site)});
    total.form.terms.push_back({data.capacities[site], site});
  }
  model.rows.push_back(std::move(total));
  return model;
}

}  // namespace

Model single_source_model(const WarehouseData& data) {
  Model model = with_warehouses(data);
  const uint32_t sites = model.variable_count();
  std::vector<std::shared_ptr<const Relation>> not_from_closed;
  for (uint32_t site = 0; site < sites; ++site) {
    not_from_closed.push_back(std::make_shared<Relation>(Relation{2, {site, 0}}));
  }
  for (uint32_t store = 0; store < data.demands.size(); ++store) {
    const uint32_t source = model.variable_count();
    model.variables.push_back({Domain(sites), fmt::format("source[{}]", store)});
    for (uint32_t site = 0; site < sites; ++site) {
      model.objective->form.terms.push_back({data.supply_costs[store][site], source, site});
      model.rows[site].form.terms.push_back({data.demands[store], source, site});
      model.tables.push_back({{source, site}, not_from_closed[site]});
    }
  }
  return model;
}

Model split_demand_model(const WarehouseData& data) {
  Model model = with_warehouses(data);
  const uint32_t sites = model.variable_count();
  model.rows.reserve((sites + 1) * (data.demands.size() + 1));
  model.continuous.reserve(sites * data.demands.size());
  for (uint32_t store = 0; store < data.demands.size(); ++store) {
    Row served{{}, 1, 1, fmt::format("demand[{}]", store)};
    for (uint32_t site = 0; site < sites; ++site) {
      const auto share = static_cast<uint32_t>(model.continuous.size());
      model.continuous.push_back({fmt::format("share[{}][{}]", store, site), 0, 1, sites});
      model.objective->form.continuous.push_back({data.supply_costs[store][site], share});
      model.rows[site].form.continuous.push_back({data.demands[store], share});
      served.form.continuous.push_back({1, share});
      model.rows.push_back({{{{-1, site}}, {{1, share}}}, -kInfinity, 0});
    }
    model.rows.push_back(std::move(served));
  }
  return model;
}

}  // namespace myrmex::core
