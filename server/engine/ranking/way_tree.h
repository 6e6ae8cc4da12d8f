#ifndef PATHLIFT_SERVER_ENGINE_RANKING_WAY_TREE_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_WAY_TREE_H_

// The tree of the cheapest ways to a goal, and detours around vertices that are in the way.
//
//   s --> a --> b --> t        The tree's way from s is s a b t. If a is blocked, a search from s
//    \         ^               finds x, whose way in the tree is free. So the detour is s x, and
//     `-> x --'                the tree has the rest.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "platform/zeroed.h"
#include "server/base/interrupt.h"
#include "server/engine/instance/instance.h"
#include "server/engine/ranking/arc_costs.h"
#include "server/engine/ranking/dijkstra.h"

namespace pathlift {

// What a search with a limit on the cost gives. If it has found no way, `cost` is a lower bound
// above the limit, and at least kUnreachable if there is none at all.
template <typename Cost>
struct Way {
  bool found() const { return !vertices.empty(); }

  Cost cost = 0;
  std::vector<Vertex> vertices = {};
};

// It grows on demand, and is the same tree however it is grown.
template <typename Cost>
class WayTree {
 public:
  // A way may end at any of `goals`, and avoids the instance's absent vertices. Refers to that.
  WayTree(const CostedGraph<Cost>& arcs, const Instance& instance, Vertices goals)
      : arcs_(arcs),
        instance_(instance),
        goals_(goals.begin(), goals.end()),
        search_(arcs.graph.vertex_count()) {
    for (const Vertex goal : goals) search_.Reach(goal, 0, kNoVertex, 0);
    radius_ = search_.frontier();
  }

  // Until the radius is above `cost`, and by a little more so that calls are few. False if
  // interrupted.
  bool GrowBeyond(Cost cost, Interrupt& interrupt) {
    if (radius_ > cost) return true;
    const CostedGraph<Cost> backwards = arcs_.Reversed();
    const size_t least_size = search_.reached_count() + search_.reached_count() / 32 + 32;
    while (radius_ < kUnreachable<Cost> &&
           (radius_ <= cost || search_.reached_count() < least_size)) {
      const Vertex v = search_.Settle();
      backwards.ForEachArc(v, [&](Vertex tail, Cost of_arc) {
        if (instance_.absent.empty() || instance_.Has(tail)) {
          search_.Reach(tail, arcs_.Join(radius_, of_arc), v, ++turns_);
        }
      });
      radius_ = search_.frontier();
      if (interrupt.After(kStepsToSettle + 2 * backwards.graph.Degree(v))) return false;
    }
    return true;
  }

  const CostedGraph<Cost>& arcs() const { return arcs_; }
  Vertices goals() const { return goals_; }
  // The tree has all ways that cost less. It is kUnreachable once the tree is whole.
  Cost radius() const { return radius_; }
  // The cost of the vertex's way if that is below the radius, and else the radius.
  Cost LeastFrom(Vertex v) const { return std::min(search_.cost(v), radius_); }

  // The rest requires a vertex within the radius. kNoVertex follows a goal.
  Vertex Next(Vertex v) const { return search_.parent(v); }
  // It falls along every way, so it can break ties in favour of what is nearer to the goal.
  uint32_t Remoteness(Vertex v) const { return search_.tie(v); }
  // Appends the way on from the last vertex.
  void Complete(std::vector<Vertex>& path) const {
    while (Next(path.back()) != kNoVertex) path.push_back(Next(path.back()));
  }

 private:
  const CostedGraph<Cost> arcs_;
  const Instance& instance_;
  const std::vector<Vertex> goals_;
  Dijkstra<Cost> search_;
  Cost radius_ = 0;
  uint32_t turns_ = 0;
};

// A*, with a tree's costs as its estimates. Its result does not depend on the limit, if it is
// found.
template <typename Cost>
class DetourSearch {
 public:
  explicit DetourSearch(Vertex vertex_count)
      : search_(vertex_count),
        from_goals_(vertex_count),
        obstructed_(Zeroed<Flag>::Sparse(vertex_count)) {}

