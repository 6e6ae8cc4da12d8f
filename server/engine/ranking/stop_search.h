#ifndef PATHLIFT_SERVER_ENGINE_RANKING_STOP_SEARCH_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_STOP_SEARCH_H_

// The cheapest simple path to a target by way of stops (itineraries.h). Its *legs* lead from one
// stop to the next. Three things are tried in turn:
//
// 1. The cheapest legs, each by itself. They are the answer if they do not meet.
// 2. If one stop or one edge is left: two ways to it in the graph without directions (two_ways.h).
//    They bound the cost, and are the answer if the arcs allow them at that cost. In an undirected
//    graph they always do.
// 3. A vertex at which two legs meet is banned from one or from the other, and so on. That can take
//    exponential time, as the problem is NP-hard for arcs or for many stops.

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "server/engine/ranking/itineraries.h"
#include "server/engine/ranking/two_ways.h"
#include "server/engine/ranking/way_tree.h"

namespace pathlift {

template <typename Cost>
class StopSearch {
 public:
  using Stops = std::span<const Stop>;

  // `edges` is the tree's graph without directions. Refers to all but that.
  StopSearch(const Instance& instance, std::span<const Itinerary> itineraries,
             const WayTree<Cost>& to_target, const CostedGraph<Cost>& edges)
      : instance_(instance),
        itineraries_(itineraries),
        to_target_(to_target),
        edges_(edges),
        detours_(instance.graph.vertex_count()),
        two_ways_(instance.graph.vertex_count()),
        leg_(instance.graph.vertex_count()) {
    for (const Itinerary& stops : itineraries) {
      for (const auto& [v, by_edge] : stops)
        if (!by_edge) to_stops_.try_emplace(v, to_target.arcs(), instance, Vertices(&v, 1));
    }
  }

  // By stop: the tree of the ways to it.
  std::map<Vertex, WayTree<Cost>>& trees() { return to_stops_; }

  // For each itinerary that a route may follow from here, the stops that it has left.
  std::vector<Stops> RestsOf(const RoutePrefix& prefix, Vertex next = kNoVertex) const {
    std::vector<Stops> rests;
    for (const Itinerary& stops : itineraries_) {
      if (const auto passed = StopsPassed(stops, prefix, next))
        rests.push_back(Stops(stops).subspan(*passed));
    }
    return rests;
  }

  // A lower bound on the way from `start` to the first of these stops, or else to a target.
  Cost LeastOfLeg(Vertex start, Stops stops) const {
    if (!stops.empty() && stops[0].by_edge) return CostOfEdge(start, stops[0].vertex);
    return TreeTo(stops).LeastFrom(start);
  }
  // The same for all that comes after the first stop.
  Cost LeastAfter(Stops stops) const {
    Cost sum = 0;
    for (size_t i = 0; i < stops.size(); ++i)
      sum = CappedSum(sum, LeastOfLeg(stops[i].vertex, stops.subspan(i + 1)));
    return sum;
  }
  const WayTree<Cost>& TreeTo(Stops stops) const {
    return stops.empty() ? to_target_ : to_stops_.at(stops[0].vertex);
  }

  // The path from `start` by one of the rests, which misses the prefix. It does not depend on the
  // limit, if it is found. Requires rests with stops, and trees that have grown beyond the limit.
  // After an interrupt the result means nothing.
  Way<Cost> Find(const RoutePrefix& prefix, Vertex start, const std::vector<Stops>& rests,
                 Cost limit, Interrupt& interrupt) {
    std::vector<Legs> all;
    for (const Stops rest : rests) {
      Legs& legs = all.emplace_back(Legs{start, rest});
      for (size_t i = 0; i <= rest.size(); ++i)
        legs.ways.push_back({LeastOfLeg(legs.StartOf(i), rest.subspan(i))});
      Complete(legs, prefix, limit, interrupt);
    }
    const Legs& cheapest = *std::ranges::min_element(all, {}, &Legs::cost);
    Cost least = cheapest.cost();
    if (least > limit || interrupt.stopped()) return {least};
    if (!FindMeeting(cheapest)) return Joined(cheapest);

    const Stops stops = rests.front();
    if (stops.size() == 1 || (stops.size() == 2 && stops[1].by_edge)) {
      Way<Cost> way = FindByFlow(prefix, start, rests, limit, interrupt);
      if (way.found() || way.cost > limit) return way;
      least = std::max(least, way.cost);
    }
    // Depth-first search needs a tight limit, so that rises by doubling its excess.
    Way<Cost> way = {least};
    while (!way.found() && way.cost <= limit && !interrupt.stopped())
      way = FindByBans(all, prefix, std::min(2 * way.cost - least, limit), interrupt);
    return way;
  }

 private:
  struct Legs {
    Vertex StartOf(size_t leg) const { return leg == 0 ? start : stops[leg - 1].vertex; }
    bool IsEndOf(size_t leg, Vertex v) const {
      return v == StartOf(leg) || (leg < stops.size() && v == stops[leg].vertex);
    }
    Cost cost() const {
      Cost sum = 0;
      for (const Way<Cost>& way : ways) sum = CappedSum(sum, way.cost);
      return sum;
    }

    Vertex start;
    Stops stops;
    std::vector<Way<Cost>> ways = {};  // One that is not found yet has a lower bound.
    std::vector<std::pair<size_t, Vertex>> bans = {};  // Legs and vertices, sorted.
  };
  struct Meeting {
    std::array<size_t, 2> legs;
    Vertex vertex;
  };

  Cost CostOfEdge(Vertex from, Vertex to) const {
    return to_target_.arcs().CostOf(std::array{from, to});
  }

