myrmex_kernel_units(emulated_units _emulated.cpp warp/emulated_launcher.hpp
                    "void emulation::Launcher::launch<@type@>(const Launch&)")
add_library(myrmex_warp STATIC backend.cpp cpu_device.cpp emulated_device.cpp fiber_warp.cpp
            host_memory_device.cpp ${emulated_units})
target_link_libraries(myrmex_warp PUBLIC myrmex_device PRIVATE Boost::context)
if(MYRMEX_SANITIZER)
  set_source_files_properties(fiber_warp.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
elseif(NOT MYRMEX_LINT AND NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  # The time goes into switching fibers, whatever the compiler does.
  set_source_files_properties(${emulated_units} PROPERTIES COMPILE_OPTIONS -O1)
endif()

myrmex_kernel_units(simd_units .cpp warp/simd_launcher.hpp
                    "void MYRMEX_SIMD::Launcher::launch<@type@>(const Launch&)")
if(MYRMEX_SANITIZER) # The emulated back end puts the same kernels before them, far more cheaply.
  set_source_files_properties(${simd_units} PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()

set(flags_avx512 -march=skylake-avx512 -maes -mtune=generic)
set(flags_avx2 -march=haswell -maes -mtune=generic)
set(flags_scalar -DHWY_COMPILE_ONLY_SCALAR -fno-tree-vectorize)

# Scalar lanes are in every build, as `selftest` compares with them.
if(MYRMEX_NATIVE)
  try_run(MYRMEX_PROBE_STATUS MYRMEX_PROBE_COMPILED ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/cmake/simd_probe.cpp
          CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${PROJECT_SOURCE_DIR}/cpu CXX_STANDARD 20
          RUN_OUTPUT_VARIABLE best)
  if(NOT MYRMEX_PROBE_COMPILED OR NOT MYRMEX_PROBE_STATUS EQUAL 0)
    message(FATAL_ERROR "MYRMEX_NATIVE is ON, but this machine's vectors could not be probed")
  endif()
  set(targets ${best} scalar)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT MYRMEX_SANITIZER)
  set(targets avx512 avx2 portable scalar)
else()
  set(targets portable scalar)
endif()

foreach(name ${targets})
  set(target myrmex_simd_${name})
  add_library(${target} OBJECT ${simd_units})
  target_link_libraries(${target} PRIVATE myrmex_settings myrmex_highway)
  add_dependencies(${target} myrmex_layers)
  target_compile_definitions(${target} PRIVATE MYRMEX_SIMD=${name})
  # Even a debug build must inline everything here: see simd_launcher.hpp.
  set(level -O3)
  if(MYRMEX_CHECKED OR (MYRMEX_NATIVE AND name STREQUAL "scalar"))
    set(level -O1)
  endif()
  target_compile_options(${target} PRIVATE ${level} -fno-tree-slp-vectorize ${flags_${name}})
  string(TOUPPER ${name} capitals)
  target_compile_definitions(myrmex_warp PRIVATE MYRMEX_HAS_${capitals})
  target_sources(myrmex_warp PRIVATE $<TARGET_OBJECTS:${target}>)
endforeach()
