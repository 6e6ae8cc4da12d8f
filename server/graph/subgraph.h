#ifndef PATHLIFT_SERVER_GRAPH_SUBGRAPH_H_
#define PATHLIFT_SERVER_GRAPH_SUBGRAPH_H_

// Graphs made from parts of another. If interrupted, a result has its vertices and no edges.

#include <cstdint>
#include <span>
#include <vector>

#include "server/base/interrupt.h"
#include "server/graph/graph.h"

namespace pathlift {

// The edges among `vertices`, which must be sorted; vertices[i] becomes vertex i. `numbers` is
// scratch, by vertex of `graph`: all zero before and after. The time follows the degrees of
// `vertices`, and not the size of the graph.
Graph CutOut(const Graph& graph, Vertices vertices, std::span<uint32_t> numbers,
             Interrupt& interrupt);

// The same vertex numbers, with only the edges between vertices of `keep`.
Graph Induced(const Graph& graph, const VertexSet& keep, Interrupt& interrupt);

// The inverse of CutOut: vertex i becomes vertices[i], and the rest of `vertex_count` are isolated.
Graph SpreadOut(const Graph& graph, Vertices vertices, Vertex vertex_count, Interrupt& interrupt);

// With an edge wherever there is an arc. O(1) if `graph` is undirected.
Graph Underlying(const Graph& graph, Interrupt& interrupt);

// The graph in which `add(v, heads)` appends the sorted successors of each vertex v to `heads`, and
// returns what that cost in steps.
template <typename Add>
Graph BuildByLists(Vertex vertex_count, bool directed, Interrupt& interrupt, Add add) {
  std::vector<Arc> offsets(size_t{vertex_count} + 1);
  std::vector<Vertex> heads;
  for (Vertex v = 0; v < vertex_count && !interrupt.After(1 + add(v, heads)); ++v) {
    offsets[v + 1] = heads.size();
  }
  if (heads.size() < heads.capacity() / 4 * 3) heads.shrink_to_fit();
  return Graph::FromLists(std::move(offsets), std::move(heads), directed, interrupt);
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_SUBGRAPH_H_
