// The one place where input is read. Readers see UTF-8 with LF line ends, whatever was saved.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "support/stop.hpp"

namespace myrmex::core {

using Warn = std::function<void(const std::string&)>;

struct Source {
  std::string name;
  std::string text;
  Stop stop = {};
  Warn warn = [](const std::string&) {};
  /// For the files that have the word "capacity" in place of a number.
  std::optional<double> capacity = {};
};

/// Reads a file, or standard input for "-". Compression is recognised by content. Throws
/// InputError if that fails, and Interrupted when `stop` says so.
Source load_source(const std::string& path, const Stop& stop = {}, const Warn& warn = {});

}  // namespace myrmex::core
