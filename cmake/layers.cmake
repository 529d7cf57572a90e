# Compiler settings, and the function that declares a layer.

add_library(myrmex_settings INTERFACE)
target_compile_features(myrmex_settings INTERFACE cxx_std_20)
target_include_directories(myrmex_settings INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(myrmex_settings INTERFACE MYRMEX_VERSION="${PROJECT_VERSION}")
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

set(host_options -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -fvisibility=hidden
    # Fusing a multiply and an add would round differently on each back end.
    -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  list(APPEND host_options -Wno-restrict) # False alarms inside std::string: GCC bug 105329.
endif()
if(MYRMEX_WARNINGS_AS_ERRORS)
  list(APPEND host_options -Werror)
endif()
if(MYRMEX_SANITIZER STREQUAL "address")
  set(sanitizer_options -fsanitize=address,undefined -fno-sanitize-recover=all)
elseif(MYRMEX_SANITIZER STREQUAL "fuzzer")
  set(sanitizer_options -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all)
elseif(MYRMEX_SANITIZER STREQUAL "thread")
  set(sanitizer_options -fsanitize=thread)
  target_compile_definitions(myrmex_settings INTERFACE MYRMEX_THREAD_SANITIZER)
elseif(MYRMEX_SANITIZER)
  message(FATAL_ERROR "MYRMEX_SANITIZER must be address, thread or fuzzer")
endif()
target_compile_options(myrmex_settings INTERFACE
                       "$<$<COMPILE_LANGUAGE:CXX>:${host_options};${sanitizer_options}>")
target_link_options(myrmex_settings INTERFACE ${sanitizer_options})

# myrmex_layer(NAME [SOURCES ...] [USES layer ...] [PUBLIC library ...] [PRIVATE library ...])
#
# Makes the current folder the library myrmex_NAME. Its headers are included as "NAME/file.hpp"
# through a link that only its users have on their path, so an include that points up fails.
function(myrmex_layer name)
  cmake_parse_arguments(LAYER "" "" "SOURCES;USES;PUBLIC;PRIVATE" ${ARGN})
  set(root ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${name} SYMBOLIC)
  list(TRANSFORM LAYER_USES PREPEND myrmex_)
  if(LAYER_SOURCES)
    add_library(myrmex_${name} STATIC ${LAYER_SOURCES})
    target_link_libraries(myrmex_${name} PRIVATE ${LAYER_PRIVATE})
    set(scope PUBLIC)
  else()
    add_library(myrmex_${name} INTERFACE)
    set(scope INTERFACE)
  endif()
  target_include_directories(myrmex_${name} ${scope} ${root})
  target_link_libraries(myrmex_${name} ${scope} myrmex_settings ${LAYER_USES} ${LAYER_PUBLIC})
endfunction()
