#include "engines/mip/lp_engine.hpp"
#include "problems/facility_location/facility_structure.hpp"
#include "problems/facility_location/warehouses.hpp"
#include "tests/support/on_device.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::testing {
namespace {

/// Clients and sites on a line, with about twice the capacity that is needed.
WarehouseData random_warehouses(uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto up_to = [&](int highest) { return std::uniform_int_distribution(1, highest)(random); };
  WarehouseData data;
  std::vector<int> places;
  for (int site = 0; site < 7; ++site) {
    places.push_back(up_to(100));
    data.capacities.push_back(20 + up_to(20));
    data.fixed_costs.push_back(200 + up_to(300));
  }
  for (int client = 0; client < 18; ++client) {
    const int place = up_to(100);
    data.demands.push_back(up_to(10));
    auto& costs = data.supply_costs.emplace_back();
    for (const int site : places) {
      costs.push_back(data.demands.back() * std::abs(place - site));
    }
  }
  return data;
}

TEST(Facility, FindsTheDataAgainInTheLinearProgram) {
  const WarehouseData data = random_warehouses(1);
  for (const auto& model_of : {split_demand_model, single_source_model}) {
    const Problem problem(model_of(data));
    const auto found = find_facilities(prepared_program(problem, {})->linear);
    ASSERT_TRUE(found);
    ASSERT_EQ(found->clients, data.demands.size());
    ASSERT_EQ(found->sites.size(), data.capacities.size());
    for (const Facilities::Site& site : found->sites) {
      EXPECT_EQ(site.cost, data.fixed_costs[site.column]);
      EXPECT_EQ(site.capacity, data.capacities[site.column]);
      for (const Facilities::Supply& supply : site.supplies) {
        EXPECT_EQ(supply.cost, data.supply_costs[supply.client][site.column]);
        EXPECT_EQ(supply.load, data.demands[supply.client]);
      }
    }
  }
}

TEST(Facility, RefusesOtherModels) {
  EXPECT_TRUE(find_solver("facility").refusal(*generated("lot-sizing items=3 periods=4"), {}));
  EXPECT_TRUE(find_solver("facility").refusal(*generated("model-rb n=8"), {}));
}

TEST(Facility, MostlyReachesTheOptimumAndClaimsNone) {
  const auto device = open_cpu_device();
  int reached = 0;
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const Problem problem(split_demand_model(random_warehouses(seed)));
    const Result exact = solve(problem, Portfolio("branch"), *device, {});
    const Result result = solve(problem, portfolio_of("facility patience=20"), *device, {});
    ASSERT_EQ(exact.status, Status::optimal);
    ASSERT_EQ(result.status, Status::satisfiable);
    const double ratio = to_double(*result.objective) / to_double(*exact.objective);
    EXPECT_GT(ratio, 1 - 1e-6);
    reached += ratio < 1 + 1e-6 ? 1 : 0;
  }
  EXPECT_GE(reached, 8);
}

TEST(Facility, EndsWhenTheClientsCannotFit) {
  WarehouseData data = random_warehouses(1);
  data.demands[0] = 1000;
  const Result result =
      solve(Problem(split_demand_model(data)), Portfolio("facility"), *open_cpu_device(), {});
  EXPECT_EQ(result.status, Status::unknown);
}

}  // namespace
}  // namespace myrmex::core::testing
