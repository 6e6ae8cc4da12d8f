#include "server/engine/columns/conflicts.h"

#include <algorithm>
#include <string>
#include <vector>

#include "server/graph/order.h"

namespace pathlift {
namespace {

const char* ConflictOfDisjoint(const Query& query) {
  const Rules& rules = query.rules;
  std::vector<Vertex> sources = query.sources;
  std::vector<Vertex> targets = query.targets;
  SortUnique(sources);
  SortUnique(targets);
  if (sources.size() != 1 || targets.size() != 1)
    return "--disjoint needs one --from and one --to; for many ends use --per ends or --pairs";
  if (rules.ties || !rules.max_overlap.empty())
    return "--disjoint chooses its routes together: leave out --ties and --max-overlap";
  if (query.lengths.min > 2 || query.lengths.max != Lengths::kUnbounded)
    return "--disjoint finds the least sum among routes of any length: leave out -k";
  const auto is_bounded = [](const std::string& total) {
    return total.find_first_of("<=>") != std::string::npos;
  };
  if (!query.through.empty() || query.NamesStops() ||
      std::ranges::any_of(rules.total, is_bounded) ||
      !rules.HasOnly({"weight", "vertex_weight", "order", "parallel", "where", "vertex_where",
                      "edge_id", "date_order", "time_unit", "total", "disjoint"})) {
    return "--disjoint cannot be used with --through, --via, --through-edge, a pattern, --time, "
           "--step, --induced, --maximal or a bound on a total: use --max-overlap with those";
  }
  return nullptr;
}

// For the options under which a solution depends on the others.
const char* ConflictOfRoutes(const Query& query, Task task) {
  const Rules& rules = query.rules;
  const bool differs = rules.disjoint != Disjoint::kNone || !rules.max_overlap.empty();
  if (!differs && !rules.ties) return nullptr;
  if (task != Task::kList) return "--ties, --disjoint and --max-overlap are for listing";
  if (query.shard.count > 1)
    return "--ties, --disjoint and --max-overlap look at all solutions, so they have no shards";
  if (rules.ties && (rules.order == Ranking::kNone || !query.limit))
    return "--ties needs --order and --limit";
  if (!differs) return nullptr;
  if (rules.order != Ranking::kLightest && rules.order != Ranking::kShortest)
    return "--disjoint and --max-overlap need --order lightest or shortest";
  if (rules.combine != Combine::kSum)
    return "--disjoint and --max-overlap add weights up: leave out --combine";
  if (query.strategy == Strategy::kKernel || query.precompute)
    return "--disjoint and --max-overlap use no kernel: leave out --kernel and --precompute";
  return rules.disjoint != Disjoint::kNone ? ConflictOfDisjoint(query) : nullptr;
}

}  // namespace

const char* Conflict(const Query& query, Task task) {
  const Rules& rules = query.rules;
  std::vector<Vertex> through = query.through;
  SortUnique(through);
  const bool uses_totals = !rules.min_weight.empty() || !rules.max_weight.empty() ||
                           rules.RanksByWeight() || rules.combine != Combine::kSum;
  if (uses_totals && !rules.HasTotals()) {
    return "--min-weight, --max-weight, --combine and --order lightest or heaviest need --weight "
           "or --vertex-weight";
  }
  if (rules.order != Ranking::kNone && task != Task::kList) {
    return "--order is for listing: a count, a sample or a kernel has no order";
  }
  if (rules.time.empty() && (rules.same_time || !rules.within.empty() || !rules.max_gap.empty())) {
    return "--same-time, --within and --max-gap need --time";
  }
  if (rules.time.empty() && !rules.since.empty()) return "--since needs --time";
  if (rules.time_unit && !rules.ChainsEdges() && rules.where.empty() &&
      rules.vertex_where.empty()) {
    return "--time-unit needs --time, or a test that compares with a date";
  }
  if (rules.parallel == Parallel::kSum && !rules.pattern.empty()) {
    return "--parallel sum merges edges, of which a pattern reads one: use --parallel min, max or "
           "each";
  }
  if (rules.ChainsEdges() && !rules.HasEdges() && rules.parallel != Parallel::kAny) {
    return rules.time.empty()
               ? "--step tells parallel edges apart, so --parallel can only be each or any"
               : "--time tells parallel edges apart, so --parallel can only be each or any";
  }
  if (!rules.edge_id.empty() && !rules.HasEdges())
    return "--edge-id names edges, which only --parallel each prints; --time and --step imply that";
  if (query.cycles && rules.maximal)
    return "--maximal is for paths: a cycle has no end to add a vertex at";
  if (query.cycles && !(rules.pattern.empty() && rules.vertex_pattern.empty()) &&
      through.size() != 1) {
    return "a pattern on cycles needs exactly one --through vertex, from which it is read";
  }
  const bool allows_one_vertex =
      !query.cycles && query.lengths.min == 1 &&
      (query.sources.empty() || query.targets.empty() || query.EndsOverlap());
  if (rules.PicksAWeight() && rules.vertex_weight.empty() && allows_one_vertex)
    return "a path of one vertex has no least or greatest weight: let -k start at 2";
  std::vector<Vertex> via = query.via;
  SortUnique(via);
  if (via.size() < query.via.size()) return "--via names a vertex twice, but none is visited twice";
  return ConflictOfRoutes(query, task);
}

}  // namespace pathlift
