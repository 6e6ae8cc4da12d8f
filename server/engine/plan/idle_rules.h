#ifndef PATHLIFT_SERVER_ENGINE_PLAN_IDLE_RULES_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_IDLE_RULES_H_

// A rule is *idle* if it can be proven to refuse no path: a budget that the heaviest edges could
// not exceed, a pattern that any cells match, or parallel edges that need only be spelled out. A
// query with no others is answered by the plain methods.

#include "server/engine/query.h"

namespace pathlift {

// Requires a query with bound rules.
bool RulesAreIdle(const Query& query, Task task);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_IDLE_RULES_H_
