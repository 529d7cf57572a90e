// Standard error: notes, warnings, errors and progress.
#pragma once

#include <functional>
#include <string>

#include "support/log.hpp"
#include "support/stop.hpp"

namespace myrmex::core::app {

void note(const std::string& message);
void warn(const std::string& message);
/// Its lines are notes that begin with the seconds since this call.
Log verbose_log();

/// Runs a command, and turns an exception into a message and the exit status for its kind.
int exit_status_of(const std::function<int()>& command);

/// Ends the process without the libraries' exit handlers, in which CUDA would wait for a GPU that
/// is still being opened. It returns only under AddressSanitizer, which looks for leaks in them.
int leave(int status);

/// A live bar on a terminal, and otherwise a line now and then.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void show(uint64_t done, uint64_t due);

 private:
  bool live_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_line_ = start_;
};

}  // namespace myrmex::core::app
