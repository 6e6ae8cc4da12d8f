#ifndef PATHLIFT_SERVER_SERVICE_RPC_JOB_H_
#define PATHLIFT_SERVER_SERVICE_RPC_JOB_H_

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/engine.h"
#include "server/graph/labels.h"

namespace pathlift {

// A query as a client spells it: the kernel by name, and vertices by label. It views the request.
struct NamedQuery {
  using Names = std::vector<std::string_view>;

  std::optional<Lengths> lengths;
  bool cycles = false;
  std::string_view kernel;
  std::optional<Names> modulator;
  bool precompute = false;
  std::string_view counter;
  Names sources;
  Names targets;
  Names through;
  Names avoid;
  Shard shard;
  bool undirected = false;
  bool allow_unknown = false;
  std::string_view plan_id;  // If set, the plan is the one that this names: PlanOptions::plan_id.
  std::optional<absl::StatusOr<Rules>> rules;  // If the request has any: those, or their fault.
};

// A query that has been understood and planned.
struct Job {
  // INVALID_ARGUMENT names an unknown kernel or label, or what Plan::Make finds wrong.
  static absl::StatusOr<Job> Make(std::shared_ptr<const LabeledGraph> graph,
                                  const NamedQuery& named, PlanOptions options,
                                  Interrupt& interrupt);

  std::shared_ptr<const LabeledGraph> graph;
  Query query;
  Plan plan;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_JOB_H_
