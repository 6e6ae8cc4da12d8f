#ifndef PATHLIFT_SERVER_ENGINE_FORMULAS_ROUND_TRIPS_H_
#define PATHLIFT_SERVER_ENGINE_FORMULAS_ROUND_TRIPS_H_

// Counts the cycles of up to seven vertices, in any graph, without finding them.
//
// A *round trip* is a closed walk that never turns straight back, not even where it closes. Those
// through a vertex follow from a table of the walks that leave it, by their ends. Up to five edges,
// each round trip is a cycle. A longer one may also be a *figure eight*: it comes back to a vertex
// after three edges, and goes on round a second loop. Those are counted apart and taken away.
//
//     a       c          a       c - d
//     | \   / |          | \   /     |         The two loops may share more than v. A walk that
//     |   v   |          |   v       |         can so be read as a figure eight in m ways counts
//     | /   \ |          | /   \     |         1 / m for each.
//     b       d          b       e --+
//
// This takes O(n m) steps at most, and a few for each cycle of four. An undirected cycle is two
// round trips, one each way. What these functions give after an interrupt means nothing.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/base/race.h"
#include "server/graph/graph.h"
#include "server/graph/lengths.h"

namespace pathlift {

inline constexpr uint32_t kLongestRoundTrip = 7;

// For each arc, and by their length: the walks that start with it. Sums wrap round on their way.
using TripsByArc = std::vector<std::array<uint64_t, kLongestRoundTrip + 1>>;

// The round trips of up to `most` edges, and a digraph's cycles of two.
TripsByArc CountRoundTrips(const Graph& graph, uint32_t most, unsigned lanes, Workers& workers);

// Leaves only cycles among the round trips of these lengths.
void RemoveFigureEights(const Graph& graph, Lengths lengths, unsigned lanes, Workers& workers,
                        TripsByArc& trips);

// How many lanes fit in `table_bytes` beside the result. Perhaps none.
inline unsigned RoundTripLanes(const Graph& graph, size_t table_bytes, unsigned threads) {
  const size_t shared = 64 * (graph.vertex_count() + graph.arc_count());
  const size_t lane = 128 * (size_t{graph.vertex_count()} + 1) + 64 * graph.arc_count();
  return std::min<size_t>((table_bytes - std::min(table_bytes, shared)) / lane, threads);
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FORMULAS_ROUND_TRIPS_H_