  // The cheapest simple path from `start` to a goal of the tree without a vertex that is
  // `blocked(v)`. The vertices stop where the tree has the rest, but the cost is the whole path's.
  // Requires a tree that has grown beyond the limit. After an interrupt the result means nothing.
  template <typename Blocked>
  Way<Cost> Find(const WayTree<Cost>& tree, Vertex start, Cost limit, Blocked blocked,
                 Interrupt& interrupt) {
    for (const Vertex v : walked_) obstructed_[v] = 0;
    walked_.clear();
    search_.Clear();
    search_.Reach(start, tree.LeastFrom(start), kNoVertex, 0);
    size_t check_at = kLeastReachedToCheck + tree.goals().size();
    while (search_.frontier() <= limit) {
      if (search_.reached_count() >= check_at) {
        check_at = 4 * search_.reached_count();
        const Cost least = LeastSeenFromGoals(tree, start, limit, blocked, interrupt);
        if (least > limit) return {least};
      }
      const Vertex v = search_.Settle();
      const size_t walked = walked_.size();
      const bool is_free = HasFreeWay(tree, v, blocked);
      const uint64_t steps = walked_.size() - walked + 2 * tree.arcs().graph.Degree(v);
      if (interrupt.After(kStepsToSettle + steps)) break;
      if (is_free) return {search_.cost(v), search_.WayTo(v)};
      const Cost spent = search_.cost(v) - tree.LeastFrom(v);
      tree.arcs().ForEachArc(v, [&](Vertex w, Cost of_arc) {
        if (!blocked(w))
          search_.Reach(w, spent + of_arc + tree.LeastFrom(w), v, tree.Remoteness(w));
      });
    }
    return {search_.frontier()};
  }

  // After Find: the cost of the cheapest walk that goes to `v` unblocked and then follows the tree.
  // That is exact where it is below the cost of the path that was found.
  Cost CostByWayOf(Vertex v) const { return search_.cost(v); }

 private:
  static constexpr size_t kLeastReachedToCheck = 128;

  // Goals that are walled in would let the search flood the graph, unless costs stop it. So now and
  // then a smaller search goes backwards, by what each arc adds to the cost of the tree's ways. It
  // gives a lower bound on the cost from `start`.
  template <typename Blocked>
  Cost LeastSeenFromGoals(const WayTree<Cost>& tree, Vertex start, Cost limit, Blocked blocked,
                          Interrupt& interrupt) {
    const CostedGraph<Cost> backwards = tree.arcs().Reversed();
    from_goals_.Clear();
    for (const Vertex goal : tree.goals()) {
      if (!blocked(goal)) from_goals_.Reach(goal, tree.LeastFrom(start), kNoVertex, 0);
    }
    while (from_goals_.frontier() <= limit && from_goals_.cost(start) > from_goals_.frontier() &&
           from_goals_.reached_count() < search_.reached_count() / 2) {
      const Vertex v = from_goals_.Settle();
      interrupt.After(kStepsToSettle + 2 * backwards.graph.Degree(v));
      const Cost cost = from_goals_.cost(v) + tree.LeastFrom(v);
      backwards.ForEachArc(v, [&](Vertex tail, Cost of_arc) {
        if (blocked(tail) || tree.LeastFrom(tail) == kUnreachable<Cost>) return;
        from_goals_.Reach(tail, cost + of_arc - tree.LeastFrom(tail), v, 0);
      });
    }
    return from_goals_.frontier();
  }

  // The search ends at the first free way, so every way that was walked before is obstructed.
  template <typename Blocked>
  bool HasFreeWay(const WayTree<Cost>& tree, Vertex v, Blocked blocked) {
    for (; v != kNoVertex; v = tree.Next(v)) {
      if (obstructed_[v] != 0 || blocked(v)) return false;
      obstructed_[v] = 1;
      walked_.push_back(v);
    }
    return true;
  }

  Dijkstra<Cost> search_;
  Dijkstra<Cost> from_goals_;
  Zeroed<Flag> obstructed_;
  std::vector<Vertex> walked_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_WAY_TREE_H_
