#include "client/cli/no_solution.h"

#include <chrono>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"

namespace pathlift::cli {
namespace {

constexpr std::chrono::milliseconds kTryTime(300);

// The vertices in some solution: 0 if there is none, and nothing if time ran out.
std::optional<size_t> SomeLength(const Context& context, const std::string& graph_id,
                                 const client::Query& query) {
  const auto stream =
      context.client.StreamPaths(graph_id, query, {.limit = 1, .timeout = kTryTime});
  if (const auto* path = stream->Next()) return path->vertices.size();
  return stream->Finish().ok() ? std::optional<size_t>(0) : std::nullopt;
}

std::string LikelyReason(const Context& context, const client::GraphInfo& graph) {
  client::Query query = context.options.query;
  const auto solvable = [&] { return SomeLength(context, graph.id, query).value_or(0) != 0; };
  if (query.lengths.min > graph.vertex_count) {
    return absl::StrCat("the graph has only ", graph.vertex_count, " vertices");
  }
  if (query.shard.count > 1) return "other shards may have some";
  query.kernel = "auto";
  query.modulator.reset();
  query.precompute = false;
  if (!query.rules.time.empty() && !std::exchange(query.rules.same_time, true) && solvable())
    return "each has equal times in a row, which --same-time allows";
  if (!std::exchange(query.rules.total, {}).empty() && solvable())
    return "none keeps within the bounds of --total";
  query.rules = {.allow_unknown = query.rules.allow_unknown};
  if (solvable()) return "the weights and rules exclude them all";

  query.lengths = {.min = query.cycles ? 1U : 2U};
  const std::optional<size_t> length = SomeLength(context, graph.id, query);
  if (!length) return "";
  if (*length != 0) {
    return absl::StrCat("-k counts vertices, and there is one of ", *length, "; try without -k");
  }
  if (!std::exchange(query.avoid, {}).empty() && solvable()) return "--avoid excludes them all";
  if (!std::exchange(query.through, {}).empty() && solvable()) {
    return "none has every vertex of --through";
  }
  if (!std::exchange(query.through_edges, {}).empty() && solvable()) {
    return "none has every edge of --through-edge";
  }
  if (!query.via.empty()) {
    query.through = std::exchange(query.via, {});
    if (solvable()) return "none has the stops of --via in that order";
    query.through.clear();
    if (solvable()) return "none has every stop of --via";
  }
  if (query.cycles) return solvable() ? "" : "the graph has none";
  if (graph.edge_count == 0) return "the graph has no edges";
  if (SomeLength(context, graph.id, query) != size_t{0}) return "";
  std::swap(query.sources, query.targets);
  if (graph.directed && solvable()) return "the arcs lead only the other way";
  return "nothing joins these ends";
}

}  // namespace

std::string ExplainNoSolution(const Context& context, const client::GraphInfo& graph) {
  const std::string reason = LikelyReason(context, graph);
  return absl::StrCat(context.options.query.cycles ? "no cycles" : "no paths",
                      reason.empty() ? "" : ": ", reason);
}

}  // namespace pathlift::cli
