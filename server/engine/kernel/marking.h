#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_MARKING_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_MARKING_H_

// The three families' rules for what a kernel keeps. Each gets a kernel with its modulator and
// parts, in which every free vertex is still dropped, and changes roles only.

#include <cstdint>

#include "server/base/interrupt.h"
#include "server/engine/kernel/kernel.h"
#include "server/graph/graph.h"

namespace pathlift {

// Keeps at most 3|X|(|X|+1)/2 + 1 vertices in all, or with arcs |X| + (|X|+1)^2.
void MarkCoverKernel(const Graph& graph, Kernel& kernel, Interrupt& interrupt);
// Keeps at most l + max(l^2 + l, 3l + 3), where l = |X|.
void MarkCliqueKernel(const Graph& graph, Kernel& kernel, Interrupt& interrupt);
// Keeps O(r^2 |X|^3), and moves rare components into the core.
void MarkComponentKernel(const Graph& graph, Kernel& kernel, Interrupt& interrupt);

// Gives the first `copies` parts of a kind this role.
inline void MarkParts(Kernel& kernel, uint32_t kind, uint32_t copies, Role role) {
  for (uint32_t copy = 0; copy < copies; ++copy) {
    for (const Vertex v : kernel.parts.Members(kind, copy)) kernel.roles[v] = role;
  }
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_MARKING_H_
