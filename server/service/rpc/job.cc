#include "server/service/rpc/job.h"

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/label_finder.h"
#include "server/service/rpc/query_groups.h"
#include "server/service/rpc/query_rules.h"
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

absl::Status SetVertices(const v1::Query& asked, const Labels& labels, const Memo& memo,
                         Query& query, Interrupt& interrupt) {
  using Names = google::protobuf::RepeatedPtrField<std::string>;
  if (asked.through_edges_size() % 2 != 0)
    return absl::InvalidArgumentError("the last of the through edges has one end");
  std::vector<Vertex> edge_ends;
  std::vector<std::pair<const Names*, std::vector<Vertex>*>> lists = {
      {&asked.sources(), &query.sources},   {&asked.targets(), &query.targets},
      {&asked.through(), &query.through},   {&asked.via(), &query.via},
      {&asked.through_edges(), &edge_ends}, {&asked.avoid(), &query.avoid}};
  if (asked.has_modulator())
    lists.emplace_back(&asked.modulator().labels(), &query.modulator.emplace());
  std::vector<std::string_view> all;
  for (const auto& [names, vertices] : lists) all.insert(all.end(), names->begin(), names->end());
  if (all.empty()) return absl::OkStatus();

  PATHLIFT_LET(auto found, FindVertices(labels, all, memo, interrupt));
  auto next = found.begin();
  for (const auto& [names, vertices] : lists) {
    for (const std::string_view name : *names) {
      const Vertex v = *next++;
      if (v == kNoVertex && !query.allow_unknown) return UnknownLabel(name, labels, interrupt);
      if (v != kNoVertex) vertices->push_back(v);
    }
  }
  // A query that needs an unknown vertex has no solution. It gets vertex 0 instead, and avoids it.
  const auto stand_in = [&](std::vector<Vertex>& vertices) {
    if (labels.size() == 0) return;
    vertices = {0};
    query.avoid.push_back(0);
  };
  if (query.sources.empty() && !asked.sources().empty()) stand_in(query.sources);
  if (query.targets.empty() && !asked.targets().empty()) stand_in(query.targets);
  const bool lacks_end = std::ssize(edge_ends) < asked.through_edges_size();
  if (std::ssize(query.through) < asked.through_size() ||
      std::ssize(query.via) < asked.via_size() || lacks_end)
    stand_in(query.through);
  for (size_t i = 0; i < edge_ends.size() && !lacks_end; i += 2)
    query.through_edges.push_back({edge_ends[i], edge_ends[i + 1]});
  return absl::OkStatus();
}

// What the plan ids of all shards of a job share: "2/clique/9f2c" of "2/clique/9f2c/7". In version
// 1 each shard has its own hash.
std::string_view JobOf(std::string_view plan_id) {
  const size_t method_end = plan_id.find('/', plan_id.find('/') + 1);
  return plan_id.substr(0,
                        plan_id.starts_with("1/") ? method_end : plan_id.find('/', method_end + 1));
}

absl::Status SetPlanId(const std::string& pin, std::string& plan_id) {
  if (plan_id.empty()) plan_id = pin;
  if (pin.empty() || JobOf(pin) == JobOf(plan_id)) return absl::OkStatus();
  return absl::FailedPreconditionError("the job is pinned to the plan " + pin +
                                       ", but this shard would have " + plan_id);
}

}  // namespace

absl::StatusOr<Job> Job::Make(std::shared_ptr<const LabeledGraph> graph, const v1::Query& asked,
                              std::optional<uint64_t> limit, PlanOptions options, unsigned threads,
                              Interrupt& interrupt) {
  if (!asked.has_lengths()) return absl::InvalidArgumentError("query.lengths is missing");
  const v1::LengthRange& range = asked.lengths();
  Query query;
  query.lengths = {range.min(), range.has_max() ? range.max() : Lengths::kUnbounded};
  query.cycles = asked.cycles();
  query.counter = asked.counter();
  query.precompute = asked.precompute();
  if (asked.has_shard()) query.shard = {asked.shard().index(), asked.shard().count()};
  query.undirected = asked.undirected();
  query.allow_unknown = asked.rules().allow_unknown();
  PATHLIFT_LET(query.rules, rpc::RulesOf(asked.rules()));
  if (query.rules.ReadsLimit() && !asked.has_grouping()) query.limit = limit;
  PATHLIFT_TRY(SetPlanId(asked.shard().pin(), options.plan_id));
  PATHLIFT_TRY(SetMethod(asked.kernel(), query));
  PATHLIFT_TRY(SetVertices(asked, graph->labels, options.memo, query, interrupt));
  if (asked.has_grouping()) {
    PATHLIFT_LET(auto grouping, rpc::GroupingOf(asked.grouping(), graph->labels,
                                                query.allow_unknown, options.memo, interrupt));
    PATHLIFT_LET(auto planned,
                 PlanGroups(graph, query, std::move(grouping), options, threads, interrupt));
    return Job{std::move(graph), std::move(query), std::move(planned.plan),
               std::move(planned.tabulate)};
  }
  absl::StatusOr<Plan> plan = Plan::Make(graph, query, options, interrupt);
  if (!plan.ok()) return plan.status();
  return Job{.graph = std::move(graph), .query = std::move(query), .plan = *std::move(plan)};
}

}  // namespace pathlift
