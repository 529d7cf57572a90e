#include "experiment/experiment.hpp"

namespace myrmex::core {
namespace {

/// Tools that read JSON numbers as doubles keep 53 bits.
uint64_t exact_in_json(uint64_t key) { return key >> 11U; }

}  // namespace

uint64_t Experiment::cell_key(size_t cell) const {
  return derive_key(seed, stable_hash(point_of(cell).identity),
                    stable_hash(variant_of(cell).identity));
}

uint64_t Experiment::instance_seed(size_t cell, uint64_t run) const {
  return exact_in_json(derive_key(seed, stable_hash(point_of(cell).identity), run / repeats));
}

uint64_t Experiment::solver_seed(size_t cell, uint64_t run) const {
  return exact_in_json(derive_key(instance_seed(cell, run), stable_hash("repeat"), run % repeats));
}

const Setting* find_parameter(const Parameters& parameters, std::string_view name) {
  for (const auto& [key, value] : parameters) {
    if (key == name) {
      return &value;
    }
  }
  return nullptr;
}

}  // namespace myrmex::core
