#ifndef PATHLIFT_SERVER_ENGINE_INSTANCE_CUT_H_
#define PATHLIFT_SERVER_ENGINE_INSTANCE_CUT_H_

// Makes the instance (instance.h) of a query. Methods differ in what they need of it, and the less
// they need, the less the cut costs.

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/base/memo.h"
#include "server/engine/instance/instance.h"
#include "server/engine/query.h"

namespace pathlift {

enum class Cut : uint8_t {
  // The stored graph's own graph, in which avoided vertices are absent but keep their edges. Takes
  // no
  // time, and finds no distances.
  kNone,
  // Only the edges that a short enough path can use. Requires HasTwoAnchors, and at most
  // kMostShortEdges vertices in a solution. It is turned so that the end of higher degree is last.
  kEdges,
  // The vertices that a solution could have, and all edges among them. Kernels need this.
  kVertices,
  // The same under the stored graph's numbers. The other vertices are absent, and have no edges.
  kVerticesInPlace,
};

// Whether all solutions lead from one set of vertices to another, or from one vertex back to it,
// with nothing else to pass.
bool HasTwoAnchors(const Query& query);

// Requires a query that passes CheckQuery. Fails only when interrupted.
absl::StatusOr<std::shared_ptr<const Instance>> MakeInstance(
    std::shared_ptr<const LabeledGraph> stored, const Query& query, Cut cut, const Memo& memo,
    Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_INSTANCE_CUT_H_
