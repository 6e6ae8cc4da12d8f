#ifndef PATHLIFT_SERVER_ENGINE_INSTANCE_REGION_H_
#define PATHLIFT_SERVER_ENGINE_INSTANCE_REGION_H_

// Finds the region of a graph that short walks from named vertices can touch, in time that follows
// the region and not the graph.
//
// Between two ends, a ball grows around each, always the one whose next layer is cheaper, until
// their radii add up to one edge less than the longest walk. Every vertex of a walk is then in one
// of them. One ball is finished inside the other, which gives each such vertex its distance to
// that end, and a last search from the other end goes only where that distance still fits.
//
//      ( s - a - b ) - ( c - t )        walks of at most 4 edges; radii 2 and 1
//             \                         x is in the ball of s, but 4 edges from t: it is left out
//              x

#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/engine/instance/workspace.h"
#include "server/graph/graph.h"

namespace pathlift {

// The walks of at most `edges` edges that start at one of `from`, end at one of `to` (anywhere, if
// there are none) and keep off `avoid`.
struct Walks {
  Vertices from;
  Vertices to;
  Vertices avoid;
  uint32_t edges = 0;
};

// All of these leave `workspace` as they found it. After an interrupt the result means nothing.

// The vertices of the walks, in no order.
std::vector<Vertex> VerticesOf(const Walks& walks, const Graph& graph, Workspace& workspace,
                               Interrupt& interrupt);

// Edges among which are all that a simple path or cycle of this kind can use; some may come twice.
// Requires ends, at most kMostShortEdges edges, and `from` and `to` to be disjoint or the same one
// vertex.
std::vector<Edge> EdgesOf(const Walks& walks, const Graph& graph, Workspace& workspace,
                          Interrupt& interrupt);

inline constexpr uint32_t kMostShortEdges = 100;

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_INSTANCE_REGION_H_
