if(NOT MYRMEX_TESTS)
  message(FATAL_ERROR "The benchmarks use the tests' scalar references: turn MYRMEX_TESTS on")
endif()
find_package(benchmark CONFIG REQUIRED)

add_executable(myrmex_kernel_bench kernels.cpp)
target_link_libraries(myrmex_kernel_bench PRIVATE myrmex_tests benchmark::benchmark)
