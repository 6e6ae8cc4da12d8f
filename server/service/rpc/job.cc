#include "server/service/rpc/job.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "server/graph/label_index.h"
#include "server/service/rpc/unknown_label.h"

namespace pathlift {
namespace {

absl::Status SetMethod(std::string_view name, Query& query) {
  if (name.empty() || name == "auto") return absl::OkStatus();
  query.method = name == "none" ? Method::kDirect : Method::kKernel;
  if (query.method == Method::kDirect) return absl::OkStatus();
  for (const Family family : {Family::kCover, Family::kClique}) {
    query.kernel = {.family = family};
    if (name == query.kernel.Name()) return absl::OkStatus();
  }
  for (uint32_t size = 1; size <= kMaxComponentSize; ++size) {
    query.kernel = {.family = Family::kComponents, .component_size = size};
    if (name == query.kernel.Name() || name == absl::StrCat("components:", size)) {
      return absl::OkStatus();
    }
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "the kernel '", std::string(name), "' is none of auto, none, vertex-cover, dissociation, ",
      "clique and components:R with R from 1 to ", kMaxComponentSize));
}

// Looks up the labels of all lists in one pass over the graph's.
absl::Status SetVertices(const NamedQuery& named, const Labels& labels, Query& query,
                         Interrupt& interrupt) {
  std::vector<std::pair<const NamedQuery::Names*, std::vector<Vertex>*>> lists = {
      {&named.sources, &query.sources},
      {&named.targets, &query.targets},
      {&named.through, &query.through},
      {&named.avoid, &query.avoid}};
  if (named.modulator) lists.emplace_back(&*named.modulator, &query.modulator.emplace());
  NamedQuery::Names all;
  for (const auto& [names, vertices] : lists) all.insert(all.end(), names->begin(), names->end());
  if (all.empty()) return absl::OkStatus();

  const std::vector<Vertex> found = FindVertices(labels, all);
  auto next = found.begin();
  for (const auto& [names, vertices] : lists) {
    for (const std::string_view name : *names) {
      if (*next == kNoVertex) return UnknownLabel(name, labels, interrupt);
      vertices->push_back(*next++);
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Job> Job::Make(std::shared_ptr<const LabeledGraph> graph, const NamedQuery& named,
                              const PlanOptions& options, Interrupt& interrupt) {
  if (!named.lengths) return absl::InvalidArgumentError("query.lengths is missing");
  Query query;
  query.lengths = *named.lengths;
  query.cycles = named.cycles;
  query.precompute = named.precompute;
  query.shard = named.shard;
  absl::Status status = SetMethod(named.kernel, query);
  if (status.ok()) status = SetVertices(named, graph->labels, query, interrupt);
  if (!status.ok()) return status;
  absl::StatusOr<Plan> plan = Plan::Make(graph, query, options, interrupt);
  if (!plan.ok()) return plan.status();
  return Job{.graph = std::move(graph), .query = std::move(query), .plan = *std::move(plan)};
}

}  // namespace pathlift
