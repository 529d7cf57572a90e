// The libFuzzer target of every reader. MYRMEX_READER says which one.
#include <cstdlib>

#include "read_anything.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  using namespace myrmex::core;
  const char* reader = std::getenv("MYRMEX_READER");  // NOLINT(concurrency-mt-unsafe): one thread
  testing::read_anything(reader != nullptr ? reader : "json", {data, size}, Stop().within(0.05));
  return 0;
}
