#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_MARKING_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_MARKING_H_

// The three families' rules for what a kernel keeps. Each gets a kernel with its modulator and
// parts, in which every free vertex is still dropped, and changes roles only. X is the modulator.
//
// Cover. For each pair in X, reserve up to three common neighbours. Call each such place a *wish*.
// The kernel keeps the vertices of a maximum matching of wishes, and two pendant vertices for each
// vertex of X. A signature can be realised if its blanks can get distinct vertices.
//
// Components. A run of blanks is a *route* in one component. Its *key* is its size and the vertices
// of X at its ends. Components with a key that at most |X| of them offer join the core, until none
// is left. The kernel keeps |X| + 1 components for each other key. A solution has no more routes
// than that, so listing a class meets no dead end.
//
// Clique. Each pair and each vertex of X has two wishes, and at least 3|X| + 3 clique vertices are
// kept. In a signature, runs of two or more blanks count as one. This kernel also reduces k, down
// to 3|X| + 3 at the least. Lifting puts the missing vertices, the *filler*, into a solution's
// first edge inside the clique.
//
// With arcs, which the paper lacks, X ignores direction. Each ordered pair of X has one wish, and
// so has each vertex of X as a first or a last. A key also says which way its route leads.
//
// Where this departs from the paper, and why:
//
// - It keeps two pendant vertices, not one: both ends of a path may hang on one vertex.
// - For a path's end it keeps components by the route's size, not arbitrary ones. Otherwise the one
//   long component may be dropped.
// - Cycles that avoid X get a key of their own. The paper marks nothing for them.
// - It never reduces k below 3|X| + 3. The paper may reach zero, yet K10 has paths of 3 vertices.
// - It keeps one free vertex of any kind, since an isolated vertex is a path with k = 1.
// - A path and its reverse are one solution, as users expect.
// - It tests a matching where the paper puts rare vertices into the cover's signatures. So classes
//   are fewer and larger.
// - The clique kernel is quadratic, not cubic, since a matching of wishes is enough.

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
