#include "server/engine/direct/by_distance.h"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "server/engine/batch.h"

namespace pathlift {

SuccessorsByDistance::SuccessorsByDistance(const Graph& graph, Vertices goals, Vertices barred,
                                           Interrupt& interrupt)
    : distances_(Distances(graph.Reversed(), goals, barred, kFar, interrupt)),
      lists_(graph.vertex_count()),
      heads_(graph.arc_count() + Batch::kOverread) {
  // A counting sort of the vertices by distance. Appending them in that order sorts every list.
  std::vector<Vertex> starts(size_t{graph.vertex_count()} + 1);
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    lists_[v].first = graph.FirstArc(v);
    if (distances_[v] != kFar) ++starts[distances_[v] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Vertex> order(starts.back());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (distances_[v] != kFar) order[starts[distances_[v]]++] = v;
  }
  for (const Vertex w : order) {
    if (interrupt.After(2 * graph.Predecessors(w).size() + 1)) return;
    const uint32_t is_goal = distances_[w] == 0 ? 1 : 0;
    const uint32_t is_close = distances_[w] <= 1 ? 1 : 0;
    for (const Vertex v : graph.Predecessors(w)) {
      List& list = lists_[v];
      heads_[list.first + list.size++] = w;
      list.goals += is_goal;
      list.close += is_close;
    }
  }
}

std::vector<Vertex> SuccessorsByDistance::Sorted(Vertices vertices) const {
  std::vector<Vertex> sorted;
  std::ranges::copy_if(vertices, std::back_inserter(sorted),
                       [&](Vertex v) { return distances_[v] != kFar; });
  std::ranges::sort(sorted, {}, [&](Vertex v) { return std::pair(distances_[v], v); });
  return sorted;
}

}  // namespace pathlift
