#include "support/random.hpp"

#include "support/philox.hpp"

namespace myrmex::core {

uint64_t derive_key(uint64_t seed, uint64_t stream, uint64_t index) {
  return philox_key(seed, stream, index);
}

uint64_t stable_hash(std::string_view text) {
  uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const char letter : text) {
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  }
  return hash;
}

}  // namespace myrmex::core
