# Which files are compiled together, and the check of their includes.

# myrmex_sources(TARGET UNIT FOLDER...)
#
# Adds the .cpp files of the folders, without their subfolders. A unity build compiles them as one
# unit, so that the libraries' headers are parsed once for all of them. The linter, which spends
# most of its time in those headers, also joins the units whose names agree up to a dot.
function(myrmex_sources target unit)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  list(TRANSFORM sources REPLACE "/[^/]+/\\.\\./" /)
  if(MYRMEX_LINT)
    string(REGEX REPLACE "\\..*" "" unit ${unit})
  endif()
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${unit})
endfunction()

set(patterns "")
foreach(folder include cpu cuda apps python)
  list(APPEND patterns ${folder}/*.[ch] ${folder}/*.c[cu] ${folder}/*.[ch]pp ${folder}/*.cuh
       ${folder}/*.inc)
endforeach()
file(GLOB_RECURSE layered CONFIGURE_DEPENDS ${patterns})
string(MD5 names "${layered}") # In the command, so that moving a file runs it again.
add_custom_command(OUTPUT layers.checked
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DNAMES=${names}
          -P ${CMAKE_CURRENT_LIST_DIR}/check_layers.cmake
  COMMAND ${CMAKE_COMMAND} -E touch layers.checked
  DEPENDS ${layered} cmake/layers.cmake cmake/check_layers.cmake
  COMMENT "Checking the layers" VERBATIM)
add_custom_target(myrmex_layers DEPENDS layers.checked)
