#pragma once

#include <fmt/format.h>

#include <functional>
#include <string>

namespace myrmex::core {

/// Where `--verbose` lines go. Without a sink nothing is formatted. Any thread may write, so the
/// sink has to allow that.
class Log {
 public:
  Log() = default;
  explicit Log(std::function<void(const std::string&)> sink) : sink_(std::move(sink)) {}

  [[nodiscard]] bool is_on() const { return static_cast<bool>(sink_); }

  [[nodiscard]] Log with_prefix(const std::string& prefix) const {
    return !sink_ ? Log()
                  : Log([sink = sink_, prefix](const std::string& line) { sink(prefix + line); });
  }

  template <class... Values>
  void operator()(fmt::format_string<Values...> format, Values&&... values) const {
    if (sink_) {
      sink_(fmt::format(format, std::forward<Values>(values)...));
    }
  }

 private:
  std::function<void(const std::string&)> sink_;
};

}  // namespace myrmex::core
