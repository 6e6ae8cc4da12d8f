#ifndef PATHLIFT_SERVER_ENGINE_WALKS_WALK_GRAPH_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_WALK_GRAPH_H_

// The *walk graph* of a query. A node is a vertex with what the rules remember on getting there:
// the states of the patterns, and the through vertices that have been passed. An arc is an edge
// that the rules allow from there. Every solution is a walk from a start to an ending.
//
//   the graph, and the pattern  a b+        its walk graph; 2 is the state that matches
//
//   s -a-> x -b-> y -b-> s                  (s,0) -> (x,1) -> (y,2) -> (s,2)
//          x -a-> z
//
// It forgets that no vertex may come twice, chords, the total, and the first time. So what holds
// for all its walks is a bound on the solutions. Times are not in the nodes: each node's arcs are
// sorted by time, and those that may follow an arc are a range of them.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/columns/timeline.h"
#include "server/engine/instance/instance.h"

namespace pathlift {

using WalkNode = uint32_t;
using WalkArc = uint32_t;

// How a node's arcs are sorted. Times, if there are any, come before all of these.
enum class ArcOrder : uint8_t { kByHead, kCheapestFirst, kDearestFirst };

// What a walk graph is made for.
struct WalkQuestion {
  // The edges that a solution may have.
  Lengths edges() const {
    const uint32_t fewer = instance->cycles ? 0 : 1;
    return {lengths.min - fewer, lengths.max - fewer};
  }

  // Whether a walk along an arc and back against it would pass for a cycle.
  bool MayTurnBack() const { return instance->cycles && bound->two_ways && lengths.min <= 2; }

  std::shared_ptr<const Instance> instance;  // Reversed only if no rule reads a direction.
  std::shared_ptr<const BoundRules> bound;
  Lengths lengths;
  Vertex root = kNoVertex;    // Where every cycle starts, if there is such a vertex.
  std::vector<Vertex> stops;  // The through vertices that nodes remember: at most kMostStops.
  std::vector<Vertex> via;    // Those that a path must pass in this order. None is among `stops`.
  VertexSet may_start;        // Further tests of the ends of a path, unless empty.
  VertexSet may_end;
  ArcOrder order = ArcOrder::kByHead;
  bool has_costs = false;
  bool merges = false;  // Whether rows that no rule tells apart share an arc. It cannot list then.
  bool has_links = false;
};

struct WalkGraph final : Derived {
  static constexpr size_t kMostStops = 3;
  // It may have so many arcs, or four for each row if that is more.
  static constexpr size_t kMostArcs = 100'000'000;

  // Values of `endings`. Between these two, the walk is as good a solution when it is spelled
  // backwards; a path then has its last vertex plus one.
  static constexpr uint32_t kNoEnding = 0;
  static constexpr uint32_t kOnlySpelling = UINT32_MAX;

  // Explores it from the starts. One that serves many queries is kept in `memo`.
  static absl::StatusOr<std::shared_ptr<const WalkGraph>> Of(const WalkQuestion& question,
                                                             const Memo& memo,
                                                             Interrupt& interrupt);

  WalkNode node_count() const { return vertices.size(); }
  WalkArc arc_count() const { return heads.size(); }
  // The nodes at which solutions of the question start, in the order of their vertices.
  std::span<const WalkNode> Starts(const WalkQuestion& question) const;
  // The first arc of the node that `arc` leads to that may follow it. All later ones may too.
  WalkArc Next(WalkArc arc) const { return timeline ? next_in_time[arc] : first[to[arc]]; }

  // The rows that an arc stands for, each of which makes another solution.
  uint32_t Ways(WalkArc arc) const {
    return first_merged.empty() ? 1 : first_merged[arc + 1] - first_merged[arc];
  }
  EdgeRows RowsOf(WalkArc arc) const {
    return {first_merged.empty() ? &rows[arc] : &merged[first_merged[arc]], Ways(arc)};
  }

  // No best walk has an arc twice, and none of a table has more arcs than there are vertices.
  int64_t MostNarrowCost(Vertex vertex_count) const {
    return (int64_t{1} << 59) / (int64_t{1} + std::max(arc_count(), vertex_count));
  }
  // An arc's cost includes that of its head. Only one of the two arrays is filled: the narrow one
  // if no cost is above that, so that no walk's can come near 64 bits.
  bool narrow() const { return wide_costs.empty(); }
  Int128 CostOf(WalkArc arc) const { return narrow() ? narrow_costs[arc] : wide_costs[arc]; }
  template <typename Cost>
  const Cost* costs() const {
    if constexpr (sizeof(Cost) == sizeof(Int128)) {
      return wide_costs.data();
    } else {
      return narrow_costs.data();
    }
  }

  size_t memory_bytes() const override;

  // By node.
  std::vector<Vertex> vertices;
  std::vector<uint32_t> endings;
  std::vector<uint32_t> least_endings;  // Of the nodes that its arcs lead to.
  std::vector<WalkArc> first = {0};     // Of its arcs; and one more.
  WalkNode start_count = 0;             // The starts come first.
  bool all_end = true;
  uint32_t highest_degree = 0;

  // By arc.
  std::vector<WalkNode> to;
  std::vector<Vertex> heads;
  std::vector<EdgeRow> rows;           // If solutions have edges.
  std::vector<uint32_t> first_merged;  // In `merged`; and one more. Empty if no rows are merged.
  std::vector<EdgeRow> merged;
  std::vector<int64_t> narrow_costs;
  std::vector<Int128> wide_costs;
  std::vector<Moment> moments;
  std::vector<WalkArc> next_in_time;
  // Its *link*: its number among all ways to leave a vertex of the instance, whatever the patterns
  // allow, by tail, time, head and row. Shards hash these.
  std::vector<uint32_t> links;

  std::vector<uint32_t> numbers;  // 0, 1, 2 and so on, for each start.
  std::shared_ptr<const Timeline> timeline;
  bool times_rise_strictly = false;
  // For cycles in time, by vertex: the moments of the arcs into it, in their order.
  std::vector<uint32_t> first_arrival;
  std::vector<Moment> arrivals;

  bool serves_all_sources = false;  // If so, every vertex is a start, and its own node.
  // Where a pattern and a weight read one of several parallel edges: whether the pattern rules out
  // the best of them anywhere. And whether the best that it allows depends on the rest of the walk;
  // costs are then as good as any choice could make them.
  bool passes_over_rows = false;
  bool optimistic = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_WALK_GRAPH_H_
