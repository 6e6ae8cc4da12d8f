#include "server/engine/instance/instance.h"

#include <algorithm>

#include "server/graph/subgraph.h"

namespace pathlift {

std::shared_ptr<const Instance> Instance::Forwards(std::shared_ptr<const Instance> instance) {
  if (!instance->reversed) return instance;
  const Instance& it = *instance;
  auto turned = std::make_shared<Instance>(Instance{.stored = it.stored,
                                                    .graph = it.graph.Reversed(),
                                                    .renumbered = it.renumbered,
                                                    .to_stored = it.to_stored,
                                                    .shares_graph = it.shares_graph,
                                                    .directed = it.directed,
                                                    .cycles = it.cycles,
                                                    .lengths = it.lengths,
                                                    .empty = it.empty,
                                                    .has_sources = it.has_targets,
                                                    .has_targets = it.has_sources,
                                                    .sources = it.targets,
                                                    .targets = it.sources,
                                                    .through = it.through,
                                                    .named = it.named,
                                                    .absent = it.absent});
  turned->Mark();
  return turned;
}

void Instance::Mark() {
  marks = Zeroed<uint8_t>(graph.vertex_count());
  marks_of_all = (has_sources ? 0 : kSource) | (has_targets ? 0 : kTarget);
  for (const Vertex v : sources) marks[v] |= kSource;
  for (const Vertex v : targets) marks[v] |= kTarget;
  for (const Vertex v : through) marks[v] |= kThrough;
  for (const Vertex v : absent) marks[v] |= kAbsent;
}

Graph Instance::PresentGraph(Interrupt& interrupt) const {
  if (absent.empty()) return graph;
  VertexSet present(graph.vertex_count(), 1);
  for (const Vertex v : absent) present[v] = 0;
  return Induced(graph, present, interrupt);
}

void Instance::ToStored(Batch& batch, Batch::Mark from) const {
  if (renumbered) batch.Renumber(from, to_stored);
  if (reversed) batch.Reverse(from);
}

Vertex Instance::FromStored(Vertex v) const {
  if (!renumbered) return v < graph.vertex_count() ? v : kNoVertex;
  const auto place = std::ranges::lower_bound(to_stored, v);
  return place != to_stored.end() && *place == v ? place - to_stored.begin() : kNoVertex;
}

std::optional<std::vector<Vertex>> Instance::FromStored(Vertices solution) const {
  std::vector<Vertex> converted;
  for (const Vertex v : solution) {
    if (converted.emplace_back(FromStored(v)) == kNoVertex) return std::nullopt;
  }
  if (reversed) std::ranges::reverse(converted);
  return converted;
}

}  // namespace pathlift
