#ifndef PATHLIFT_SERVER_ENGINE_RANKING_ROUTER_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_ROUTER_H_

// Answers what a ranking asks about a prefix of a route: what its rest costs at least, and which
// rest is the cheapest. A rest leads to a target, by way of the stop if the prefix lacks that.

#include <algorithm>
#include <cstdint>
#include <optional>

#include "server/engine/ranking/route.h"
#include "server/engine/ranking/stop_search.h"
#include "server/engine/ranking/way_tree.h"

namespace pathlift {

template <typename Cost>
class Router {
 public:
  // `stop` may be kNoVertex, and then `edges` is not used. See StopSearch.
  Router(const Instance& instance, const CostedGraph<Cost>& arcs, Vertex stop,
         const CostedGraph<Cost>& edges)
      : instance_(instance),
        stop_(stop),
        to_target_(arcs, instance, instance.targets),
        detours_(instance.graph.vertex_count()) {
    if (stop != kNoVertex) stop_search_.emplace(instance, stop, to_target_, edges);
  }
  Router(const Router&) = delete;
  Router& operator=(const Router&) = delete;

  const WayTree<Cost>& to_target() const { return to_target_; }

  // False if interrupted.
  bool GrowBeyond(Cost cost, Interrupt& interrupt) {
    return to_target_.GrowBeyond(cost, interrupt) &&
           (!stop_search_ || stop_search_->to_stop().GrowBeyond(cost, interrupt));
  }
  // Bounds below this are final. The others may rise as the trees grow.
  Cost radius() {
    return std::min(to_target_.radius(),
                    stop_search_ ? stop_search_->to_stop().radius() : kUnreachable<Cost>);
  }

  bool LacksStop(const RoutePrefix& prefix) const { return stop_ != kNoVertex && !prefix(stop_); }
  // A lower bound on the cost of the rest after `v`.
  Cost LeastFrom(Vertex v, bool lacks_stop) const {
    return lacks_stop ? stop_search_->LeastFrom(v) : to_target_.LeastFrom(v);
  }

  // The cheapest rest that starts with `next`, as DetourSearch::Find gives it for to_target(). It
  // passes no target at which it could end.
  Way<Cost> Find(const RoutePrefix& prefix, Vertex next, Cost limit, Interrupt& interrupt) {
    if (next != stop_ && LacksStop(prefix))
      return stop_search_->Find(prefix, next, limit, interrupt);
    return detours_.Find(to_target_, next, limit, prefix, interrupt);
  }

  // Whether a rest that starts with `next` might have at most so many edges.
  bool MayFit(const RoutePrefix& prefix, Vertex next, int64_t edges, Interrupt& interrupt) {
    if (LacksStop(prefix)) {
      edges -= FewestEdges(
          prefix, next, edges, [&](Vertex v) { return v == stop_; }, interrupt);
      next = stop_;
    }
    const auto is_target = [&](Vertex v) { return instance_.MayEnd(v); };
    return FewestEdges(prefix, next, edges, is_target, interrupt) <= edges;
  }

 private:
  // Or any number above `most`.
  template <typename IsGoal>
  int64_t FewestEdges(const RoutePrefix& prefix, Vertex start, int64_t most, IsGoal is_goal,
                      Interrupt& interrupt) {
    if (!by_edges_) by_edges_.emplace(instance_.graph.vertex_count());
    Dijkstra<int64_t>& search = *by_edges_;
    search.Clear();
    search.Reach(start, 0, kNoVertex, 0);
    while (search.frontier() <= most) {
      const Vertex v = search.Settle();
      if (is_goal(v) || interrupt.After(kStepsToSettle + instance_.graph.Degree(v))) {
        return search.cost(v);
      }
      for (const Vertex w : instance_.graph.Neighbors(v)) {
        if (instance_.Has(w) && !prefix(w)) search.Reach(w, search.cost(v) + 1, v, 0);
      }
    }
    return search.frontier();
  }

  const Instance& instance_;
  const Vertex stop_;
  WayTree<Cost> to_target_;
  DetourSearch<Cost> detours_;
  std::optional<StopSearch<Cost>> stop_search_;
  std::optional<Dijkstra<int64_t>> by_edges_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_ROUTER_H_
