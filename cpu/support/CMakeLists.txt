myrmex_layer(support
  SOURCES options.cpp random.cpp text.cpp threads.cpp
  PUBLIC fmt::fmt Threads::Threads)
target_include_directories(myrmex_support SYSTEM PRIVATE ${MYRMEX_RANDOM123_INCLUDE})
