# scripts/packages.txt names the Debian package of each.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(cxxopts REQUIRED)
find_package(hwy REQUIRED)
add_library(myrmex_highway INTERFACE) # Its headers alone: see simd_level.hpp.
target_include_directories(myrmex_highway SYSTEM INTERFACE
                           $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(myrmex_highway INTERFACE HWY_IS_DEBUG_BUILD=0)
if(MYRMEX_LINT) # The builds for other instruction sets are the same source.
  target_compile_definitions(myrmex_highway INTERFACE MYRMEX_ONE_SIMD_TARGET)
endif()
find_package(LibArchive REQUIRED)
find_package(pugixml REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)
pkg_check_modules(Gmp REQUIRED IMPORTED_TARGET gmpxx)
set(Boost_USE_STATIC_LIBS ON)
find_package(Boost CONFIG REQUIRED COMPONENTS context)
find_path(MYRMEX_RANDOM123_INCLUDE Random123/philox.h REQUIRED)

find_path(MYRMEX_VEGA vega-view.min.js REQUIRED PATHS /usr/share/javascript/vega)

set(MYRMEX_HAS_MPI OFF)
if(NOT MYRMEX_MPI STREQUAL "OFF" AND NOT MYRMEX_SANITIZER)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(MYRMEX_MPI STREQUAL "ON" AND NOT MPI_FOUND)
    message(FATAL_ERROR "MYRMEX_MPI is ON, but MPI was not found")
  endif()
  set(MYRMEX_HAS_MPI ${MPI_FOUND})
endif()
