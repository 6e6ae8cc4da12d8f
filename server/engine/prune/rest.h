#ifndef PATHLIFT_SERVER_ENGINE_PRUNE_REST_H_
#define PATHLIFT_SERVER_ENGINE_PRUNE_REST_H_

// What a search still has to do below one of its nodes, as a value that the pruner's tests can be
// asked about without knowing the search.

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "platform/zeroed.h"
#include "server/base/interrupt.h"
#include "server/graph/graph.h"
#include "server/graph/lengths.h"

namespace pathlift {

// A simple path is wanted that starts at one of the tips, goes on over open vertices, passes all
// that are owed and stops at a last one. Does the graph have one?
struct Rest {
  const Graph& graph;
  Vertices tips;
  absl::FunctionRef<bool(Vertex)> open;
  absl::FunctionRef<bool(Vertex)> last;
  Lengths edges;
  Vertices owed = {};
  bool in_order = false;  // Whether they must be passed in the order given.
};

// The same question on a graph of its own, which has only the vertices that lie on a short enough
// walk from a tip to a last vertex. If there are none, or an owed vertex is not among them, then
// there is no such path: that is the test of reach, and `graph` is then empty.
//
//   tip -> a -> b -> last       at most 3 edges: c is too far round, and d leads nowhere
//          |    ^
//          v    |               the residue is  tip a b last
//     d <- c ---+
struct Residue {
  // O(the arcs within reach of the tips). `scratch` is by vertex, and all zero before and after.
  // After an interrupt the result means nothing.
  static Residue Of(const Rest& rest, Zeroed<uint32_t>& scratch, Interrupt& interrupt);

  Vertex size() const { return graph.vertex_count(); }

  Graph graph;
  std::vector<Vertex> tips;
  VertexSet last;
  std::vector<uint32_t> to_last;  // By vertex: the fewest edges to a last one.
  Lengths edges;                  // No more than a simple path here could have.
  std::vector<Vertex> owed;       // None is the only tip.
  bool in_order = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PRUNE_REST_H_
