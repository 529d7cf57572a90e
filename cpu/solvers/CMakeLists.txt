myrmex_layer(solvers
  SOURCES host_search.cpp kernel_calls.cpp kernel_search.cpp pool.cpp
          mac/backtracker.cpp mac/bit_domains.cpp mac/dense_network.cpp mac/mac.cpp
          mac/sparse_network.cpp mac/variable_order.cpp
  USES device
  PRIVATE hwy::hwy)
if(NOT MYRMEX_SANITIZER)
  target_compile_options(myrmex_solvers PRIVATE $<$<CONFIG:Release>:-O3>)
endif()
# Highway compiles this file once per instruction set, by including it again.
set_source_files_properties(mac/dense_network.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
