#ifndef PATHLIFT_SERVER_ENGINE_TREE_SPLIT_H_
#define PATHLIFT_SERVER_ENGINE_TREE_SPLIT_H_

#include <cstdint>

#include "server/base/random.h"

namespace pathlift {

// One of `count` parts of a tree. A node at `depth`, or a leaf at or above it, belongs to the part
// that the hash of its choices names. So parts agree without talking, and keep no state.
struct Split {
  uint32_t index = 0;
  uint32_t count = 1;
  uint32_t depth = 0;  // 0: the whole tree.

  bool Owns(uint64_t hash) const { return Mix(hash, 0) % count == index; }
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_SPLIT_H_
