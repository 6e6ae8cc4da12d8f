#include "server/service/rpc/job.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/label_finder.h"
#include "server/service/rpc/unknown_label.h"

namespace pathlift {
namespace {

absl::Status SetMethod(std::string_view name, Query& query) {
  if (name.empty() || name == "auto") return absl::OkStatus();
  query.strategy = name == "none" ? Strategy::kDirect : Strategy::kKernel;
  if (query.strategy == Strategy::kDirect) return absl::OkStatus();
  if (const std::optional<KernelType> type = KernelTypeNamed(name)) {
    query.kernel = *type;
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "the kernel '", std::string(name), "' is none of auto, none, vertex-cover, dissociation, ",
      "clique and components:R with R from 1 to ", kMaxComponentSize));
}

absl::Status SetVertices(const NamedQuery& named, const Labels& labels, const Memo& memo,
                         Query& query, Interrupt& interrupt) {
  std::vector<std::pair<const NamedQuery::Names*, std::vector<Vertex>*>> lists = {
      {&named.sources, &query.sources},
      {&named.targets, &query.targets},
      {&named.through, &query.through},
      {&named.avoid, &query.avoid}};
  if (named.modulator) lists.emplace_back(&*named.modulator, &query.modulator.emplace());
  NamedQuery::Names all;
  for (const auto& [names, vertices] : lists) all.insert(all.end(), names->begin(), names->end());
  if (all.empty()) return absl::OkStatus();

  PATHLIFT_LET(auto found, FindVertices(labels, all, memo, interrupt));
  auto next = found.begin();
  for (const auto& [names, vertices] : lists) {
    for (const std::string_view name : *names) {
      const Vertex v = *next++;
      if (v == kNoVertex && !named.allow_unknown) return UnknownLabel(name, labels, interrupt);
      if (v != kNoVertex) vertices->push_back(v);
    }
  }
  // A query that needs an unknown vertex has no solution. It gets vertex 0 instead, and avoids it.
  const auto stand_in = [&](std::vector<Vertex>& vertices) {
    if (labels.size() == 0) return;
    vertices = {0};
    query.avoid.push_back(0);
  };
  if (query.sources.empty() && !named.sources.empty()) stand_in(query.sources);
  if (query.targets.empty() && !named.targets.empty()) stand_in(query.targets);
  if (query.through.size() < named.through.size()) stand_in(query.through);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Job> Job::Make(std::shared_ptr<const LabeledGraph> graph, const NamedQuery& named,
                              PlanOptions options, Interrupt& interrupt) {
  if (!named.lengths) return absl::InvalidArgumentError("query.lengths is missing");
  Query query;
  query.lengths = *named.lengths;
  query.cycles = named.cycles;
  query.counter = named.counter;
  query.precompute = named.precompute;
  query.shard = named.shard;
  query.undirected = named.undirected;
  query.allow_unknown = named.allow_unknown;
  if (named.rules) {
    PATHLIFT_TRY(named.rules->status());
    query.rules = **named.rules;
  }
  options.plan_id = named.plan_id;
  absl::Status status = SetMethod(named.kernel, query);
  if (status.ok()) status = SetVertices(named, graph->labels, options.memo, query, interrupt);
  if (!status.ok()) return status;
  absl::StatusOr<Plan> plan = Plan::Make(graph, query, options, interrupt);
  if (!plan.ok()) return plan.status();
  return Job{.graph = std::move(graph), .query = std::move(query), .plan = *std::move(plan)};
}

}  // namespace pathlift
