#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_PAIR_TABLE_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_PAIR_TABLE_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace pathlift {

// A value for each unordered pair of the numbers below `size`, equal ones included. A triangle
// where that is small, else a hash map of the pairs used. A reference lasts until the next call.
template <typename Value>
class PairTable {
 public:
  explicit PairTable(uint64_t size) {
    if (Index(size, 0) * sizeof(Value) <= kMaxTriangleBytes) triangle_.resize(Index(size, 0));
  }

  Value& operator()(uint32_t a, uint32_t b) {
    const uint64_t index = Index(std::max(a, b), std::min(a, b));
    return triangle_.empty() ? sparse_[index] : triangle_[index];
  }

 private:
  static constexpr uint64_t kMaxTriangleBytes = 16 << 20;

  static uint64_t Index(uint64_t larger, uint64_t smaller) {
    return larger * (larger + 1) / 2 + smaller;
  }

  std::vector<Value> triangle_;
  absl::flat_hash_map<uint64_t, Value> sparse_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_PAIR_TABLE_H_
