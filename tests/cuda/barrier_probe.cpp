// Runs the focused kernel on the emulated CUDA Warp, with or without the barrier that follows a
// one-lane section. Under ThreadSanitizer the first must be clean and the second a data race.
#include <string_view>

#include "warp/emulated_intrinsics.hpp"
// After the stand-ins that it needs:
#include "device/cuda_warp.hpp"
#include "device/walker_batch.hpp"
#include "kernels/focused/focused.hpp"
#include "lowering/problem.hpp"

namespace myrmex::core {
namespace {

struct CarelessWarp : CudaWarp {
  template <class Action>
  static void once(const Action& action) {
    sync();
    if (lane() == 0) {
      action();
    }
  }
};

/// Two colours are too few, so every step is made, and reads what the one before has written.
template <class Warp>
bool walks_on_a_triangle() {
  const auto differ = std::make_shared<Relation>(Relation{2, {0, 0, 1, 1}});
  const Problem problem(Model{{3, Variable{Domain(2)}},
                              {{{0, 1}, differ}, {{1, 2}, differ}, {{0, 2}, differ}},
                              std::nullopt});
  const KernelCall call = KernelCall::of<Focused>({});
  const std::byte* view = problem.binary().host;
  const Block hot(call.footprint(view).hot);
  const Block cold(call.footprint(view).cold);
  const Guide no_guide;
  Walker walker{view, &no_guide, hot.data(), cold.data(), hot.size(), 0, 0, Random(1), {}};
  walker.own_target = 10;
  const Launch launch{.parameters = call.parameters.data(), .fuel = 100};
  emulation::FiberWarp().run(0, [&] { run_turn<Focused, Warp>(launch, walker, hot.data()); });
  return walker.progress.best_score == 1 && walker.progress.steps == 10;
}

}  // namespace
}  // namespace myrmex::core

int main(int argc, char** argv) {
  const bool remove = argc > 1 && std::string_view(argv[1]) == "remove";
  const bool walked = remove ? myrmex::core::walks_on_a_triangle<myrmex::core::CarelessWarp>()
                             : myrmex::core::walks_on_a_triangle<myrmex::core::CudaWarp>();
  return walked ? 0 : 1;
}
