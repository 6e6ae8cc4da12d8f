#ifndef PATHLIFT_SERVER_DRAWING_TWINS_H_
#define PATHLIFT_SERVER_DRAWING_TWINS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "server/base/interrupt.h"
#include "server/engine/kernel/parts.h"
#include "server/graph/graph.h"

namespace pathlift {

// Both of these group only vertices of one colour, and never one whose colour is kNoColour. They
// return the groups of at least `fewest` vertices, each sorted, or just some if interrupted.
inline constexpr uint8_t kNoColour = 0xFF;
using Groups = std::vector<std::vector<Vertex>>;

// Vertices with the same neighbours and predecessors: with no edges among them, or if `adjacent`
// with all.
Groups FindTwins(const Graph& graph, std::span<const uint8_t> colours, bool adjacent, size_t fewest,
                 Interrupt& interrupt);

// Vertices at the same place in parts of one kind, which have several vertices and equal colours.
Groups FindCopies(const Parts& parts, std::span<const uint8_t> colours, size_t fewest,
                  Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_DRAWING_TWINS_H_
