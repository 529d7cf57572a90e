#include "apps/signals.hpp"

#include <csignal>

namespace myrmex::core::app {
namespace {

/// A handler takes no argument of ours, so this state has to belong to the process.
struct Caught {
  std::atomic<bool> any = false;
  std::atomic<int> signal = 0;
};

Caught& caught() {
  static constinit Caught state;
  return state;
}

void on_signal(int signal) {
  caught().signal = signal;
  caught().any = true;
}

}  // namespace

Stop stop_on_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // A limit on file size is then a write error, which is handled like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  return Stop(caught().any);
}

int caught_signal() { return caught().signal; }

}  // namespace myrmex::core::app
