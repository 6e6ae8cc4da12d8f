#ifndef PATHLIFT_SERVER_ENGINE_RULES_BEST_ROWS_H_
#define PATHLIFT_SERVER_ENGINE_RULES_BEST_ROWS_H_

// Where a pattern and a weight read the same one of several parallel edges, the best choice at one
// step may depend on the others.
//
//   a -road 9- b -road 9- c      under  (road road | rail ferry),  the total is 18:
//     -rail 1-   -ferry 20-      the light rail edge would need the ferry

#include <vector>

#include "server/engine/columns/bound_rules.h"

namespace pathlift {

// The row for each edge of `walk` that makes the lightest match of the pattern, or under --parallel
// max the heaviest. The walk has the source's numbers, and a cycle's first vertex again at its end.
// Requires a match. A cycle of two has two different rows, or else none.
std::vector<EdgeRow> BestRows(const BoundRules& bound, Vertices walk);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_BEST_ROWS_H_
