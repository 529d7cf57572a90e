add_library(myrmex_apps STATIC
  arguments.cpp check.cpp console.cpp convert.cpp experiment_console.cpp generate.cpp report.cpp
  result_printer.cpp run.cpp schema.cpp selftest.cpp signals.cpp solve.cpp solvers.cpp)
target_link_libraries(myrmex_apps PUBLIC myrmex_core cxxopts::cxxopts)
# Without this, cxxopts compiles regular expressions at every start of the program.
target_compile_definitions(myrmex_apps PUBLIC CXXOPTS_NO_REGEX)

add_executable(myrmex_cli main.cpp)
target_link_libraries(myrmex_cli PRIVATE myrmex_apps)
set_target_properties(myrmex_cli PROPERTIES
  MYRMEX_QUICK_START ON OUTPUT_NAME myrmex RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(MYRMEX_HAS_MPI)
  add_executable(myrmex_mpi mpi/channel.cpp mpi/main.cpp)
  target_link_libraries(myrmex_mpi PRIVATE myrmex_apps MPI::MPI_CXX)
  set_target_properties(myrmex_mpi PROPERTIES
    OUTPUT_NAME myrmex-mpi RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

add_custom_target(myrmex_programs DEPENDS myrmex_cli $<TARGET_NAME_IF_EXISTS:myrmex_mpi>)
