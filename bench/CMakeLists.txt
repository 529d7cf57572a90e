if(NOT MYRMEX_TESTS)
  message(FATAL_ERROR "The benchmarks use the tests' scalar references: turn MYRMEX_TESTS on")
endif()
find_package(benchmark CONFIG REQUIRED)

add_executable(myrmex_kernel_bench kernels.cpp)
target_link_libraries(myrmex_kernel_bench PRIVATE myrmex_tests benchmark::benchmark)

add_executable(myrmex_lane_count lanes/access_log.cpp lanes/logged_launch.cpp lanes/main.cpp)
target_link_libraries(myrmex_lane_count PRIVATE myrmex_tests)
set_source_files_properties(lanes/logged_launch.cpp PROPERTIES
                            COMPILE_OPTIONS "-fsanitize=thread;-O1" SKIP_UNITY_BUILD_INCLUSION ON)

add_custom_target(myrmex_benchmarks DEPENDS myrmex_kernel_bench myrmex_lane_count)
