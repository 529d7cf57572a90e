#include <utility>

#include "apps/arguments.hpp"
#include "apps/console.hpp"
#include "formats/formats.hpp"

namespace myrmex::core::app {

int convert_command(CommandLine line) {
  const auto arguments = Arguments::parse(
      line,
      {"IN OUT",
       "Write an instance in another format, if it fits. OUT's suffix gives the format.",
       {format_flag(), capacity_flag(), {"to", "F", "The format to write, whatever OUT's suffix"}},
       "Examples:\n"
       "  myrmex convert frb30-15-1.csp frb30-15-1.cnf\n"
       "  myrmex convert p13 p13.opb --format sscflp\n"});
  if (!arguments) {
    return 0;
  }
  const std::string& output = arguments->operands()[1];
  ReadOptions options = arguments->read_options();
  std::string written = arguments->text("to");
  // With nothing else to name the output's format, that is what --format must have meant.
  if (written.empty() && format_by_suffix(output) == nullptr) {
    written = std::exchange(options.format, "");
  }
  write_model(read_model(arguments->operands()[0], options), output, written, warn);
  return 0;
}

}  // namespace myrmex::core::app
