#ifndef PATHLIFT_SERVER_ENGINE_RANKING_STOP_SEARCH_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_STOP_SEARCH_H_

// The cheapest simple path to a target by way of one vertex, the *stop*. It has two *legs*, before
// and after the stop. Three things are tried in turn:
//
// 1. The cheapest legs, each by itself. They are the answer if they do not meet.
// 2. Two ways to the stop in the graph without directions (two_ways.h). They bound the cost, and
// are
//    the answer if the arcs allow them at that cost. In an undirected graph they always do.
// 3. A vertex at which the legs meet is banned from one leg or from the other, and so on. That can
//    take exponential time, as the problem is NP-hard for arcs.

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "server/engine/ranking/two_ways.h"
#include "server/engine/ranking/way_tree.h"

namespace pathlift {

template <typename Cost>
class StopSearch {
 public:
  // `edges` is the tree's graph without directions. The stop is no target. Refers to the instance
  // and the tree.
  StopSearch(const Instance& instance, Vertex stop, const WayTree<Cost>& to_target,
             const CostedGraph<Cost>& edges)
      : instance_(instance),
        stop_(stop),
        to_target_(to_target),
        to_stop_(to_target.arcs(), instance, {&stop_, 1}),
        detours_(instance.graph.vertex_count()),
        two_ways_(instance.graph.vertex_count()),
        first_leg_(instance.graph.vertex_count()) {
    if (instance.directed) undirected_to_stop_.emplace(edges, instance, Vertices(&stop_, 1));
  }

  WayTree<Cost>& to_stop() { return to_stop_; }
  Cost LeastFrom(Vertex v) const { return to_stop_.LeastFrom(v) + to_target_.LeastFrom(stop_); }

  // The path from `start`, which is not the stop, that misses the prefix. It does not depend on the
  // limit, if it is found. Requires both trees to have grown beyond the limit. After an interrupt
  // the result means nothing.
  Way<Cost> Find(const RoutePrefix& prefix, Vertex start, Cost limit, Interrupt& interrupt) {
    Legs legs = {.ways = {{{to_stop_.LeastFrom(start)}, {to_target_.LeastFrom(stop_)}}}};
    if (!Complete(legs, prefix, start, limit, interrupt)) return {legs.cost()};
    if (MeetingPoint(legs) == kNoVertex) return Joined(legs);

    // The stop's cost is in both ways of the flow.
    const Cost twice = to_target_.arcs().OfVertex(stop_);
    WayTree<Cost>& tree = undirected_to_stop_ ? *undirected_to_stop_ : to_stop_;
    if (!tree.GrowBeyond(limit + twice, interrupt)) return {};
    auto flow = two_ways_.Find(tree, start, instance_.targets, limit + twice, prefix, interrupt);
    if (!flow.found()) return {flow.cost < kUnreachable<Cost> ? flow.cost - twice : flow.cost};
    std::vector<Vertex> path = std::move(flow.ways[0]);
    auto back = flow.ways[1].rbegin();
    while (!instance_.MayEnd(path.back())) path.push_back(*++back);
    const Cost cost = to_target_.arcs().CostOf(path);
    if (cost <= flow.cost - twice) return {cost, std::move(path)};

    // Depth-first search needs a tight limit, so that rises by doubling its excess.
    const Cost least = std::max(legs.cost(), flow.cost - twice);
    Way<Cost> way = {least};
    while (!way.found() && way.cost <= limit && !interrupt.stopped()) {
      way = FindByBans(legs, prefix, start, std::min(2 * way.cost - least, limit), interrupt);
    }
    return way;
  }

 private:
  struct Legs {
    Cost cost() const { return ways[0].cost + ways[1].cost; }

    std::array<Way<Cost>, 2> ways;  // One that is not found yet has a lower bound.
    std::array<std::vector<Vertex>, 2> bans = {};
  };

  // Finds the legs that are missing. False if they cost more than the limit together.
  bool Complete(Legs& legs, const RoutePrefix& prefix, Vertex start, Cost limit,
                Interrupt& interrupt) {
    for (const int leg : {0, 1}) {
      Way<Cost>& way = legs.ways[leg];
      if (way.found()) continue;
      if (legs.cost() > limit) return false;
      const auto blocked = [&](Vertex v) {
        return prefix(v) || (leg == 1 && v == start) ||
               std::ranges::binary_search(legs.bans[leg], v);
      };
      const WayTree<Cost>& tree = leg == 0 ? to_stop_ : to_target_;
      way = detours_.Find(tree, leg == 0 ? start : stop_, limit - legs.ways[1 - leg].cost, blocked,
                          interrupt);
      if (!way.found()) return false;
      tree.Complete(way.vertices);
    }
    return true;
  }

  // The one that is farthest from the stop, or kNoVertex.
  Vertex MeetingPoint(const Legs& legs) {
    first_leg_.Assign(legs.ways[0].vertices);
    const std::vector<Vertex>& second = legs.ways[1].vertices;
    const Vertex last =
        *std::find_if(second.rbegin(), second.rend(), [&](Vertex v) { return first_leg_.Has(v); });
    return last != stop_ ? last : kNoVertex;
  }

  static Way<Cost> Joined(const Legs& legs) {
    Way<Cost> way = {legs.cost(), legs.ways[0].vertices};
    const std::vector<Vertex>& second = legs.ways[1].vertices;
    way.vertices.insert(way.vertices.end(), second.begin() + 1, second.end());
    return way;
  }

  // Depth first, so that memory stays small. Of the cheapest paths it gives the first.
  Way<Cost> FindByBans(Legs unbanned, const RoutePrefix& prefix, Vertex start, Cost limit,
                       Interrupt& interrupt) {
    Way<Cost> best = {kUnreachable<Cost>};
    std::vector<Legs> open;
    open.push_back(std::move(unbanned));
    while (!open.empty() && !interrupt.stopped()) {
      Legs legs = std::move(open.back());
      open.pop_back();
      if (!Complete(legs, prefix, start, limit, interrupt)) {
        if (!best.found()) best.cost = std::min(best.cost, legs.cost());
        continue;
      }
      interrupt.After(4 * (legs.ways[0].vertices.size() + legs.ways[1].vertices.size()));
      const Vertex meeting = MeetingPoint(legs);
      if (meeting == kNoVertex) {
        best = Joined(legs);
        limit = best.cost - 1;
        continue;
      }
      for (const int leg : {0, 1}) {
        Legs& banned = open.emplace_back(legs);
        banned.ways[leg].vertices.clear();
        banned.bans[leg].insert(std::ranges::lower_bound(banned.bans[leg], meeting), meeting);
      }
    }
    return best;
  }

  const Instance& instance_;
  const Vertex stop_;
  const WayTree<Cost>& to_target_;
  WayTree<Cost> to_stop_;
  std::optional<WayTree<Cost>> undirected_to_stop_;
  DetourSearch<Cost> detours_;
  TwoWaySearch<Cost> two_ways_;
  Route first_leg_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_STOP_SEARCH_H_
