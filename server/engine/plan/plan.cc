#include "server/engine/plan/plan.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/random.h"
#include "server/engine/plan/estimate.h"
#include "server/engine/plan/method.h"
#include "server/engine/plan/plan_version.h"
#include "server/engine/plan/trees.h"
#include "server/engine/tree/tree_cursor.h"

namespace pathlift {
namespace {

uint64_t Fingerprint(const Problem& problem, const std::string& graph_id) {
  uint64_t hash = 0;
  for (const char c : graph_id) hash = Mix(hash, static_cast<unsigned char>(c));
  for (const uint64_t value : std::initializer_list<uint64_t>{
           problem.graph().edge_count(), problem.directed, problem.cycles, problem.mirrored,
           problem.lengths.min, problem.lengths.max, problem.shard.index, problem.shard.count,
           problem.shard.depth}) {
    hash = Mix(hash, value);
  }
  for (Vertex v = 0; v < problem.marks.size(); ++v) {
    const Role role = problem.kernel != nullptr ? problem.kernel->roles[v] : Role::kCore;
    hash = Mix(hash, problem.marks[v] << 3 | static_cast<int>(role) << 1 | problem.present[v]);
  }
  return hash;
}

}  // namespace

absl::StatusOr<Plan> Plan::Make(std::shared_ptr<const LabeledGraph> graph, const Query& query,
                                const PlanOptions& options, Interrupt& interrupt) {
  absl::StatusOr<Problem> made = Problem::Make(std::move(graph), query, interrupt);
  if (!made.ok()) return made.status();
  const auto problem = std::make_shared<Problem>(*std::move(made));
  absl::StatusOr<std::string> reason = ChooseMethod(*problem, query, options, interrupt);
  if (!reason.ok()) return reason.status();
  if (interrupt.stopped()) return Interrupt::Error();
  problem->shard = {query.shard.index, query.shard.count,
                    ShardDepth(*problem, query.shard.count, interrupt)};
  if (query.precompute && !problem->empty) {
    absl::StatusOr<LiveSignatures> live =
        LiveSignatures::Find(*problem, options.precompute_bytes, interrupt);
    if (!live.ok()) return live.status();
    problem->signatures = std::make_shared<LiveSignatures>(*std::move(live));
  }
  if (interrupt.stopped()) return Interrupt::Error();

  Plan plan;
  plan.problem_ = problem;
  plan.reason_ = *std::move(reason);
  plan.id_ = absl::StrCat(kPlanVersion, "/", plan.method(), "/",
                          absl::Hex(Fingerprint(*problem, options.graph_id), absl::kZeroPad16));
  return plan;
}

std::string Plan::method() const { return kernel() != nullptr ? kernel()->type.Name() : "none"; }

const Kernel* Plan::kernel() const { return problem_->kernel.get(); }

std::unique_ptr<Cursor> Plan::Open() const {
  return WithTree(*problem_, [&]<typename Tree>(Tree tree) -> std::unique_ptr<Cursor> {
    return std::make_unique<TreeCursor<Tree>>(problem_, std::move(tree), problem_->shard);
  });
}

absl::StatusOr<std::unique_ptr<Cursor>> Plan::Resume(const std::string& id, Vertices last) const {
  if (id != id_) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the stream was begun by another query, or by a version that lists in another order: ",
        "this query has the plan ", id_, ", not ", id));
  }
  std::unique_ptr<Cursor> cursor = Open();
  const absl::Status status = last.empty() ? absl::OkStatus() : cursor->SeekAfter(last);
  if (!status.ok()) return absl::FailedPreconditionError(status.message());
  return cursor;
}

}  // namespace pathlift
