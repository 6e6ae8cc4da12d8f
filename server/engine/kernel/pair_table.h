#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_PAIR_TABLE_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_PAIR_TABLE_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace pathlift {

// A value for each pair of the numbers below `size`, equal ones included. An array where that is
// small, else a hash map of the pairs used. A reference lasts until the next call.
template <typename Value>
class PairTable {
 public:
  // Unless `ordered`, (a, b) and (b, a) are one pair.
  PairTable(uint64_t size, bool ordered) : size_(size), ordered_(ordered) {
    if (Index(size, 0) * sizeof(Value) <= kMostArrayBytes) array_.resize(Index(size, 0));
  }

  Value& operator()(uint32_t a, uint32_t b) {
    const uint64_t index = ordered_ ? Index(a, b) : Index(std::max(a, b), std::min(a, b));
    return array_.empty() ? sparse_[index] : array_[index];
  }

 private:
  static constexpr uint64_t kMostArrayBytes = 16 << 20;

  uint64_t Index(uint64_t a, uint64_t b) const {
    return (ordered_ ? a * size_ : a * (a + 1) / 2) + b;
  }

  uint64_t size_;
  bool ordered_;
  std::vector<Value> array_;
  absl::flat_hash_map<uint64_t, Value> sparse_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_PAIR_TABLE_H_
