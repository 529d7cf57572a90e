# The settings that all our code is compiled with.

add_library(myrmex_settings INTERFACE)
target_compile_features(myrmex_settings INTERFACE cxx_std_20)
target_include_directories(myrmex_settings INTERFACE ${PROJECT_SOURCE_DIR}/include
  ${PROJECT_SOURCE_DIR}/cpu ${PROJECT_SOURCE_DIR}/cuda ${PROJECT_SOURCE_DIR})
target_include_directories(myrmex_settings SYSTEM INTERFACE ${MYRMEX_RANDOM123_INCLUDE})
target_compile_definitions(myrmex_settings INTERFACE MYRMEX_VERSION="${PROJECT_VERSION}")
if(MYRMEX_CHECKED OR MYRMEX_SANITIZER OR CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(MYRMEX_CHECKED ON)
  target_compile_definitions(myrmex_settings INTERFACE MYRMEX_CHECKED)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_program(MYRMEX_CCACHE_PROGRAM ccache)
foreach(language CXX CUDA)
  if(MYRMEX_CCACHE AND MYRMEX_CCACHE_PROGRAM AND NOT CMAKE_${language}_COMPILER_LAUNCHER)
    set(CMAKE_${language}_COMPILER_LAUNCHER ${MYRMEX_CCACHE_PROGRAM})
  endif()
endforeach()

set(host_options -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -fvisibility=hidden
    # Fusing a multiply and an add would round differently on each back end.
    -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  list(APPEND host_options -Wno-restrict) # False alarms inside std::string: GCC bug 105329.
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_UNITY_BUILD)
  # A unity build includes the sources, so GCC takes a lambda in a coroutine for one in a header.
  list(APPEND host_options -Wno-subobject-linkage)
endif()
if(MYRMEX_WARNINGS_AS_ERRORS)
  list(APPEND host_options -Werror)
endif()
if(MYRMEX_SANITIZER STREQUAL "address")
  set(sanitizer_options -fsanitize=address,undefined -fno-sanitize-recover=all)
elseif(MYRMEX_SANITIZER STREQUAL "fuzzer")
  # Clang 14 cannot assemble a coroutine with the check of function types.
  set(sanitizer_options -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize=function
      -fno-sanitize-recover=all)
elseif(MYRMEX_SANITIZER STREQUAL "thread")
  set(sanitizer_options -fsanitize=thread)
  target_compile_definitions(myrmex_settings INTERFACE MYRMEX_THREAD_SANITIZER)
elseif(MYRMEX_SANITIZER)
  message(FATAL_ERROR "MYRMEX_SANITIZER must be address, thread or fuzzer")
endif()
target_compile_options(myrmex_settings INTERFACE
                       "$<$<COMPILE_LANGUAGE:CXX>:${host_options};${sanitizer_options}>")
target_link_options(myrmex_settings INTERFACE ${sanitizer_options})
