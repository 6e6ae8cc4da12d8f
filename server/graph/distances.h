#ifndef PATHLIFT_SERVER_GRAPH_DISTANCES_H_
#define PATHLIFT_SERVER_GRAPH_DISTANCES_H_

#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/graph/graph.h"

namespace pathlift {

// A distance that no path has. Two of them and a length still fit in 32 bits.
inline constexpr uint32_t kFar = 1U << 30;

// By vertex: the fewest edges from any of `roots` on a way that keeps off `barred`, or kFar if that
// is more than `radius`. For the distances to the roots, pass the reversed graph. O(n + m).
std::vector<uint32_t> Distances(const Graph& graph, Vertices roots, Vertices barred,
                                uint32_t radius, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_DISTANCES_H_
