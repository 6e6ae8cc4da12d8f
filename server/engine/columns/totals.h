#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_TOTALS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_TOTALS_H_

// Gives solutions their totals, whichever method has found them. Blocks stay blocks: a sum is
// worked out once for a stem and once for each tuple, with the arcs that touch the tuple.
//
//   a b _ e     c, d       the parts:  ab,   bc + ce,   bd + de

#include <memory>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/cursor.h"

namespace pathlift {

// Requires a batch in the stored graph's numbers. One that has its totals stays as it is,
// unless the query has further ones. Those follow in the text, each after a comma.
void AddTotals(const BoundRules& bound, Batch& batch);

// The same for all that a cursor gives. Its Fill requires an empty batch.
std::unique_ptr<Cursor> WithTotals(std::shared_ptr<const BoundRules> bound,
                                   std::unique_ptr<Cursor> inner);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_TOTALS_H_
