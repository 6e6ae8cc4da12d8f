#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_REMAINDERS_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_REMAINDERS_H_

// The pieces from which modulator.cc makes a modulator. Each works on the vertices in `rest` and
// gives a remainder: what is left without the modulator.

#include <cstdint>
#include <vector>

#include "server/engine/kernel/modulator.h"

namespace pathlift {

// Disjoint obstructions. Every modulator has a vertex of each.
struct Packing {
  VertexSet remainder;
  uint32_t count = 0;
  std::vector<Vertex> last;  // The obstruction found last.
};

// Both packings are maximal, unless they stop because `count` has passed `limit`.
Packing PackConnectedSets(const Graph& graph, const VertexSet& rest, uint32_t size, uint32_t limit,
                          Interrupt& interrupt);
Packing PackMissingEdges(const Graph& graph, const VertexSet& rest, uint32_t limit,
                         Interrupt& interrupt);

// Removes the neighbour of a leaf where there is one, else a vertex of the highest degree.
VertexSet PeelToIndependent(const Graph& graph, const VertexSet& rest, Interrupt& interrupt);
// Removes vertices of the lowest degree.
VertexSet PeelToClique(const Graph& graph, const VertexSet& rest, Interrupt& interrupt);

// Add vertices to a valid remainder until no more fit, the likeliest first.
void GrowComponents(const Graph& graph, const VertexSet& rest, uint32_t largest,
                    VertexSet& remainder, Interrupt& interrupt);
void GrowClique(const Graph& graph, const VertexSet& rest, VertexSet& remainder,
                Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_REMAINDERS_H_
