#ifndef PATHLIFT_SERVER_BASE_RANDOM_H_
#define PATHLIFT_SERVER_BASE_RANDOM_H_

#include <cstdint>

namespace pathlift {

// Folds `value` into `hash` with the SplitMix64 finaliser. Unlike absl::Hash it gives the same
// result in every process, which plans, shards and samples rely on.
constexpr uint64_t Mix(uint64_t hash, uint64_t value) {
  uint64_t z = hash + (value + 1) * 0x9e3779b97f4a7c15ULL;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
  return z ^ (z >> 31);
}

// SplitMix64. The standard distributions differ between libraries, so none is used.
class Random {
 public:
  explicit Random(uint64_t seed) : seed_(Mix(0, seed)) {}

  uint64_t Next() { return Mix(seed_, drawn_++); }

  // Exactly uniform in [0, bound). Requires bound > 0.
  uint64_t Below(uint64_t bound) {
    const uint64_t surplus = -bound % bound;
    uint64_t value = Next();
    while (value < surplus) value = Next();
    return value % bound;
  }

 private:
  uint64_t seed_;
  uint64_t drawn_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_RANDOM_H_
