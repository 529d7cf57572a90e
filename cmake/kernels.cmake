# myrmex_kernel_units(OUTPUT SUFFIX HEADER ENTRY)
#
# Writes a source file for each kernel of kernel_id.hpp, and lists them in OUTPUT. Each includes
# HEADER and its kernel, and instantiates ENTRY, in which @type@ stands for the kernel's type.
function(myrmex_kernel_units output suffix header entry)
  set(catalogue ${PROJECT_SOURCE_DIR}/cuda/kernels/kernel_id.hpp)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${catalogue})
  file(READ ${catalogue} text)
  string(REGEX MATCHALL " KERNEL\\([a-z_]+, [A-Za-z]+\\)" rows "${text}")
  set(units "")
  foreach(row ${rows})
    string(REGEX MATCH "([a-z_]+), ([A-Za-z]+)" ignored "${row}")
    set(name ${CMAKE_MATCH_1})
    set(type ${CMAKE_MATCH_2})
    file(GLOB path RELATIVE ${PROJECT_SOURCE_DIR}/cuda ${PROJECT_SOURCE_DIR}/cuda/kernels/*/${name}.hpp)
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/units/${name}${suffix})
    file(CONFIGURE OUTPUT ${unit} @ONLY CONTENT "#include \"${header}\"
#include \"@path@\"

namespace myrmex::core {
template ${entry};
}  // namespace myrmex::core
")
    list(APPEND units ${unit})
  endforeach()
  # A change to one kernel is to rebuild one kernel. Only the linter takes a whole layer at once.
  if(NOT CMAKE_UNITY_BUILD_BATCH_SIZE EQUAL 0)
    set_source_files_properties(${units} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
  set(${output} ${units} PARENT_SCOPE)
endfunction()
