#include "server/engine/kernel/kernel.h"

#include <algorithm>

#include "server/engine/kernel/marking.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

void ListVertices(const Graph& graph, Kernel& kernel, Interrupt& interrupt) {
  VertexSet inside(graph.vertex_count());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (kernel.roles[v] == Role::kCore) {
      kernel.core.push_back(v);
    } else if (kernel.roles[v] == Role::kKept) {
      kernel.free.push_back(v);
    } else {
      continue;
    }
    inside[v] = 1;
    kernel.vertices.push_back(v);
  }
  kernel.kept_count = kernel.free.size();
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (kernel.roles[v] == Role::kDropped) kernel.free.push_back(v);
  }
  kernel.graph = Induced(graph, inside, interrupt);
}

}  // namespace

absl::StatusOr<Kernel> Kernel::Build(const Graph& graph, const VertexSet& present,
                                     const VertexSet& remainder, KernelType type,
                                     Interrupt& interrupt) {
  Kernel kernel;
  kernel.type = type;
  kernel.roles.assign(graph.vertex_count(), Role::kAbsent);
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (present[v] == 0) continue;
    kernel.roles[v] = remainder[v] != 0 ? Role::kDropped : Role::kCore;
    if (remainder[v] == 0) kernel.modulator.push_back(v);
  }
  kernel.parts = Parts::Find(graph, remainder, type.family == Family::kComponents, interrupt);
  switch (type.family) {
    case Family::kCover:
      MarkCoverKernel(graph, kernel, interrupt);
      break;
    case Family::kComponents:
      MarkComponentKernel(graph, kernel, interrupt);
      break;
    case Family::kClique:
      MarkCliqueKernel(graph, kernel, interrupt);
      break;
  }
  if (interrupt.stopped()) return Interrupt::Error();
  ListVertices(graph, kernel, interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  return kernel;
}

Vertices Kernel::Filler(Lengths lengths) const {
  if (type.family != Family::kClique || lengths.min <= CliqueFloor()) return {};
  const Vertices dropped = Vertices(free).subspan(kept_count);
  return dropped.first(std::min<size_t>(dropped.size(), lengths.min - CliqueFloor()));
}

Lengths Kernel::Reduce(Lengths lengths) const {
  const auto filler = static_cast<uint32_t>(Filler(lengths).size());
  lengths.min -= filler;
  if (lengths.max != Lengths::kUnbounded) lengths.max -= std::min(filler, lengths.max);
  return lengths;
}

size_t Kernel::memory_bytes() const {
  return roles.size() + graph.memory_bytes() + parts.memory_bytes() +
         (modulator.size() + core.size() + vertices.size() + free.size()) * sizeof(Vertex);
}

}  // namespace pathlift
