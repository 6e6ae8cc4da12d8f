#include "server/engine/formulas/ranked.h"

#include <numeric>

#include "server/graph/order.h"

namespace pathlift {

RankedGraph::RankedGraph(const Graph& graph, Interrupt& interrupt)
    : original_(graph.vertex_count()), lists_(size_t{size()} + 1), heads_(graph.arc_count()) {
  std::iota(original_.begin(), original_.end(), 0);
  original_ = SortedByDegree(graph, original_);
  std::vector<Index> next(size());  // By original number.
  for (Vertex v = 0; v < size(); ++v) {
    next[original_[v]] = Begin(v);
    lists_[v + 1].begin = Begin(v) + graph.Degree(original_[v]);
  }
  // Each vertex in turn joins the lists of its neighbours, which so come out sorted.
  for (Vertex v = 0; v < size() && !interrupt.After(Degree(v) + 1); ++v) {
    lists_[v].first_up = next[original_[v]];
    for (const Vertex w : graph.Neighbors(original_[v])) heads_[next[w]++] = v;
  }
}

uint64_t WedgeWalker::Load(Vertex top) {
  uint32_t* const marks = marks_.data();
  Vertex* const ends = ends_.data();
  size_t count = 0;
  uint64_t twice = 0;
  ForEachWedge(top, [&](Index, Index arc) {
    const Vertex x = graph_.Head(arc);
    ends[count] = x;
    count += marks[x] == 0 ? 1 : 0;
    twice += marks[x];
    marks[x] += 2;
  });
  for (Index down = graph_.Begin(top); down < graph_.FirstUp(top); ++down) {
    uint32_t& mark = marks[graph_.Head(down)];
    mark += mark != 0 ? 1 : 0;
  }
  end_count_ = count;
  return twice / 2;
}

void WedgeWalker::Unload() {
  for (const Vertex x : ends()) marks_[x] = 0;
  steps_ += end_count_;
}

}  // namespace pathlift
