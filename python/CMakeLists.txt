find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_myrmex NB_SUPPRESS_WARNINGS bindings.cpp)
target_link_libraries(_myrmex PRIVATE myrmex_api)
target_link_options(_myrmex PRIVATE LINKER:--exclude-libs,ALL)
install(TARGETS _myrmex LIBRARY DESTINATION myrmex COMPONENT python)

# Makes the package importable from the build tree, for the tests.
set(package ${CMAKE_CURRENT_BINARY_DIR}/myrmex)
set_target_properties(_myrmex PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/myrmex myrmex/*.py)
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/myrmex/${module} ${package}/${module} SYMBOLIC)
endforeach()
