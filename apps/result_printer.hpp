#pragma once

#include "search/pool.hpp"

namespace myrmex::core::app {

/// Shows a solve as it goes and when it ends, in one of three styles.
class ResultPrinter {
 public:
  enum class Style { plain, json, competition };

  explicit ResultPrinter(Style style) : style_(style) {}

  /// A line of the log on standard error, and for competitions an o line.
  void show(const Improvement& news);
  /// Returns the exit status.
  [[nodiscard]] int show(const Result& result, const Model& model, std::string_view format) const;

 private:
  Style style_;
  bool has_heading_ = false;
  double last_bound_seconds_ = -1;
};

}  // namespace myrmex::core::app
