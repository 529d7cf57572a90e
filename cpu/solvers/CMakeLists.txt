myrmex_layer(solvers
  SOURCES host_search.cpp kernel_calls.cpp kernel_search.cpp pool.cpp routine.cpp
          tree_kernel_search.cpp
          lp/branch.cpp lp/conflict_store.cpp lp/dense_simplex.cpp lp/dive.cpp lp/duality.cpp
          lp/facility.cpp lp/facility_prices.cpp lp/facility_structure.cpp lp/fixed_part_lp.cpp
          lp/iterated_simplex.cpp lp/linear_program.cpp lp/lns.cpp lp/lp_engine.cpp
          lp/minimal_conflict.cpp lp/neighbourhoods.cpp lp/pcsp_reduction.cpp lp/presolve.cpp
          lp/propagation.cpp lp/relaxation.cpp lp/rounding_cuts.cpp lp/sparse_simplex.cpp
          lp/tableau.cpp lp/thinning.cpp lp/tree_search.cpp
          mac/backtracker.cpp mac/bit_domains.cpp mac/cost_bound.cpp mac/dense_network.cpp
          mac/dense_weights.cpp
          mac/general_network.cpp mac/lns_mac.cpp mac/mac.cpp mac/row_propagator.cpp
          mac/sparse_network.cpp mac/variable_order.cpp
          nj/attributes.cpp nj/nj.cpp nj/nj_set.cpp nj/value_choice.cpp
  USES device
  PRIVATE myrmex_highway myrmex_clp)

# A unity build includes the sources, so GCC takes a lambda in a coroutine for one in a header.
target_compile_options(myrmex_solvers PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)

# It includes every method's kernel, and is not to take other files along when one changes.
set_source_files_properties(kernel_calls.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Highway compiles these once per instruction set, by including them again.
set_source_files_properties(lp/tableau.cpp mac/dense_network.cpp nj/nj_set.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON)
if(NOT MYRMEX_SANITIZER)
  set_source_files_properties(mac/dense_network.cpp mac/cost_bound.cpp nj/nj_set.cpp PROPERTIES
                              COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()
