#ifndef PATHLIFT_SERVER_GRAPH_PIECES_H_
#define PATHLIFT_SERVER_GRAPH_PIECES_H_

// The pieces of a graph: the blocks (2-connected components, and bridges) of its strong components,
// without regard to direction inside those. Every cycle lies in one piece, and a path that leaves a
// piece never comes back to it. Two pieces share one vertex at the most.
//
//   a <-> b <-> c -> d      pieces {a, b} and {b, c}; d is in none

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "server/base/interrupt.h"
#include "server/graph/graph.h"

namespace pathlift {

// A *seat* is a vertex in one of its pieces: an index into `members`.
struct Pieces {
  // Linear time. After an interrupt the result means nothing.
  static Pieces Of(const Graph& graph, Interrupt& interrupt);

  size_t count() const { return starts.size() - 1; }
  // The first is the piece's *entry*. Every vertex is a later member of one piece at the most.
  Vertices Members(size_t piece) const {
    return {members.data() + starts[piece], members.data() + starts[piece + 1]};
  }
  // In increasing order.
  std::span<const uint32_t> SeatsOf(Vertex v) const {
    return {seats.data() + first_seats[v], seats.data() + first_seats[v + 1]};
  }

  std::vector<Vertex> leaders;  // By vertex: with arcs, one vertex of its strong component.
  std::vector<Vertex> members;
  std::vector<uint32_t> starts = {0};  // By piece, and one more.
  std::vector<uint32_t> piece_of;      // By seat.
  std::vector<uint32_t> seats;
  std::vector<uint32_t> first_seats;  // By vertex, and one more.
  size_t largest = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_PIECES_H_
