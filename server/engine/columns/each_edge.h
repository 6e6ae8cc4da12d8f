#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_EACH_EDGE_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_EACH_EDGE_H_

// Tells parallel edges apart in a listing whose search does not. Each of its solutions in turn is
// spelled with every choice among the rows that pass the tests. The choices come as a counter's
// numbers do, with the last edge changing fastest:
//
//   a =1,4= b -2- c =3,5= d       a 1 b 2 c 3 d,  a 1 b 2 c 5 d,  a 4 b 2 c 3 d,  a 4 b 2 c 5 d
//
// A block stays a block as long as only its inner tuples have parallel edges.

#include <memory>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/cursor.h"

namespace pathlift {

// `plain` gives paths, or cycles whose arcs are different edges, without edges or totals. Both
// cursors have the stored graph's numbers.
std::unique_ptr<Cursor> WithEachEdge(std::shared_ptr<const BoundRules> bound,
                                     std::unique_ptr<Cursor> plain);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_EACH_EDGE_H_
