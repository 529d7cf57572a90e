// Instances, devices and probes that tests and benchmarks share.
#pragma once

#include <functional>
#include <random>

#include "device/walker_batch.hpp"
#include "generators/generators.hpp"
#include "portfolio/solve.hpp"

namespace myrmex::core::testing {

/// From text such as "model-a n=10 d=3 p1=0.5 p2=0.2".
std::shared_ptr<const Problem> generated(const std::string& recipe, uint64_t seed = 1);

/// From text such as "ant ants=5 rho=0.1".
Portfolio portfolio_of(const std::string& text);
KernelMethod kernel_of(const std::string& text);

/// Random tables of forbidden pairs, drawn without the project's generators.
Model random_csp(const std::vector<uint32_t>& sizes, double density, double tightness,
                 uint64_t seed);

/// Calls `visit` with every assignment.
void enumerate(const Model& model, const std::function<void(const Assignment&)>& visit);

/// A SIMD target, "emulated" or "cuda". Null, with the reason, if it cannot run here.
std::unique_ptr<Device> try_device(const std::string& name, std::string& reason);

/// One walker, with its whole state laid open.
class Probe {
 public:
  Probe(Device& device, const Problem& problem, const KernelMethod& method, uint64_t seed,
        uint32_t fuel = 50);

  /// Until it has made this many steps in all.
  void run_to(uint64_t steps);
  /// One launch towards that, which may stop anywhere.
  void run_turn(uint64_t steps);
  /// Gives the walker what has been changed through `memory`.
  void write_back();

  [[nodiscard]] const Progress& progress() const { return walker_.progress; }
  [[nodiscard]] std::vector<int> values_at(const Value* values) const {
    return {values, values + variables_};
  }
  [[nodiscard]] std::vector<int> best() const { return values_at(cold_.as<Value>()); }
  /// All its memory, hot then cold.
  [[nodiscard]] std::vector<std::byte> bytes() const;

  template <class Kernel>
  [[nodiscard]] typename Kernel::Memory memory() const {
    Arena hot(hot_.data());
    Arena cold(cold_.data());
    return {view_, *reinterpret_cast<const typename Kernel::Parameters*>(call_.parameters.data()),
            hot, cold};
  }

 private:
  Buffer& upload(std::span<const std::byte> bytes);
  void launch_to(uint64_t steps);
  void read_back();

  Device& device_;
  KernelCall call_;
  ViewAddress address_;
  const std::byte* view_;
  uint32_t variables_;
  Block hot_;
  Block cold_;
  std::vector<std::unique_ptr<Buffer>> buffers_;
  Buffer* hot_buffer_;
  Buffer* cold_buffer_;
  Buffer* walker_buffer_;
  Walker walker_;
  Launch launch_;
};

}  // namespace myrmex::core::testing
