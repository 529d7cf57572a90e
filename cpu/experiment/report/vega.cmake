# Debian ships Vega as separate modules, so those that the report needs are joined into one script.
# Each comes after those that it depends on.
set(vega_modules util canvas time format loader dataflow statistics transforms scale scenegraph
    view-transforms encode event-selector expression selection functions runtime view parser)

set(loader ${CMAKE_CURRENT_LIST_DIR}/vega_loader.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${loader})
set(vega_script ${CMAKE_CURRENT_BINARY_DIR}/vega.js)
file(COPY_FILE ${loader} ${vega_script}.new)
foreach(module ${vega_modules})
  file(READ ${MYRMEX_VEGA}/vega-${module}.min.js code)
  string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" code "${code}")
  file(APPEND ${vega_script}.new "define.next = \"vega-${module}\";\n${code}\n")
endforeach()
file(COPY_FILE ${vega_script}.new ${vega_script} ONLY_IF_DIFFERENT)
