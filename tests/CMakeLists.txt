find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)
include(GoogleTest)

myrmex_layer(tests
  SOURCES reference/binary_csp.cpp reference/local_search.cpp reference/ant_system.cpp
          support/fixtures.cpp
  USES experiment warp)

add_executable(myrmex_unit_tests
  experiment/statistics_test.cpp
  formats/round_trip_test.cpp
  kernels/agreement_test.cpp
  kernels/ant_test.cpp
  kernels/generate_test.cpp
  kernels/local_search_test.cpp
  solvers/mac_test.cpp
  solvers/portfolio_test.cpp)
target_link_libraries(myrmex_unit_tests PRIVATE myrmex_tests GTest::gmock_main rapidcheck hwy::hwy)
target_compile_options(myrmex_unit_tests PRIVATE -O1)
target_precompile_headers(myrmex_unit_tests PRIVATE <gmock/gmock.h> <fmt/format.h>)

# Property tests are seeded, so that a failure can be repeated.
set(seeded ENVIRONMENT "RC_PARAMS=seed=1")
if(MYRMEX_SANITIZER STREQUAL "thread")
  gtest_discover_tests(myrmex_unit_tests TEST_FILTER "*Agreement*:Portfolio*-*cuda*"
                       DISCOVERY_TIMEOUT 60 PROPERTIES ${seeded})
  # Proof that the sanitizer can see a missing barrier.
  add_executable(myrmex_barrier_probe kernels/barrier_probe.cpp)
  target_link_libraries(myrmex_barrier_probe PRIVATE myrmex_warp)
  add_test(NAME Barrier.PresentIsClean COMMAND myrmex_barrier_probe keep)
  add_test(NAME Barrier.RemovedIsARace COMMAND myrmex_barrier_probe remove)
  set_tests_properties(Barrier.RemovedIsARace PROPERTIES
                       PASS_REGULAR_EXPRESSION "ThreadSanitizer: data race")
else()
  gtest_discover_tests(myrmex_unit_tests TEST_FILTER "-*cuda*" DISCOVERY_TIMEOUT 60
                       PROPERTIES ${seeded})
endif()

if(NOT MYRMEX_SANITIZER)
  gtest_discover_tests(myrmex_unit_tests TEST_FILTER "*cuda*" TEST_LIST gpu_tests
                       PROPERTIES LABELS gpu)

  # The program, as users run it.
  find_program(MYRMEX_PYTEST NAMES pytest-3 pytest REQUIRED)
  file(GLOB command_line_tests CONFIGURE_DEPENDS cli/test_*.py)
  foreach(file ${command_line_tests})
    cmake_path(GET file STEM name)
    add_test(NAME cli.${name} COMMAND ${MYRMEX_PYTEST} -q -ra -p no:cacheprovider ${file})
    set_tests_properties(cli.${name} PROPERTIES
      ENVIRONMENT "MYRMEX=$<TARGET_FILE:myrmex_cli>;MYRMEX_BUILD=${PROJECT_BINARY_DIR}"
      SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
  endforeach()
endif()
