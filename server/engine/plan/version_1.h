#ifndef PATHLIFT_SERVER_ENGINE_PLAN_VERSION_1_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_VERSION_1_H_

// Plan ids of version 1, which half-written listings may still hold.
//
// Their orders are those of today's kernels and of the search from starts. But their shards hash
// the stored graph's vertex numbers, so the instance is cut in place, and their hash covers every
// vertex.

#include <string>

#include "absl/status/statusor.h"
#include "server/engine/plan/plan_id.h"

namespace pathlift {

// `name` is the middle part of `options.plan_id`: a kernel's name, or "none".
absl::StatusOr<Order> RecallVersion1(Catalog& catalog, const Query& query,
                                     const PlanOptions& options, const std::string& name,
                                     Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_VERSION_1_H_
