#include "apps/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <system_error>

#include "apps/commands.hpp"
#include "myrmex/error.hpp"
#include "support/descriptor.hpp"

namespace myrmex::core::app {
namespace {

/// A closed standard error is no reason to lose a result.
void say(const std::string& text) { std::fputs(text.c_str(), stderr); }

int complain(int status, const std::string& message) {
  note("error: " + message);
  return status;
}

std::string clock_time(double seconds) {
  constexpr double kMostSeconds = 1e12;  // An early estimate can be too large for an integer.
  const auto whole = static_cast<uint64_t>(std::min(seconds + 0.5, kMostSeconds));
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

void note(const std::string& message) { say(fmt::format("myrmex: {}\n", message)); }

void warn(const std::string& message) { note("warning: " + message); }

Log verbose_log() {
  return Log([start = Clock::now()](const std::string& line) {
    note(fmt::format("[{:.4f}] {}", seconds_since(start), line));
  });
}

int exit_status_of(const std::function<int()>& command) {
  try {
    const int status = command();
    if (std::fflush(stdout) != 0) {
      throw ResourceError("cannot write to standard output: " + last_system_error());
    }
    return status;
  } catch (const InputError& error) {
    return complain(kExitBadInput, error.what());
  } catch (const ResourceError& error) {
    return complain(kExitUnavailable, error.what());
  } catch (const std::system_error& error) {
    return complain(kExitUnavailable, error.what());
  } catch (const std::bad_alloc&) {
    return complain(kExitUnavailable, "out of memory");
  } catch (const std::exception& error) {
    return complain(kExitFailed, fmt::format("a fault in Myrmex itself: {}", error.what()));
  }
}

int leave(int status) {
#ifndef __SANITIZE_ADDRESS__
  std::fflush(nullptr);
  std::_Exit(status);
#endif
  return status;
}

ProgressBar::ProgressBar() : live_(isatty(STDERR_FILENO) == 1) {}

ProgressBar::~ProgressBar() {
  if (live_) {
    std::fputs("\r\033[K", stderr);
  }
}

void ProgressBar::show(uint64_t done, uint64_t due) {
  constexpr double kSecondsPerLine = 30;
  constexpr size_t kWidth = 24;
  if (due == 0 || (!live_ && seconds_since(last_line_) < kSecondsPerLine)) {
    return;
  }
  last_line_ = Clock::now();
  const double share = std::min(static_cast<double>(done) / static_cast<double>(due), 1.0);
  const std::string left = done == 0 ? "?" : clock_time(seconds_since(start_) * (1 / share - 1));
  const std::string status =
      fmt::format("{:3.0f}%  {}/{} runs  {} left", 100 * share, done, due, left);
  if (live_) {
    const std::string filled(static_cast<size_t>(share * kWidth), '#');
    say(fmt::format("\r[{:.<{}}] {}\033[K", filled, kWidth, status));
  } else {
    note(status);
  }
}

}  // namespace myrmex::core::app
