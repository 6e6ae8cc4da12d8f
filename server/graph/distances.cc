#include "server/graph/distances.h"

namespace pathlift {

std::vector<uint32_t> Distances(const Graph& graph, Vertices roots, Vertices barred,
                                uint32_t radius, Interrupt& interrupt) {
  std::vector<uint32_t> distances(graph.vertex_count(), kFar);
  for (const Vertex v : barred) distances[v] = 0;  // As if reached already.
  std::vector<Vertex> queue;
  const auto reach = [&](Vertices vertices, uint32_t distance) {
    for (const Vertex v : vertices) {
      if (distances[v] != kFar) continue;
      distances[v] = distance;
      if (distance < radius) queue.push_back(v);
    }
  };
  reach(roots, 0);
  for (size_t i = 0; i < queue.size() && !interrupt.After(1 + graph.Degree(queue[i])); ++i) {
    reach(graph.Neighbors(queue[i]), distances[queue[i]] + 1);
  }
  for (const Vertex v : barred) distances[v] = kFar;
  return distances;
}

}  // namespace pathlift
