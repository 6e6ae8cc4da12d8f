#ifndef PATHLIFT_SERVER_ENGINE_TREE_EDGE_CREDITS_H_
#define PATHLIFT_SERVER_ENGINE_TREE_EDGE_CREDITS_H_

// Credits each edge with its share of a run or of pairs (tree.h). An edge of the stem is on all
// their solutions, and an edge at a hole on those with its vertex there.
//
//   s - a - _ - t     with c or d in the hole     s a: 2     a c, c t, a d, d t: 1 each

#include <cstdint>

#include "server/engine/tree/pair_lists.h"
#include "server/engine/tree/tally.h"

namespace pathlift {

// Both return their steps. `solutions` is how many the run or the pairs hold.
uint64_t CreditEdgesOfRun(Vertices stem, uint32_t hole, Vertices leaves, const Flag* used,
                          uint64_t solutions, bool cycles, Tally& tally);
// `lists` has the pairs loaded.
uint64_t CreditEdgesOfPairs(const Pairs& pairs, const PairLists& lists, uint64_t solutions,
                            bool cycles, Tally& tally);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_EDGE_CREDITS_H_
