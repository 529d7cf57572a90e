myrmex_kernel_units(emulated_units _emulated.cpp warp/emulated_launcher.hpp
                    "void emulation::Launcher::launch<@type@>(const Launch&)")
add_library(myrmex_warp STATIC backend.cpp cpu_device.cpp emulated_device.cpp fiber_warp.cpp
            host_memory_device.cpp ${emulated_units})
target_link_libraries(myrmex_warp PUBLIC myrmex_device PRIVATE Boost::context)
set_source_files_properties(fiber_warp.cpp PROPERTIES
  COMPILE_OPTIONS -fno-sanitize=thread SKIP_UNITY_BUILD_INCLUSION ON)

myrmex_kernel_units(simd_units .cpp warp/simd_launcher.hpp
                    "void MYRMEX_SIMD::Launcher::launch<@type@>(const Launch&)")
# The emulated back end puts the same kernels before the sanitizers, and far more cheaply.
set_source_files_properties(${simd_units} PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)

function(myrmex_simd_target name)
  set(target myrmex_simd_${name})
  add_library(${target} OBJECT ${simd_units})
  target_link_libraries(${target} PRIVATE myrmex_settings myrmex_highway)
  target_compile_definitions(${target} PRIVATE MYRMEX_SIMD=${name})
  # Even a debug build must inline everything here: see simd_launcher.hpp.
  target_compile_options(${target} PRIVATE $<IF:$<BOOL:${MYRMEX_SANITIZER}>,-O1,-O3>
                         -fno-tree-slp-vectorize ${ARGN})
  target_sources(myrmex_warp PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

myrmex_simd_target(portable)
myrmex_simd_target(scalar -DHWY_COMPILE_ONLY_SCALAR -fno-tree-vectorize)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT MYRMEX_SANITIZER)
  target_compile_definitions(myrmex_warp PRIVATE MYRMEX_X86_TARGETS)
  myrmex_simd_target(avx2 -march=haswell -maes -mtune=generic)
  myrmex_simd_target(avx512 -march=skylake-avx512 -maes -mtune=generic)
endif()
