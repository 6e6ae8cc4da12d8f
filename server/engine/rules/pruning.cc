// RuleTree: the tests that end a silence. The bounds of a rule book do not know which vertices a
// path has used, and these do.

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "server/engine/rules/ranges.h"
#include "server/engine/rules/rule_tree.h"

namespace pathlift {

bool RuleTree::Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
  // The current node may be a solution that has not been taken yet.
  if (depth == 0 || depth >= height_) return false;
  const uint32_t height = height_;
  while (height_ > depth) Pop();
  const bool may_be_loop = cycles_ && height_ == 1 && edges_.min == 1;
  const bool hopeless =
      !may_be_loop && (!(walks_.narrow() ? ReachesTheWindow<int64_t>(interrupt)
                                         : ReachesTheWindow<Int128>(interrupt)) ||
                       !ReachesAnEnding(interrupt) || PrunerRefutes(rigour, interrupt));
  while (height_ < height) {
    ++height_;
    if (!closed()) Mark(vertices_[height_ - 1], 1);
  }
  return hopeless;
}

// Whether a walk over unused vertices gets to an ending in time. True if interrupted.
bool RuleTree::ReachesAnEnding(Interrupt& interrupt) {
  if (!walks_.timeline && walks_.serves_all_sources) return true;  // The pruner knows as much.
  const Moment latest = top().latest;
  absl::flat_hash_map<WalkNode, WalkArc> tried;  // By node: all arcs from this one on.
  std::vector<Arcs> open = {height_ > 1
                                ? InTime(top(), arcs_[height_ - 2])
                                : Arcs{walks_.first[top().node], walks_.first[top().node + 1]}};
  for (size_t i = 0; i < open.size(); ++i) {
    for (WalkArc arc = open[i].begin; arc < open[i].end; ++arc) {
      if (interrupt.After(8)) return true;
      if (walks_.timeline && walks_.moments[arc] > latest) break;
      if (book_.extremes && !ExtremeMayFit(arc, UINT32_MAX)) continue;
      const Vertex v = walks_.heads[arc];
      const WalkNode node = walks_.to[arc];
      const bool may_end = cycles_ ? v == vertices_[0] : used_[v] == 0;
      if (may_end && walks_.endings[node] != WalkGraph::kNoEnding) return true;
      if (used_[v] != 0 ||
          (!book_.fewest.empty() && book_.fewest[arc] > static_cast<int32_t>(edges_.max - taken())))
        continue;
      WalkArc& first_tried = tried.try_emplace(node, walks_.first[node + 1]).first->second;
      const WalkArc next = walks_.Next(arc);
      if (next < first_tried) open.push_back({next, std::exchange(first_tried, next)});
    }
  }
  return false;
}

// Whether the cheapest such walk may be in the window, by an A* search. True if that cannot tell.
template <typename Cost>
bool RuleTree::ReachesTheWindow(Interrupt& interrupt) {
  const CostBounds<Cost>& bounds = book_.costs<Cost>();
  const int sign = bounds.cheapest && bounds.cheapest->is_distance() ? 1 : -1;
  const auto& bound = sign > 0 ? bounds.cheapest : bounds.dearest;
  if (!bound || !bound->is_distance() || walks_.timeline) return true;

  constexpr WalkNode kEnded = UINT32_MAX;
  using Entry =
      std::tuple<Cost, Cost, WalkNode>;  // With what is to come, negated without, and where.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  absl::flat_hash_set<WalkNode> settled;
  const Cost room = AsRoom<Cost>(window_.Room(sign, top().cost));
  for (queue.emplace(0, 0, top().node); !queue.empty();) {
    const auto [least, negated, node] = queue.top();
    queue.pop();
    if (least > room) {
      window_.NoteRefused(sign, sign * top().cost + least);
      return false;
    }
    if (node == kEnded) return true;
    if (!settled.insert(node).second) continue;
    if (interrupt.After(30 + 20 * (walks_.first[node + 1] - walks_.first[node]))) return true;
    for (WalkArc arc = walks_.first[node]; arc < walks_.first[node + 1]; ++arc) {
      const Vertex v = walks_.heads[arc];
      const Cost reached = sign * walks_.costs<Cost>()[arc] - negated;
      const bool may_end = cycles_ ? v == vertices_[0] : used_[v] == 0;
      if (may_end && walks_.endings[walks_.to[arc]] != WalkGraph::kNoEnding)
        queue.emplace(reached, -reached, kEnded);
      if (used_[v] == 0 && bound->FromAnywhere(arc) < kNoWalk<Cost> / 2)
        queue.emplace(bound->FromAnywhere(arc) - negated, -reached, walks_.to[arc]);
    }
  }
  return false;
}

// The tests of the plain search, on the instance's graph.
bool RuleTree::PrunerRefutes(Rigour rigour, Interrupt& interrupt) {
  const Instance& instance = book_.instance();
  const Vertex start = vertices_[0];
  const auto open = [&](Vertex v) {
    return used_[v] == 0 && instance.Has(v) && !(starts_least_ && v < start) &&
           std::ranges::all_of(rules_, [&](const auto& rule) { return rule->Opens(prefix(), v); });
  };
  const VertexSet& may_end = book_.question.may_end;
  const auto last = [&](Vertex v) {
    return cycles_ ? instance.graph.HasEdge(v, start)
                   : instance.MayEnd(v) && (may_end.empty() || may_end[v] != 0);
  };
  std::vector<Vertex> owed;
  std::ranges::copy_if(instance.through, std::back_inserter(owed),
                       [&](Vertex v) { return used_[v] == 0; });
  // The edge that closes a cycle is no part of the rest, and may leave from the tip itself.
  const uint32_t behind = taken() + (cycles_ ? 1 : 0);
  const Lengths edges = {std::max(edges_.min, height_) - behind, edges_.max - behind};
  return pruner_.Refutes({instance.graph, {&vertices_[height_ - 1], 1}, open, last, edges, owed},
                         rigour, interrupt);
}

}  // namespace pathlift
