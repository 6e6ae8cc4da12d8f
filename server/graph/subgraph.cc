#include "server/graph/subgraph.h"

#include <algorithm>
#include <cassert>
#include <iterator>

namespace pathlift {

Graph CutOut(const Graph& graph, Vertices vertices, std::span<uint32_t> numbers,
             Interrupt& interrupt) {
  assert(std::ranges::is_sorted(vertices));
  // A hub's list may be far longer than the cut. It is then searched, and not read.
  constexpr size_t kStepsPerSearch = 32;
  for (Vertex i = 0; i < vertices.size(); ++i) numbers[vertices[i]] = i + 1;
  Graph cut =
      BuildByLists(vertices.size(), graph.directed(), interrupt, [&](Vertex v, auto& heads) {
        const Vertices list = graph.Neighbors(vertices[v]);
        if (list.size() > kStepsPerSearch * vertices.size()) {
          for (Vertex w = 0; w < vertices.size(); ++w) {
            if (std::ranges::binary_search(list, vertices[w])) heads.push_back(w);
          }
          return kStepsPerSearch * vertices.size();
        }
        for (const Vertex w : list) {
          if (numbers[w] != 0) heads.push_back(numbers[w] - 1);
        }
        return list.size();
      });
  for (const Vertex v : vertices) numbers[v] = 0;
  return cut;
}

Graph Induced(const Graph& graph, const VertexSet& keep, Interrupt& interrupt) {
  return BuildByLists(graph.vertex_count(), graph.directed(), interrupt,
                      [&](Vertex v, auto& heads) {
                        const Vertices list = keep[v] != 0 ? graph.Neighbors(v) : Vertices();
                        std::ranges::copy_if(list, std::back_inserter(heads),
                                             [&](Vertex w) { return keep[w] != 0; });
                        return list.size();
                      });
}

Graph SpreadOut(const Graph& graph, Vertices vertices, Vertex vertex_count, Interrupt& interrupt) {
  Vertex next = 0;
  return BuildByLists(vertex_count, graph.directed(), interrupt, [&](Vertex v, auto& heads) {
    const bool inside = next < vertices.size() && vertices[next] == v;
    const Vertices list = inside ? graph.Neighbors(next++) : Vertices();
    for (const Vertex w : list) heads.push_back(vertices[w]);
    return list.size();
  });
}

Graph Underlying(const Graph& graph, Interrupt& interrupt) {
  if (!graph.directed()) return graph;
  return BuildByLists(graph.vertex_count(), false, interrupt, [&](Vertex v, auto& heads) {
    std::ranges::set_union(graph.Neighbors(v), graph.Predecessors(v), std::back_inserter(heads));
    return graph.Degree(v) + graph.Predecessors(v).size();
  });
}

}  // namespace pathlift
