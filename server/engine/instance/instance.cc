#include "server/engine/instance/instance.h"

#include <algorithm>

#include "server/graph/subgraph.h"

namespace pathlift {

Graph Instance::PresentGraph(Interrupt& interrupt) const {
  if (absent.empty()) return graph;
  VertexSet present(graph.vertex_count(), 1);
  for (const Vertex v : absent) present[v] = 0;
  return Induced(graph, present, interrupt);
}

void Instance::ToSource(Batch& batch, Batch::Mark from) const {
  if (renumbered) batch.Renumber(from, to_source);
  if (reversed) batch.Reverse(from);
}

Vertex Instance::FromSource(Vertex v) const {
  if (!renumbered) return v < graph.vertex_count() ? v : kNoVertex;
  const auto place = std::ranges::lower_bound(to_source, v);
  return place != to_source.end() && *place == v ? place - to_source.begin() : kNoVertex;
}

std::optional<std::vector<Vertex>> Instance::FromSource(Vertices solution) const {
  std::vector<Vertex> converted;
  for (const Vertex v : solution) {
    if (converted.emplace_back(FromSource(v)) == kNoVertex) return std::nullopt;
  }
  if (reversed) std::ranges::reverse(converted);
  return converted;
}

}  // namespace pathlift
