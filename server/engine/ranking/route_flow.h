#ifndef PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_FLOW_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_FLOW_H_

// Disjoint routes with the least sum, as a flow of one unit for each (Suurballe). A further unit
// takes the cheapest way that is left. That may run back along an earlier unit, and so reroute it.
//
//        .- y -.          first:   s a b t
//   s - a - b - t         second:  s x b, back to a, y t
//    `- x -'              routes:  s a y t  and  s x b t
//
// Each search subtracts the costs that the earlier ones found, which keeps every arc's cost from
// being negative. It stops at the target, so near ends cost little.

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/engine/instance/instance.h"
#include "server/engine/ranking/arc_costs.h"
#include "server/engine/ranking/route.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

template <typename Cost>
class RouteFlow {
 public:
  // Requires an uncut instance with a source and another target. Refers to it and to the rules.
  RouteFlow(const Instance& instance, const BoundRules& bound, const CostedGraph<Cost>& arcs)
      : instance_(instance),
        bound_(bound),
        arcs_(arcs),
        source_(instance.sources.front()),
        target_(instance.targets.front()),
        size_(instance.graph.vertex_count()),
        splits_(bound.rules.disjoint == Disjoint::kVertices),
        carries_(Zeroed<Flag>::Sparse(size_)),
        potentials_(Zeroed<Cost>::Sparse(2 * size_t{size_})),
        search_(2 * size_t{size_}) {}

  // False if no further unit fits, or if interrupted. Nothing has changed then.
  bool AddUnit(Interrupt& interrupt) {
    std::vector<Vertex> settled;
    search_.Clear();
    search_.Reach(source_, 0, kNoVertex, 0);
    while (search_.frontier() < kUnreachable<Cost>) {
      const Vertex node = search_.Settle();
      if (node == target_) {
        for (const Vertex other : settled)
          potentials_[other] += search_.cost(other) - search_.cost(target_);
        Send(search_.WayTo(target_));
        return true;
      }
      if (interrupt.After(kStepsToSettle + 4 * arcs_.graph.Degree(node % size_))) break;
      Leave(settled.emplace_back(node));
    }
    return false;
  }

  // The best comes first. A cycle in the flow costs nothing, and is left out.
  std::vector<Found> TakeRoutes() {
    std::vector<Found> routes;
    Route back(size_);
    while (carries_[target_] != 0) {
      Found& route = routes.emplace_back();
      std::vector<Unit> units;
      back.Assign({&target_, 1});
      for (Vertex v = target_; v != source_;) {
        const Vertex tail = tails_[v].back();
        units.push_back(*UnitOf(tail, v, Units(tail, v) - 1));
        Remove(tail, v);
        back.Has(v = tail) ? back.Truncate(back.PlaceOf(v) + 1) : back.Append(v);
        units.resize(back.size() - 1);
      }
      route.vertices.assign(back.vertices().rbegin(), back.vertices().rend());
      for (auto unit = units.rbegin(); unit != units.rend(); ++unit) {
        route.cost += unit->cost;
        if (bound_.each()) route.rows.push_back(unit->row);
      }
    }
    std::ranges::stable_sort(routes, {}, &Found::cost);
    return routes;
  }

 private:
  struct Unit {
    Cost cost = 0;
    EdgeRow row = 0;
  };

  // Where routes share no vertex, one that has a unit is two nodes: its *entry*, which leads only
  // back, and its *exit*, which has the vertex's number.
  bool IsSplit(Vertex v) const { return splits_ && carries_[v] != 0 && v != target_; }
  Vertex EntryOf(Vertex v) const { return IsSplit(v) ? size_ + v : v; }

  size_t Units(Vertex from, Vertex to) const {
    return carries_[to] != 0 ? std::ranges::count(tails_.at(to), from) : 0;
  }

  // How unit number `index` goes along an arc, if it can. Parallel edges are taken by rising cost.
  std::optional<Unit> UnitOf(Vertex from, Vertex to, size_t index) const {
    if (!bound_.each()) {
      if (index > 0) return std::nullopt;
      return Unit{arcs_.costs[arcs_.graph.ArcOf(from, to)]};
    }
    const auto cost_of = [&](EdgeRow row) -> Cost {
      return bound_.rules.RanksByWeight() ? bound_.weights->CostOfRow(row) + arcs_.OfVertex(to) : 1;
    };
    std::vector<EdgeRow> rows;
    bound_.AddRows(from, to, rows);
    if (index >= rows.size()) return std::nullopt;
    std::ranges::stable_sort(rows, {}, cost_of);
    return Unit{cost_of(rows[index]), rows[index]};
  }

  void Leave(Vertex node) {
    const Vertex v = node % size_;
    const Cost spent = search_.cost(node) + potentials_[node];
    const auto reach = [&](Vertex next, Cost cost) {
      search_.Reach(next, spent + cost - potentials_[next], node, 0);
    };
    if (node != EntryOf(v)) {
      reach(EntryOf(v), 0);
    } else if (carries_[v] != 0) {
      for (const Vertex tail : tails_.at(v))
        reach(tail, -UnitOf(tail, v, Units(tail, v) - 1)->cost);
    }
    if (node != v) return;
    arcs_.ForEachArc(v, [&](Vertex w, Cost cost) {
      if (w == source_ || !instance_.Has(w) || (!splits_ && Units(w, v) > 0)) return;
      const size_t units = Units(v, w);
      if (units == 0) return reach(EntryOf(w), cost);
      if (const std::optional<Unit> unit = UnitOf(v, w, units)) reach(EntryOf(w), unit->cost);
    });
  }

  void Send(const std::vector<Vertex>& nodes) {
    for (size_t i = 1; i < nodes.size(); ++i) {
      const Vertex from = nodes[i - 1] % size_;
      const Vertex to = nodes[i] % size_;
      if (from == to) continue;
      if (splits_ ? nodes[i - 1] != from : Units(to, from) > 0) {
        Remove(to, from);
        continue;
      }
      if (nodes[i] == to) potentials_[size_ + to] = potentials_[to];
      tails_[to].push_back(from);
      carries_[to] = 1;
    }
  }

  void Remove(Vertex from, Vertex to) {
    std::vector<Vertex>& tails = tails_[to];
    tails.erase(std::ranges::find(tails, from));
    carries_[to] = tails.empty() ? 0 : 1;
  }

  const Instance& instance_;
  const BoundRules& bound_;
  const CostedGraph<Cost> arcs_;
  const Vertex source_;
  const Vertex target_;
  const Vertex size_;
  const bool splits_;
  absl::flat_hash_map<Vertex, std::vector<Vertex>> tails_;  // Of the units that enter a vertex.
  Zeroed<Flag> carries_;                                    // By vertex: whether any does.
  Zeroed<Cost> potentials_;                                 // By node.
  Dijkstra<Cost> search_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_FLOW_H_
