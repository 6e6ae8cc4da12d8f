#ifndef PATHLIFT_SERVER_ENGINE_STATES_FAMILY_H_
#define PATHLIFT_SERVER_ENGINE_STATES_FAMILY_H_

// A *family* sums up many paths by the sets of vertices that they use.
//
// Each vertex has a bit, and the bits of a group of twins (twins.h) lie side by side. Whichever
// members of a group a path uses, its set has the lowest bits of that group.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/base/bits.h"

namespace pathlift {

template <size_t kWords>
struct UsedSet {
  Bits<kWords> bits;
  uint64_t paths = 0;  // That use it.
};

// The paths of a family must be fewer than 2^64 in all.
template <size_t kWords>
using SetFamily = std::vector<UsedSet<kWords>>;

// The bits of a group.
struct GroupBits {
  template <size_t kWords>
  uint32_t CountIn(const Bits<kWords>& set) const {
    uint32_t count = 0;
    while (count < size && set.Has(first + count)) ++count;
    return count;
  }

  uint32_t first = 0;
  uint32_t size = 0;
};

// Makes one entry of all those with the same set. It keeps its table between calls.
class SetMerger {
 public:
  template <size_t kWords>
  void Merge(SetFamily<kWords>& family) {
    if (family.size() < 2) return;
    places_.assign(std::bit_ceil(3 * family.size()), 0);
    const size_t mask = places_.size() - 1;
    const int shift = std::countl_zero(mask);
    uint32_t kept = 0;
    for (const UsedSet<kWords>& set : family) {
      size_t i = Hash(set.bits) >> shift;
      while (places_[i] != 0 && !Equal(family[places_[i] - 1].bits, set.bits)) i = (i + 1) & mask;
      if (places_[i] != 0) {
        family[places_[i] - 1].paths += set.paths;
      } else {
        family[kept] = set;
        places_[i] = ++kept;
      }
    }
    family.resize(kept);
  }

 private:
  template <size_t kWords>
  static uint64_t Hash(const Bits<kWords>& set) {
    uint64_t hash = 0;
    for (const uint64_t word : set.words) {
      hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
      hash ^= hash >> 32;
    }
    return hash * 0x9e3779b97f4a7c15ULL;
  }

  template <size_t kWords>
  static bool Equal(const Bits<kWords>& a, const Bits<kWords>& b) {
    uint64_t difference = 0;
    for (size_t i = 0; i < kWords; ++i) difference |= a.words[i] ^ b.words[i];
    return difference == 0;
  }

  std::vector<uint32_t> places_;  // One more than an index into the family, or 0.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_FAMILY_H_
