#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/classes/lift.h"
#include "server/engine/columns/each_edge.h"
#include "server/engine/columns/totals.h"
#include "server/engine/engine.h"
#include "server/engine/instance/stored_cursor.h"
#include "server/engine/plan/choose.h"
#include "server/engine/plan/idle_rules.h"
#include "server/engine/plan/plan_id.h"
#include "server/engine/ranking/ties.h"
#include "server/engine/rules/ruled.h"

namespace pathlift {
namespace {

// A question about the whole graph is likely to come again, and is then not weighed again.
absl::StatusOr<std::shared_ptr<const Decision>> ChooseOnce(Catalog& catalog, const Query& query,
                                                           const PlanOptions& options,
                                                           Interrupt& interrupt) {
  const bool keeps =
      !query.NamesVertices() && !catalog.IsRuled() && query.strategy == Strategy::kAuto;
  const std::string key =
      absl::StrCat("choice/", static_cast<int>(options.task), query.cycles, query.precompute,
                   query.shard.count > 1, "/", query.lengths.ToString());
  return (keeps ? options.memo : Memo()).Get<Decision>(key, [&] {
    return catalog.IsRuled() ? ChooseForRules(catalog, query, interrupt)
                             : Choose(catalog, query, options.task, interrupt);
  });
}

}  // namespace

absl::StatusOr<Plan> Plan::Make(std::shared_ptr<const LabeledGraph> graph, const Query& query,
                                const PlanOptions& options, Interrupt& interrupt) {
  PATHLIFT_TRY(CheckQuery(graph->graph, query));
  if ((query.rules != Rules() || query.NamesStops()) && query.bound == nullptr) {
    Query said = query;
    Rules& rules = said.rules;
    if (!options.plan_id.empty() && rules.parallel == Parallel::kDefault && !rules.HasEdges())
      rules.parallel = ParallelOfBegunJob(rules);
    PATHLIFT_LET(auto bound, BoundRules::Of(graph, said, options.task, options.memo, interrupt));
    PlanOptions of_subgraph = options;
    of_subgraph.memo = bound->MemoOfGraph(options.memo);
    Query asked = WithBoundRules(query, std::move(bound), interrupt);
    // A job that was begun by the search under rules goes on by it.
    asked.rules_are_idle =
        !MethodOf(options.plan_id).starts_with(kRules) && RulesAreIdle(asked, options.task);
    return Make(std::move(graph), asked, of_subgraph, interrupt);
  }
  Catalog catalog(std::move(graph), query, options, interrupt);
  Plan plan;
  Order order;
  if (options.plan_id.empty()) {
    PATHLIFT_LET(auto decision, ChooseOnce(catalog, query, options, interrupt));
    PATHLIFT_LET(auto method, catalog.Named(decision->method));
    order = NewOrder(std::move(method), query, options.graph_id, interrupt);
    plan.reason_ = decision->reason;
  } else {
    PATHLIFT_LET(auto recalled, RecallOrder(catalog, query, options, interrupt));
    order = std::move(recalled);
    plan.reason_ = "the job was begun with it";
  }
  if (interrupt.stopped()) return Interrupt::Error();
  plan.query_ = query;
  plan.method_ = std::move(order.method);
  plan.split_depth_ = order.split_depth;
  plan.id_ = std::move(order.id);
  return plan;
}

Plan Plan::Of(Query query, MethodPointer method, std::string id, std::string reason) {
  Plan plan;
  plan.query_ = std::move(query);
  plan.method_ = std::move(method);
  plan.id_ = std::move(id);
  plan.reason_ = std::move(reason);
  return plan;
}

Plan Plan::WithAllCounters() && {
  query_.strategy = Strategy::kAuto;
  return std::move(*this);
}

std::string Plan::EdgeName(EdgeRow row) const { return query_.bound->EdgeName(row); }

const Kernel* Plan::kernel() const { return method_->kernel(); }

Vertices Plan::region() const { return method_->instance().to_stored; }

std::string Plan::kernel_name() const { return kernel() != nullptr ? method_->name() : "none"; }

std::unique_ptr<Cursor> Plan::OpenWithoutTotals() const {
  if (HasTies()) return Open();
  std::unique_ptr<Cursor> cursor =
      OpenInStored(method_, {query_.shard.index, query_.shard.count, split_depth_});
  if (query_.rules_are_idle && query_.rules.HasEdges())
    cursor = WithEachEdge(query_.bound, std::move(cursor));
  return cursor;
}

std::unique_ptr<Cursor> Plan::Open() const {
  if (HasTies()) {
    Plan ranking = *this;
    ranking.query_.limit.reset();
    return WithTies([ranking] { return ranking.Open(); }, *query_.limit,
                    query_.rules.RanksByLength());
  }
  return query_.rules.ShowsTotals() ? WithTotals(query_.bound, OpenWithoutTotals())
                                    : OpenWithoutTotals();
}

absl::StatusOr<std::unique_ptr<Cursor>> Plan::Resume(const std::string& id, Vertices last,
                                                     EdgeRows edges) const {
  if (id != id_) return ForeignPlan(id);
  std::unique_ptr<Cursor> cursor = Open();
  const absl::Status status = last.empty() ? absl::OkStatus() : cursor->SeekAfterEdges(last, edges);
  if (!status.ok()) return absl::FailedPreconditionError(status.message());
  return cursor;
}

absl::StatusOr<std::unique_ptr<Cursor>> Plan::Lift(Vertices solution) const {
  if (kernel() == nullptr) return absl::InvalidArgumentError("lifting needs a kernel");
  if (query_.shard.count > 1) return absl::InvalidArgumentError("a lift has no shards");
  PATHLIFT_LET(auto cursor, LiftSolution(method_->instance(), *kernel(), solution));
  return InStored(method_, std::move(cursor));
}

}  // namespace pathlift
