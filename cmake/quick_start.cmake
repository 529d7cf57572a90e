# Clp and libarchive load sixteen other libraries, which takes longer than solving most small
# instances. So a program with the property MYRMEX_QUICK_START links the little that it uses of them
# statically. All else links the shared libraries, as does that program if an archive is missing.
option(MYRMEX_QUICK_START "Link Clp, GMP and libarchive statically into the program myrmex" ON)
include(CheckCXXSourceCompiles)

# Makes the target NAME, which is SHARED or else the archives. They must be able to link CALL.
function(myrmex_shared_or_static name shared header call)
  set(archives "")
  foreach(library ${ARGN})
    find_library(MYRMEX_STATIC_${library} lib${library}.a HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
    mark_as_advanced(MYRMEX_STATIC_${library})
    list(APPEND archives ${MYRMEX_STATIC_${library}})
  endforeach()
  get_target_property(includes ${shared} INTERFACE_INCLUDE_DIRECTORIES)
  if(MYRMEX_QUICK_START AND NOT MYRMEX_SANITIZER AND NOT archives MATCHES NOTFOUND)
    set(CMAKE_REQUIRED_INCLUDES ${includes})
    set(CMAKE_REQUIRED_LIBRARIES ${archives})
    check_cxx_source_compiles("#include <${header}>\nint main() { ${call}; }" ${name}_is_static)
    set(usable ${${name}_is_static})
  endif()
  set(quick "$<AND:$<BOOL:${usable}>,$<BOOL:$<TARGET_PROPERTY:MYRMEX_QUICK_START>>>")
  list(TRANSFORM archives REPLACE ".+" "$<${quick}:\\0>")
  add_library(${name} INTERFACE)
  target_link_libraries(${name} INTERFACE ${archives} "$<$<NOT:${quick}>:${shared}>")
endfunction()

myrmex_shared_or_static(myrmex_clp PkgConfig::Clp ClpSimplex.hpp "ClpSimplex().dual()"
                        Clp CoinUtils lapack blas gfortran quadmath z bz2)
myrmex_shared_or_static(myrmex_gmp PkgConfig::Gmp gmpxx.h "mpq_class(1, 3).get_str()" gmpxx gmp)
myrmex_shared_or_static(myrmex_archive LibArchive::LibArchive archive.h
                        "archive_read_support_filter_zstd(0) + archive_read_support_filter_xz(0)"
                        archive lzma zstd z bz2)
