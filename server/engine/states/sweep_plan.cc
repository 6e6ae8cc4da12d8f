#include "server/engine/states/sweep_plan.h"

#include <algorithm>
#include <set>
#include <span>

namespace pathlift {

SweepPlan::SweepPlan(const Instance& instance, const Graph& graph, Vertices order)
    : instance_(instance),
      forced_{instance.sources.size() == 1 ? instance.sources.front() : kNoVertex,
              instance.targets.size() == 1 ? instance.targets.front() : kNoVertex},
      decisions_of_(graph.vertex_count()),
      distances_(graph.vertex_count(), kFar) {
  std::vector<uint32_t> left(graph.vertex_count());
  for (const Vertex v : order)
    left[v] = graph.Degree(v) + (graph.directed() ? graph.Predecessors(v).size() : 0);
  VertexSet placed(graph.vertex_count());
  std::vector<uint8_t> slots(graph.vertex_count());
  std::set<uint8_t> spare;
  const auto end_at = [&](Vertex v) {
    const bool enters = decisions_of_[v].empty();
    if (enters) slots[v] = spare.empty() ? width_++ : spare.extract(spare.begin()).value();
    decisions_of_[v].push_back(decisions_.size());
    return End{v, slots[v], enters, --left[v]};
  };
  for (const Vertex v : order) {
    std::vector<Edge> edges;
    for (const Vertex w : graph.Predecessors(v)) {
      if (placed[w] != 0) edges.push_back({w, v});
    }
    for (const Vertex w : graph.directed() ? graph.Neighbors(v) : Vertices()) {
      if (placed[w] != 0) edges.push_back({v, w});
    }
    // Those neighbours first that leave the frontier soonest.
    std::ranges::stable_sort(edges, {}, [&](Edge edge) { return left[edge.from + edge.to - v]; });
    for (const Edge edge : edges) {
      const Decision decision = {end_at(edge.from), end_at(edge.to)};
      for (const End& end : decisions_.emplace_back(decision)) {
        if (end.left == 0) spare.insert(end.slot);
      }
    }
    placed[v] = 1;
  }
}

std::vector<uint32_t> SweepPlan::DistancesFrom(Vertex v, Vertices targets, size_t first,
                                               uint32_t radius, Interrupt& interrupt) const {
  std::vector<Vertex> reached = {v};
  distances_[v] = 0;
  for (size_t i = 0; i < reached.size() && distances_[reached[i]] < radius; ++i) {
    const Vertex u = reached[i];
    if (interrupt.After(1 + decisions_of_[u].size())) break;
    for (const uint32_t index : decisions_of_[u]) {
      const Vertex w = decisions_[index][0].vertex + decisions_[index][1].vertex - u;
      if (index < first || distances_[w] != kFar) continue;
      distances_[w] = distances_[u] + 1;
      reached.push_back(w);
    }
  }
  std::vector<uint32_t> found;
  for (const Vertex target : targets)
    found.push_back(target != kNoVertex ? distances_[target] : kFar);
  for (const Vertex u : reached) distances_[u] = kFar;
  return found;
}

std::vector<uint64_t> SweepPlan::EdgesLeft(Vertex v, size_t first, size_t most) const {
  std::vector<uint64_t> edges;
  const std::vector<uint32_t>& all = decisions_of_[v];
  const std::span<const uint32_t> left(std::ranges::lower_bound(all, first), all.end());
  if (left.size() > most) return edges;
  for (const uint32_t index : left) {
    const auto& [tail, head] = decisions_[index];
    const uint64_t other = tail.vertex == v ? head.vertex : tail.vertex;
    edges.push_back(2 * other + (instance_.directed && head.vertex == v ? 1 : 0));
  }
  std::ranges::sort(edges);
  return edges;
}

}  // namespace pathlift
