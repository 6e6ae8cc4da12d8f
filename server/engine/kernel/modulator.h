#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_MODULATOR_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_MODULATOR_H_

// Finds and checks modulators: vertex sets whose removal leaves something simple.
//
// The smallest one is NP-hard to find. The paper's approximation packs disjoint obstructions (an
// edge, r + 1 connected vertices, a missing edge) and takes them whole. That set and greedy ones
// are each pruned to a minimal set, and the smallest wins. Time is near-linear.

#include <cstdint>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/engine/kernel/kernel_type.h"
#include "server/graph/graph.h"

namespace pathlift {

// Raise this with any change to the modulators that are found. The order of a kernel's stream
// depends on them, and the store keeps them.
inline constexpr int kModulatorVersion = 1;

// Every function takes a graph, whose arcs count as edges, and `rest`, the vertices still to be
// dealt with. The others are in the modulator already, or absent. After an interrupt the result
// means nothing.

// The vertices of `rest` that remain once a small modulator is taken out.
VertexSet FindRemainder(const Graph& given, const VertexSet& rest, KernelType type,
                        Interrupt& interrupt);

// Whether every modulator is certain to have more than `limit` vertices. Quick when it is.
bool ModulatorExceeds(const Graph& graph, const VertexSet& rest, KernelType type, uint32_t limit,
                      Interrupt& interrupt);

// INVALID_ARGUMENT, with a witness, unless `rest` is as simple as `type` demands.
absl::Status CheckRemainder(const Graph& graph, absl::FunctionRef<std::string_view(Vertex)> label,
                            const VertexSet& rest, KernelType type, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_MODULATOR_H_
