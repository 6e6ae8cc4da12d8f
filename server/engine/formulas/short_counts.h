#ifndef PATHLIFT_SERVER_ENGINE_FORMULAS_SHORT_COUNTS_H_
#define PATHLIFT_SERVER_ENGINE_FORMULAS_SHORT_COUNTS_H_

// Counts the paths and cycles of up to five vertices in a graph, without finding them.
//
// Degrees give the number of walks that never turn straight back. Such a walk of five vertices is a
// path unless it runs round a triangle or a 4-cycle, and those are counted as ranked.h shows.
//
//   a - u - v - b      (degree of u - 1) (degree of v - 1) walks have the edge u v in the middle.
//                      All are paths, but for one with a = b for each triangle on the edge.
//
// The graph must have fewer than 2^32 arcs. Then no count for one edge passes 2^63, and no total
// 2^128. What these functions give after an interrupt means nothing.

#include <cstddef>

#include "server/base/race.h"
#include "server/engine/tree/tally.h"
#include "server/graph/lengths.h"

namespace pathlift {

struct ShortQuestion {
  const Graph& graph;
  bool cycles = false;
  Lengths lengths;  // From 2 up.
  size_t table_bytes = 0;
};

// Adds the number of solutions of each length to the tally. Requires an undirected graph.
void AddShortTotals(const ShortQuestion& question, Workers& workers, Tally& tally);

// The same, and credits each vertex or edge, as the tally asks.
void AddShortShares(const ShortQuestion& question, Workers& workers, Tally& tally);

// AddShortTotals for a digraph, whose cycles may have up to four vertices.
void AddDirectedTotals(const ShortQuestion& question, Workers& workers, Tally& tally);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FORMULAS_SHORT_COUNTS_H_
