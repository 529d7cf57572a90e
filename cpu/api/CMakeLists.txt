# The public API. Everything below it is linked in, so its users need nothing else.
add_library(myrmex_api STATIC)
myrmex_sources(myrmex_api api .)
target_link_libraries(myrmex_api PUBLIC myrmex_core)

add_library(myrmex SHARED $<TARGET_OBJECTS:myrmex_api>)
add_library(myrmex::myrmex ALIAS myrmex)
target_link_libraries(myrmex PRIVATE myrmex_core)
target_link_options(myrmex PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(myrmex PUBLIC cxx_std_20)
target_include_directories(myrmex PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:include>)
set_target_properties(myrmex PROPERTIES LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
