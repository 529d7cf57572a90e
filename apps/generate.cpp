#include "apps/arguments.hpp"
#include "formats/formats.hpp"
#include "generators/generators.hpp"
#include "warp/cpu_device.hpp"

namespace myrmex::core::app {
namespace {

Usage generate_usage() {
  std::string epilogue = "Generators:\n";
  for (const Generator& generator : generators()) {
    epilogue += fmt::format("  {}: {}\n{}\n", generator.name, generator.help,
                            describe_options(generator.options));
  }
  return {"GENERATOR KEY=VALUE...",
          "Write a random instance. A run's parameters and instance_seed rebuild its instance.",
          {seed_flag(),
           {"output", "FILE", "Where to write; the suffix gives the format"},
           {"format", "F", "The format to write, whatever the suffix"}},
          epilogue +
              "Example:\n"
              "  myrmex generate model-rb n=40 planted=true --seed 7 --output hard.csp\n"};
}

}  // namespace

int generate_command(CommandLine line) {
  const auto arguments = Arguments::parse(line, generate_usage());
  if (!arguments) {
    return 0;
  }
  const Recipe recipe = Recipe::parse(arguments->operands());
  const std::string path = arguments->required("output");
  const uint64_t seed = arguments->seed();
  const auto device = open_cpu_device();
  write_model(recipe.generate({&seed, 1}, *device)[0]->model(), path, arguments->text("format"));
  return 0;
}

}  // namespace myrmex::core::app
