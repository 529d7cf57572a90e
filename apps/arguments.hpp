#pragma once

#include "apps/commands.hpp"
#include "formats/formats.hpp"
#include "support/options.hpp"
#include "warp/backend.hpp"

namespace myrmex::core::app {

struct Flag {
  std::string name;
  std::string value;  ///< What the help calls its value. Empty if it takes none.
  std::string help;
};

struct Usage {
  std::string operands;  ///< As in "FILE SOLUTION". A last one that ends in "..." may repeat.
  std::string summary;
  std::vector<Flag> flags;
  std::string epilogue;
};

/// A subcommand's parsed command line. Every mistake in it is an InputError that names the flag.
class Arguments {
 public:
  /// Prints the help and returns nothing if that is what was asked for.
  static std::optional<Arguments> parse(CommandLine line, const Usage& usage,
                                        const std::string& program = {});

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] bool has(const std::string& flag) const { return values_.contains(flag); }
  [[nodiscard]] std::vector<std::string> all(const std::string& flag) const;
  [[nodiscard]] std::string text(const std::string& flag, const std::string& otherwise = {}) const;
  [[nodiscard]] std::string required(const std::string& flag) const;
  [[nodiscard]] std::optional<int64_t> integer(const std::string& flag, double lowest,
                                               double highest) const;
  [[nodiscard]] std::optional<double> real(const std::string& flag, double lowest,
                                           double highest) const;

  // The flags that several commands share:
  [[nodiscard]] uint64_t seed() const;
  [[nodiscard]] unsigned threads() const;
  [[nodiscard]] ReadOptions read_options(const Stop& stop = {}) const;
  /// See BackendChoice for `gpu`.
  [[nodiscard]] Backend open_backend(int gpu = 0, bool is_quiet = false) const;

 private:
  [[nodiscard]] Setting accepted(const Option& option) const;

  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> values_;
};

Flag format_flag();
Flag capacity_flag();
Flag seed_flag();
Flag threads_flag();
Flag backend_flag();
Flag simd_flag();
Flag stats_flag();
Flag verbose_flag();

/// Two lines for each option: its name, range and default, then its meaning.
std::string describe_options(std::span<const Option> options);

}  // namespace myrmex::core::app
