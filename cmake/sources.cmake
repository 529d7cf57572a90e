# myrmex_sources(TARGET UNIT FOLDER...)
#
# Adds the .cpp files of the folders, without their subfolders. A unity build compiles them as one
# unit, so that the libraries' headers are parsed once for all of them.
function(myrmex_sources target unit)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  list(TRANSFORM sources REPLACE "/[^/]+/\\.\\./" /)
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${unit})
endfunction()
