#ifndef PATHLIFT_SERVER_SERVICE_RPC_JOB_H_
#define PATHLIFT_SERVER_SERVICE_RPC_JOB_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "pathlift/v1/pathlift.pb.h"
#include "server/base/interrupt.h"
#include "server/engine/groups/groups.h"
#include "server/graph/labels.h"

namespace pathlift {

// A query that has been understood and planned.
struct Job {
  // INVALID_ARGUMENT names an unknown kernel or label, or what Plan::Make finds wrong.
  // The plan is that of `options.plan_id` if it is set, or else that of the shard's pin.
  // A listing of groups takes up to `threads` threads. `limit` is that of the request.
  static absl::StatusOr<Job> Make(std::shared_ptr<const LabeledGraph> graph, const v1::Query& asked,
                                  std::optional<uint64_t> limit, PlanOptions options,
                                  unsigned threads, Interrupt& interrupt);

  std::shared_ptr<const LabeledGraph> graph;
  Query query;
  Plan plan;
  decltype(GroupedPlan::tabulate) tabulate = nullptr;  // For a count by groups.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_JOB_H_
