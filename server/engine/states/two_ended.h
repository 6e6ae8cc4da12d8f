#ifndef PATHLIFT_SERVER_ENGINE_STATES_TWO_ENDED_H_
#define PATHLIFT_SERVER_ENGINE_STATES_TWO_ENDED_H_

// The counter `two-ended`, for paths of bounded length in small dense graphs. It gives the total
// and the counts by length.
//
// Half paths grow from the sources and backwards from the targets. Those that have the same tip and
// use the same vertices are merged into one entry of the tip's family (family.h). A path is then a
// pair of halves that share their tip and nothing else (disjoint_pairs.h).
//
//   s - a - b - m                the family of m from s:  {s a b m} twice
//   s - b - a - m - c - t        the family of m from t:  {t c m} once        so 2 paths
//
// So it needs only half as many layers as the merged search, whose layers grow exponentially.

#include <cstddef>
#include <memory>

#include "server/engine/method.h"

namespace pathlift {

// Whether it is worth a place in the race. It takes up to 256 vertices, and neither cycles nor
// through vertices. In an undirected graph, the sources must be the targets or share at most one.
bool SuitsTwoEnded(const Instance& instance);

// The method withdraws if its tables would take over `most_bytes`.
MethodPointer CountTwoEnded(std::shared_ptr<const Instance> instance, size_t most_bytes);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_TWO_ENDED_H_
