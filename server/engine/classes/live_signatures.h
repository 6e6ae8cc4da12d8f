#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_LIVE_SIGNATURES_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_LIVE_SIGNATURES_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/classes/candidates.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// The moves of a SignatureSearch that lead to a signature, as a tree. Node 0 has none. A search
// that follows them meets no dead end.
struct LiveSignatures {
  // Runs the search to its end. RESOURCE_EXHAUSTED past `most_bytes`.
  static absl::StatusOr<LiveSignatures> Find(const Scope& scope, size_t most_bytes,
                                             Interrupt& interrupt);

  std::span<const Choice> Moves(uint32_t node) const {
    return std::span(moves).subspan(starts[node], starts[node + 1] - starts[node]);
  }
  uint32_t root() const { return starts.size() - 2; }

  std::vector<uint32_t> starts = {0, 0};  // By node, into the other two.
  std::vector<Choice> moves;
  std::vector<uint32_t> children;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_LIVE_SIGNATURES_H_
