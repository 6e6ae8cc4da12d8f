#ifndef PATHLIFT_SERVER_ENGINE_RANKING_ROUTER_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_ROUTER_H_

// Answers what a ranking asks about a prefix of a route: what its rest costs at least, and which
// rest is the cheapest. A rest leads to a target, by way of the stops that the prefix lacks, and
// within the budgets.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "server/engine/ranking/budget_search.h"
#include "server/engine/ranking/route.h"
#include "server/engine/ranking/stop_search.h"
#include "server/engine/ranking/way_tree.h"

namespace pathlift {

template <typename Cost>
class Router {
 public:
  // Refers to the query.
  explicit Router(const RouteQuery<Cost>& query)
      : instance_(query.instance),
        arcs_(query.arcs),
        to_target_(query.arcs, instance_, instance_.targets),
        detours_(instance_.graph.vertex_count()) {
    if (query.itineraries.size() != 1 || !query.itineraries.front().empty())
      stops_.emplace(instance_, query.itineraries, to_target_, query.edges);
    if (!query.budgets.empty()) budgets_.emplace(query, to_target_);
  }
  Router(const Router&) = delete;
  Router& operator=(const Router&) = delete;

  const WayTree<Cost>& to_target() const { return to_target_; }
  // Whether the cheapest route may cost far more than the bounds say.
  bool has_loose_bounds() const { return stops_ || budgets_; }

  // False if interrupted.
  bool GrowBeyond(Cost cost, Interrupt& interrupt) {
    const auto grow = [&](auto& entry) { return entry.second.GrowBeyond(cost, interrupt); };
    return to_target_.GrowBeyond(cost, interrupt) &&
           (!stops_ || std::ranges::all_of(stops_->trees(), grow));
  }
  // Bounds below this are final. The others may rise as the trees grow.
  Cost radius() {
    Cost radius = to_target_.radius();
    if (!stops_) return radius;
    for (const auto& [stop, tree] : stops_->trees()) radius = std::min(radius, tree.radius());
    return radius;
  }

  // A lower bound on the cost of the rest after `v`, which follows the prefix that was last given
  // to StandAt.
  Cost LeastFrom(Vertex v) const {
    if (!stops_) return to_target_.LeastFrom(v);
    Cost least = kUnreachable<Cost>;
    for (const auto& [rest, after] : rests_) {
      const bool by_edge = !rest.empty() && rest[0].by_edge;
      if (by_edge && v != rest[0].vertex) continue;
      least = std::min(least, after + (by_edge ? 0 : stops_->TreeTo(rest).LeastFrom(v)));
    }
    return least;
  }
  void StandAt(const RoutePrefix& prefix) {
    if (!stops_) return;
    rests_.clear();
    for (const auto rest : stops_->RestsOf(prefix))
      rests_.emplace_back(rest, stops_->LeastAfter(rest));
  }

  // The cheapest route that starts with the prefix and `next`, which cost `spent` at least: its
  // whole cost, and its vertices from `next` on, up to where to_target() has the rest. It passes no
  // target at which it could end. Requires trees that have grown beyond the limit.
  Way<Cost> Find(const RoutePrefix& prefix, Vertex next, Cost spent, Cost limit,
                 Interrupt& interrupt) {
    if (budgets_) return budgets_->Find(prefix, next, limit, interrupt);
    if (!arcs_.adds) return FindWidest(prefix, next, spent, limit, interrupt);
    const auto rests =
        stops_ ? stops_->RestsOf(prefix, next) : std::vector<std::span<const Stop>>();
    if (stops_ && rests.empty()) return {kUnreachable<Cost>};
    Way<Cost> way = stops_ && !rests.front().empty()
                        ? stops_->Find(prefix, next, rests, limit - spent, interrupt)
                        : detours_.Find(to_target_, next, limit - spent, prefix, interrupt);
    way.cost += spent;
    return way;
  }

  // At least kUnreachable if it misses an arc, a stop or a further total.
  Cost CostOf(const Route& route) const {
    if (budgets_) return budgets_->CostOf(route.vertices());
    if (stops_) {
      const auto rests = stops_->RestsOf({route, static_cast<uint32_t>(route.size())});
      if (rests.empty() || !rests.front().empty()) return kUnreachable<Cost>;
    }
    return arcs_.CostOfRoute(route.vertices());
  }

  // Whether a rest that starts with `next` might have at most so many edges.
  bool MayFit(const RoutePrefix& prefix, Vertex next, int64_t edges, Interrupt& interrupt) {
    const auto fits = [&](std::span<const Stop> stops) {
      Vertex from = next;
      int64_t left = edges;
      for (const Stop& stop : stops) {
        const auto is_stop = [&](Vertex v) { return v == stop.vertex; };
        left -= FewestEdges(prefix, std::exchange(from, stop.vertex), left, is_stop, interrupt);
        if (left < 0) return false;
      }
      const auto is_target = [&](Vertex v) { return instance_.MayEnd(v); };
      return FewestEdges(prefix, from, left, is_target, interrupt) <= left;
    };
    return stops_ ? std::ranges::any_of(stops_->RestsOf(prefix, next), fits) : fits({});
  }

 private:
  // Where a route costs what its dearest arc does, most routes tie. The search is breadth first
  // among those, so the very first route has the fewest edges.
  Way<Cost> FindWidest(const RoutePrefix& prefix, Vertex next, Cost spent, Cost limit,
                       Interrupt& interrupt) {
    if (!widest_) widest_.emplace(instance_.graph.vertex_count());
    Dijkstra<Cost>& search = *widest_;
    search.Clear();
    search.Reach(next, std::max(spent, to_target_.LeastFrom(next)), kNoVertex, 0);
    while (search.frontier() <= limit) {
      const Vertex v = search.Settle();
      if (instance_.MayEnd(v)) return {search.cost(v), search.WayTo(v)};
      if (interrupt.After(kStepsToSettle + 2 * instance_.graph.Degree(v))) break;
      arcs_.ForEachArc(v, [&](Vertex w, Cost of_arc) {
        const Cost least = std::max({search.cost(v), of_arc, to_target_.LeastFrom(w)});
        if (!prefix(w)) search.Reach(w, least, v, search.tie(v) + 1);
      });
    }
    return {search.frontier()};
  }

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
  const CostedGraph<Cost> arcs_;
  WayTree<Cost> to_target_;
  DetourSearch<Cost> detours_;
  std::optional<StopSearch<Cost>> stops_;
  // The stops that are left after a prefix, each with the least cost after the first of them.
  std::vector<std::pair<std::span<const Stop>, Cost>> rests_;
  std::optional<BudgetSearch<Cost>> budgets_;
  std::optional<Dijkstra<Cost>> widest_;
  std::optional<Dijkstra<int64_t>> by_edges_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_ROUTER_H_
