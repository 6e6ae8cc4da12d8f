#ifndef PATHLIFT_SERVER_ENGINE_RANKING_TWO_WAYS_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_TWO_WAYS_H_

// The cheapest two ways to one goal that share no other vertex, as a flow of two units (Suurballe).
// The first unit takes the cheapest way. The second may step onto that and run back along it, which
// gives the rest of it to the second start, and sends the first unit on by another way.
//
//   s - a - b - goal        first:   s a b goal
//        \   \   /          second:  t b, back to a, x goal
//         \   t /           result:  s a x goal  and  t b goal
//          `- x
//
// Both searches are guided by the tree of ways to the goal, so they stay near the result.

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/engine/ranking/route.h"
#include "server/engine/ranking/way_tree.h"

namespace pathlift {

template <typename Cost>
class TwoWaySearch {
 public:
  // As for a Way, the cost is a lower bound if none were found.
  struct Result {
    bool found() const { return !ways[0].empty(); }

    Cost cost = 0;  // Of all arcs of both, and of the second one's first vertex.
    std::array<std::vector<Vertex>, 2> ways = {};
  };

  explicit TwoWaySearch(Vertex vertex_count)
      : vertex_count_(vertex_count),
        first_search_(vertex_count),
        first_(vertex_count),
        second_search_(2 * size_t{vertex_count}) {}

  // One way from `start`, and one from any of `other_starts`, without a vertex that is
  // `blocked(v)`. Requires a tree that has grown beyond the limit, with one goal that is none of
  // the starts, or with two that are not `start`. Then each way gets one of them. After an
  // interrupt the result means nothing.
  template <typename Blocked>
  Result Find(const WayTree<Cost>& tree, Vertex start, Vertices other_starts, Cost limit,
              Blocked blocked, Interrupt& interrupt) {
    Way<Cost> first = first_search_.Find(tree, start, limit, blocked, interrupt);
    if (!first.found()) return {first.cost};
    tree.Complete(first.vertices);
    first_.Assign(first.vertices);
    const Vertices goals = tree.goals();
    const Vertex goal = first.vertices.back() == goals.front() ? goals.back() : goals.front();

    // With this estimate of the cost to come, no arc has a negative cost, and those of the first
    // way have none in either direction.
    const auto estimate = [&](Vertex v) {
      return tree.LeastFrom(v) + std::max<Cost>(first.cost - first_search_.CostByWayOf(v), 0);
    };
    Dijkstra<Cost>& search = second_search_;
    const auto enter = [&](Vertex v, Cost spent, Vertex parent) {
      if (blocked(v) || tree.LeastFrom(v) == kUnreachable<Cost>) return;
      search.Reach(v, spent + estimate(v), parent, tree.Remoteness(v));
    };
    search.Clear();
    for (const Vertex v : other_starts) enter(v, tree.arcs().OfVertex(v), kNoVertex);
    interrupt.After(first_.size() + other_starts.size());
    while (first.cost + search.frontier() <= limit) {
      const Vertex node = search.Settle();
      const Cost cost = search.cost(node);
      if (node == goal) return Untangle(first.cost + cost, search.WayTo(node));
      const Vertex v = VertexOf(node);
      const uint32_t place = first_.PlaceOf(v);
      if (interrupt.After(kStepsToSettle + 4 * tree.arcs().graph.Degree(v))) break;
      if (IsEntry(node)) {
        if (place > 0) search.Reach(ExitOf(first_[place - 1]), cost, node, 0);
        continue;
      }
      const Vertex taken = place != Route::kNowhere ? first_[place + 1] : kNoVertex;
      if (place != Route::kNowhere) search.Reach(v, cost, node, 0);
      const Cost spent = cost - estimate(v);
      tree.arcs().ForEachArc(v, [&](Vertex w, Cost of_arc) {
        if (w != taken) enter(w, spent + of_arc, node);
      });
    }
    return {first.cost + search.frontier()};
  }

 private:
  // A vertex of the first way is two nodes of the second search: its *entry*, which has its number
  // and leads only back along that way, and its *exit*. Any other vertex is one node.
  bool IsEntry(Vertex node) const { return node < vertex_count_ && first_.Has(node); }
  Vertex ExitOf(Vertex v) const { return vertex_count_ + v; }
  Vertex VertexOf(Vertex node) const { return node < vertex_count_ ? node : node - vertex_count_; }

  // Each vertex has one successor: the second unit's if that leaves it by an arc, else the first's.
  Result Untangle(Cost cost, const std::vector<Vertex>& nodes) const {
    absl::flat_hash_map<Vertex, Vertex> next;
    for (size_t i = 1; i < nodes.size(); ++i) {
      if (!IsEntry(nodes[i - 1])) next[VertexOf(nodes[i - 1])] = nodes[i];
    }
    Result result = {cost, {{{first_[0]}, {nodes.front()}}}};
    for (std::vector<Vertex>& way : result.ways) {
      for (Vertex v = way.front(); v != nodes.back() && v != first_.vertices().back();
           way.push_back(v)) {
        const auto second = next.find(v);
        v = second != next.end() ? second->second : first_[first_.PlaceOf(v) + 1];
      }
    }
    return result;
  }

  const Vertex vertex_count_;
  DetourSearch<Cost> first_search_;
  Route first_;
  Dijkstra<Cost> second_search_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_TWO_WAYS_H_
