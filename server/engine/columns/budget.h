#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_BUDGET_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_BUDGET_H_

// What --max-weight says about a query before any search, if weights add up and none is negative:
// how many vertices a solution can have, and which. Those are the ball that Dijkstra's search
// reaches from a named vertex, so a budget costs what its ball costs, however large the graph.
//
//   s -2- a -3- b -4- c      from s with a budget of 6:  s a b, and at most 4 vertices

#include "server/base/interrupt.h"
#include "server/engine/query.h"

namespace pathlift {

// Lowers the query's upper bound on k, and sets its region unless that would be much of the graph.
// Requires a query with bound rules. After an interrupt it has set no region.
void ApplyBudget(Query& query, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_BUDGET_H_
