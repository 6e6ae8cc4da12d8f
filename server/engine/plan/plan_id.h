#ifndef PATHLIFT_SERVER_ENGINE_PLAN_PLAN_ID_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_PLAN_ID_H_

// A plan's id is VERSION/METHOD/HASH, and for a shard VERSION/METHOD/HASH/INDEX. The hash covers
// the graph, the query, the method and how it is split, so all shards of a job have the same.

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "server/engine/plan/catalog.h"

namespace pathlift {

// An id does not spell out the depth of its split, which is found by trying each.
inline constexpr uint32_t kDeepestSplit = 1000;

// A method, and the depth at which its shards part.
struct Order {
  MethodPointer method;
  uint32_t split_depth = 0;
  std::string id;
};

// The order of a new stream by this method.
Order NewOrder(MethodPointer method, const Query& query, const std::string& graph_id,
               Interrupt& interrupt);

// The order that `options.plan_id` names, for the query's shard. Ids of every version are
// understood. FAILED_PRECONDITION if it is not an id of this query.
absl::StatusOr<Order> RecallOrder(Catalog& catalog, const Query& query, const PlanOptions& options,
                                  Interrupt& interrupt);

// What parallel edges weigh in a begun job that does not say. Such a job may be one that would now
// have to say it; it goes on whether that is added or not.
Parallel ParallelOfBegunJob(const Rules& rules);

// The METHOD of an id, or else nothing.
std::string MethodOf(const std::string& id);

// For an id that is not this query's.
absl::Status ForeignPlan(const std::string& id);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_PLAN_ID_H_
