if(MYRMEX_SANITIZER STREQUAL "fuzzer")
  add_executable(myrmex_fuzzer fuzzer.cpp)
  target_link_options(myrmex_fuzzer PRIVATE -fsanitize=fuzzer)
else()
  add_library(myrmex_fuzzer OBJECT EXCLUDE_FROM_ALL fuzzer.cpp) # For the linter.
endif()
target_link_libraries(myrmex_fuzzer PRIVATE myrmex_core)