  // Finds the legs that are missing. False if they cost more than the limit together.
  bool Complete(Legs& legs, const RoutePrefix& prefix, Cost limit, Interrupt& interrupt) {
    for (size_t leg = 0; leg < legs.ways.size(); ++leg) {
      Way<Cost>& way = legs.ways[leg];
      if (way.found()) continue;
      if (legs.cost() > limit) return false;
      const Stops ahead = legs.stops.subspan(leg);
      const Vertex from = legs.StartOf(leg);
      const Vertex to = ahead.empty() ? kNoVertex : ahead[0].vertex;
      if (!ahead.empty() && ahead[0].by_edge) {
        way.vertices = {from, to};
        continue;
      }
      const auto blocked = [&](Vertex v) {
        const bool is_named = v == legs.start || instance_.Required(v) != 0;
        const bool is_own = v == from || v == to || (ahead.empty() && IsOnlyTarget(v));
        const bool is_taken = is_named || (!ahead.empty() && IsOnlyTarget(v));
        return prefix(v) || (is_taken && !is_own) ||
               std::ranges::binary_search(legs.bans, std::pair(leg, v));
      };
      way =
          detours_.Find(TreeTo(ahead), from, limit - (legs.cost() - way.cost), blocked, interrupt);
      if (!way.found()) return false;
      TreeTo(ahead).Complete(way.vertices);
    }
    return true;
  }

  bool IsOnlyTarget(Vertex v) const {
    return instance_.targets.size() == 1 && instance_.targets.front() == v;
  }

  // Of the first two legs that meet, the vertex that comes last in the second.
  std::optional<Meeting> FindMeeting(const Legs& legs) {
    for (size_t first = 0; first + 1 < legs.ways.size(); ++first) {
      leg_.Assign(legs.ways[first].vertices);
      for (size_t second = first + 1; second < legs.ways.size(); ++second) {
        const std::vector<Vertex>& way = legs.ways[second].vertices;
        for (size_t i = way.size() - 1; i > 0; --i) {
          if (leg_.Has(way[i])) return Meeting{{first, second}, way[i]};
        }
      }
    }
    return std::nullopt;
  }

  static Way<Cost> Joined(const Legs& legs) {
    Way<Cost> joined = {legs.cost(), {legs.start}};
    for (const Way<Cost>& way : legs.ways)
      joined.vertices.insert(joined.vertices.end(), way.vertices.begin() + 1, way.vertices.end());
    return joined;
  }

  // The path, or else a lower bound on its cost. Requires rests of one stop, or of one edge.
  Way<Cost> FindByFlow(const RoutePrefix& prefix, Vertex start, const std::vector<Stops>& rests,
                       Cost limit, Interrupt& interrupt) {
    std::vector<Vertex> goals;
    for (const Stop& stop : rests.front()) goals.push_back(stop.vertex);
    std::ranges::sort(goals);
    // Both ways of the flow pay for their goal, and neither for the edge.
    const Cost missing = edges_.CostOf(goals) - edges_.OfVertex(goals.back());
    WayTree<Cost>& tree =
        goals.size() == 1 && !instance_.directed
            ? to_stops_.at(goals[0])
            : undirected_.try_emplace(goals, edges_, instance_, goals).first->second;
    if (!tree.GrowBeyond(limit - missing, interrupt)) return {};
    auto flow = two_ways_.Find(tree, start, instance_.targets, limit - missing, prefix, interrupt);
    const Cost least = flow.cost < kUnreachable<Cost> ? flow.cost + missing : flow.cost;
    if (!flow.found()) return {least};
    std::vector<Vertex> path = std::move(flow.ways[0]);
    const auto comes_first = [&](Stops rest) { return rest[0].vertex == path.back(); };
    if (std::ranges::none_of(rests, comes_first)) return {least};
    auto back = flow.ways[1].rbegin();
    if (goals.size() == 2) path.push_back(*back);
    while (!instance_.MayEnd(path.back())) path.push_back(*++back);
    const Cost cost = to_target_.arcs().CostOf(path);
    return cost <= least ? Way<Cost>{cost, std::move(path)} : Way<Cost>{least};
  }

  // Depth first, so that memory stays small. Of the cheapest paths it gives the first.
  Way<Cost> FindByBans(std::vector<Legs> open, const RoutePrefix& prefix, Cost limit,
                       Interrupt& interrupt) {
    Way<Cost> best = {kUnreachable<Cost>};
    while (!open.empty() && !interrupt.stopped()) {
      Legs legs = std::move(open.back());
      open.pop_back();
      if (!Complete(legs, prefix, limit, interrupt) || legs.cost() > limit) {
        if (!best.found()) best.cost = std::min(best.cost, legs.cost());
        continue;
      }
      for (const Way<Cost>& way : legs.ways) interrupt.After(4 * way.vertices.size());
      const std::optional<Meeting> meeting = FindMeeting(legs);
      if (!meeting) {
        best = Joined(legs);
        limit = best.cost - 1;
        continue;
      }
      for (const size_t leg : meeting->legs) {
        if (legs.IsEndOf(leg, meeting->vertex)) continue;
        Legs& banned = open.emplace_back(legs);
        banned.ways[leg].vertices.clear();
        const std::pair ban(leg, meeting->vertex);
        banned.bans.insert(std::ranges::lower_bound(banned.bans, ban), ban);
      }
    }
    return best;
  }

  const Instance& instance_;
  const std::span<const Itinerary> itineraries_;
  const WayTree<Cost>& to_target_;
  const CostedGraph<Cost> edges_;
  std::map<Vertex, WayTree<Cost>> to_stops_;
  std::map<std::vector<Vertex>, WayTree<Cost>> undirected_;  // By their goals.
  DetourSearch<Cost> detours_;
  TwoWaySearch<Cost> two_ways_;
  Route leg_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_STOP_SEARCH_H_
