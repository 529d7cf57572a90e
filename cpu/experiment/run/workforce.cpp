#include "experiment/run/workforce.hpp"

#include "experiment/run/worker.hpp"
#include "support/threads.hpp"

namespace myrmex::core {

void work_together(const Experiment& experiment, const Workforce& workforce, Counters& counters,
                   const std::function<Exchange(const Stop&)>& new_exchange) {
  // While one thread stores its runs, the kernels of the other keep the GPU busy.
  constexpr unsigned kThreadsPerLateGpu = 2;
  WorkQueue work_queue;
  std::atomic<bool> failed = false;
  const Stop stop = workforce.stop.or_when(failed);
  const auto work_on = [&](const Devices& devices, unsigned threads) {
    const auto count = static_cast<unsigned>(devices.size());
    std::atomic<unsigned> next = 0;
    std::atomic<unsigned> working = threads;
    run_on_threads(threads, failed, [&] {
      Device& device = *devices[next++ % count];
      work(experiment,
           {device, *workforce.host, (threads + count - 1) / count, work_queue, counters, stop,
            workforce.warn, workforce.log},
           new_exchange(stop));
      if (--working == 0) {
        work_queue.wake();
      } else if (device.is_host()) {
        work_queue.help_until([&] { return working == 0 || stop.requested(); });
      }
    });
  };
  const auto work_at_once = [&] {
    work_on(workforce.devices,
            std::max(workforce.threads, static_cast<unsigned>(workforce.devices.size())));
  };
  if (!workforce.late_gpus) {
    work_at_once();
    return;
  }
  workforce.late_gpus->beside(work_at_once, [&](const Devices& gpus, const Stop& /*until*/) {
    work_on(gpus, kThreadsPerLateGpu * static_cast<unsigned>(gpus.size()));
  });
}

}  // namespace myrmex::core
