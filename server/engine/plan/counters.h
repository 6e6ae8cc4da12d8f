#ifndef PATHLIFT_SERVER_ENGINE_PLAN_COUNTERS_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_COUNTERS_H_

// The methods that may count or sample a plan's solutions.

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/method.h"

namespace pathlift {

// `search` is the plan's own method. It comes first, unless the query names another counter.
// INVALID_ARGUMENT for a name that no counter has.
absl::StatusOr<std::vector<MethodPointer>> CountersFor(const Query& query,
                                                       const MethodPointer& search,
                                                       size_t table_bytes);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_COUNTERS_H_
