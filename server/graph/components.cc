#include "server/graph/components.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace pathlift {
namespace {

std::vector<Vertex> Postorder(const Graph& graph, Interrupt& interrupt) {
  std::vector<Vertex> order;
  VertexSet seen(graph.vertex_count());
  std::vector<std::pair<Vertex, uint32_t>> stack;
  for (Vertex root = 0; root < seen.size(); ++root) {
    if (std::exchange(seen[root], 1) == 0) stack.emplace_back(root, 0);
    while (!stack.empty() && !interrupt.After(1)) {
      auto& [v, next] = stack.back();
      if (next == graph.Degree(v)) {
        order.push_back(v);
        stack.pop_back();
      } else if (const Vertex w = graph.Neighbors(v)[next++]; std::exchange(seen[w], 1) == 0) {
        stack.emplace_back(w, 0);
      }
    }
  }
  return order;
}

}  // namespace

// Kosaraju's method.
void ForEachStrongComponent(const Graph& graph, Interrupt& interrupt,
                            absl::FunctionRef<void(Vertices)> visit) {
  const std::vector<Vertex> order = Postorder(graph, interrupt);
  VertexSet seen(graph.vertex_count());
  std::vector<Vertex> members;
  std::vector<size_t> starts = {0};
  for (auto root = order.rbegin(); root != order.rend(); ++root) {
    if (std::exchange(seen[*root], 1) != 0) continue;
    members.push_back(*root);
    for (size_t i = starts.back(); i < members.size(); ++i) {
      if (interrupt.After(graph.Predecessors(members[i]).size() + 1)) return;
      for (const Vertex w : graph.Predecessors(members[i])) {
        if (std::exchange(seen[w], 1) == 0) members.push_back(w);
      }
    }
    starts.push_back(members.size());
  }
  for (size_t i = starts.size(); i-- > 1;) {
    visit(Vertices(members).subspan(starts[i - 1], starts[i] - starts[i - 1]));
  }
}

absl::StatusOr<ComponentCensus> CountComponents(const Graph& graph, Interrupt& interrupt) {
  ComponentCensus census;
  std::vector<bool> seen(graph.vertex_count());
  std::vector<Vertex> component;
  const auto reach = [&](Vertices vertices) {
    for (const Vertex v : vertices) {
      if (!seen[v]) component.push_back(v);
      seen[v] = true;
    }
  };
  for (Vertex root = 0; root < graph.vertex_count(); ++root) {
    if (seen[root]) continue;
    component.clear();
    reach({&root, 1});
    Vertex size = 0;
    while (size < component.size()) {
      const Vertex v = component[size++];
      if (interrupt.After(1 + graph.Degree(v))) return Interrupt::Error();
      reach(graph.Neighbors(v));
      if (graph.directed()) reach(graph.Predecessors(v));
    }
    ++census.count;
    census.largest = std::max(census.largest, size);
    if (size == 1) ++census.isolated;
  }
  return census;
}

}  // namespace pathlift
