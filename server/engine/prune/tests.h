#ifndef PATHLIFT_SERVER_ENGINE_PRUNE_TESTS_H_
#define PATHLIFT_SERVER_ENGINE_PRUNE_TESTS_H_

// Tests that can prove that a residue (rest.h) has no path of the wanted kind. True is a proof, and
// false says nothing, unless the test is called exact. All require a residue that is not empty.
// After an interrupt the result means nothing.

#include <cstddef>
#include <cstdint>

#include "server/base/interrupt.h"
#include "server/engine/prune/rest.h"

namespace pathlift {

// By the chain of blocks to each last vertex (survey.h): its sizes, its parity, and the owed
// vertices in it. Exact for one owed vertex in an undirected graph, if no length binds. O(m).
bool BlocksRefute(const Residue& residue, Interrupt& interrupt);

// The shortest tour of the owed vertices is too long. It takes the first kMostTourStops of them, in
// O(t m + t^2 2^t).
bool TourRefutes(const Residue& residue, Interrupt& interrupt);
inline constexpr size_t kMostTourStops = 8;

// The legs to, between and from t owed vertices are t + 1 disjoint paths, and the graph has no flow
// of that size. O(t m).
//
//   tip -> a -> w -> a' -> last      if every way into w and every way out of it passes one
//                                    vertex, there is a walk through w but no path
bool FlowRefutes(const Residue& residue, Interrupt& interrupt);

// A path matches each of its vertices to the next, and its last to the end. The graph has no
// matching of vertices to successors that is large enough. It bites when nearly all vertices are
// needed. If all are, the arcs that such matchings can use must also hang together. O(n m).
bool MatchingRefutes(const Residue& residue, Interrupt& interrupt);

// No walk to a last vertex has a wanted length. Exact without cycles and owed vertices. O(k m).
bool WalksRefute(const Residue& residue, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PRUNE_TESTS_H_
