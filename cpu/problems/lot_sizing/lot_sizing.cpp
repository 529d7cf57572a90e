#include "problems/lot_sizing/lot_sizing.hpp"

#include <fmt/format.h>

namespace myrmex::core {

Model lot_sizing_model(std::span<const LotSizingItem> items, double capacity) {
  const auto periods = static_cast<uint32_t>(items.front().demands.size());
  const auto setups = static_cast<uint32_t>(items.size() * periods);
  Model model{{}, {}, Objective{}};
  for (uint32_t period = 0; period < periods; ++period) {
    model.rows.push_back({{}, -kInfinity, capacity, fmt::format("capacity[{}]", period)});
  }
  for (size_t number = 0; number < items.size(); ++number) {
    const LotSizingItem& item = items[number];
    const uint32_t first_setup = model.variable_count();
    for (uint32_t period = 0; period < periods; ++period) {
      model.variables.push_back({Domain(2), fmt::format("setup[{}][{}]", number, period)});
      model.objective->form.terms.push_back({item.setup_cost, first_setup + period});
      model.rows[period].form.terms.push_back({item.setup_time, first_setup + period});
    }
    for (uint32_t due = 0; due < periods; ++due) {
      const double demand = item.demands[due];
      if (demand == 0) {
        continue;
      }
      Row met{{}, demand, demand, fmt::format("demand[{}][{}]", number, due)};
      for (uint32_t made = 0; made <= due; ++made) {
        const auto amount = static_cast<uint32_t>(model.continuous.size());
        model.continuous.push_back(
            {fmt::format("make[{}][{}][{}]", number, made, due), 0, demand, setups});
        model.objective->form.continuous.push_back(
            {decimal_product(item.holding_cost, due - made), amount});
        model.rows[made].form.continuous.push_back({item.unit_time, amount});
        met.form.continuous.push_back({1, amount});
        model.rows.push_back({{{{-demand, first_setup + made}}, {{1, amount}}}, -kInfinity, 0});
      }
      model.rows.push_back(std::move(met));
    }
  }
  return model;
}

}  // namespace myrmex::core
