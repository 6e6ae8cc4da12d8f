#ifndef PATHLIFT_SERVER_ENGINE_PRUNE_WITNESS_H_
#define PATHLIFT_SERVER_ENGINE_PRUNE_WITNESS_H_

// Decides whether a simple path of an exact length exists, in f(k) * m steps. After Monien, "How to
// find long paths efficiently" (1985).
//
// The question "is there a path of j edges from v that avoids the set A?" has too many sets A to
// tabulate. But one path, a *witness*, answers it for every A that it misses. So the table keeps a
// witness for (v, j, B), with B empty at first. If that runs into A, one vertex of the clash joins
// B, and the table is asked again. "No witness for B" answers no for all sets that contain B.
//
//   (v, 2, {})    v a b          A = {b, c}: clashes at b
//   (v, 2, {b})   v a c          clashes at c
//   (v, 2, {b,c}) none           so the answer is no
//
// A witness has j vertices to clash with, and B never outgrows k - j, whatever the graph.

#include <cstddef>
#include <cstdint>

#include "server/base/interrupt.h"
#include "server/engine/prune/rest.h"

namespace pathlift {

// Longer paths are not looked for.
inline constexpr uint32_t kMostWitnessEdges = 1000;
// Nor is each of more lengths than this.
inline constexpr uint32_t kMostWitnessLengths = 200;
// A table that has grown to this size gives up.
inline constexpr size_t kWitnessBytes = 96 << 20;

// A test as in tests.h, which ignores the owed vertices. Exact otherwise, while the lengths and the
// table are within their limits.
bool WitnessesRefute(const Residue& residue, Interrupt& interrupt,
                     size_t most_bytes = kWitnessBytes);

// The same for two disjoint paths that may end anywhere: one of `first` edges from the first of the
// residue's two tips, and one of `second` edges from the other.
bool WitnessesRefuteArms(const Residue& residue, uint32_t first, uint32_t second,
                         Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PRUNE_WITNESS_H_
