#include "experiment/config/schema.hpp"

#include <fmt/format.h>

#include "apps/arguments.hpp"

namespace myrmex::core::app {

int schema_command(CommandLine line) {
  if (Arguments::parse(line, {"",
                              "Print the JSON Schema of configurations, for editors.",
                              {},
                              "Example:\n  myrmex schema > schema.json\n"})) {
    fmt::print("{}\n", configuration_schema());
  }
  return 0;
}

}  // namespace myrmex::core::app
