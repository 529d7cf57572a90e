myrmex_layer(support
  SOURCES help_desk.cpp options.cpp random.cpp text.cpp threads.cpp
  PUBLIC fmt::fmt Threads::Threads)
target_include_directories(myrmex_support SYSTEM PUBLIC ${MYRMEX_RANDOM123_INCLUDE})
