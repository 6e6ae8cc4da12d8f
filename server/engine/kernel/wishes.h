#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_WISHES_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_WISHES_H_

#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/engine/kernel/kernel.h"
#include "server/graph/graph.h"

namespace pathlift {

// How many free vertices the modulator asks for; at most 3 each. With arcs, only pairs wish: the
// ordered pair (x, y) for a vertex v with x -> v -> y, where x may be y, and either may be nothing.
struct Wishes {
  uint8_t per_pair;    // Common neighbours of two of its vertices.
  uint8_t per_vertex;  // Neighbours of one.
};

// Finds a maximum matching of wishes to free vertices, and returns for each kind of twins how many
// are matched. Requires parts of one vertex. A kind's pairs are walked, never written out.
std::vector<uint32_t> GrantWishes(const Graph& graph, const Kernel& kernel, Wishes wishes,
                                  Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_WISHES_H_
