#include "server/graph/pieces.h"

#include <algorithm>
#include <numeric>

#include "server/graph/components.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

// Hopcroft and Tarjan's search, with an explicit stack, along the edges inside strong components.
void FindPieces(const Graph& graph, Pieces& pieces, Interrupt& interrupt) {
  struct Visit {
    uint32_t number = 0;  // In preorder, from 1.
    uint32_t low = 0;
    uint32_t next = 0;
  };
  std::vector<Visit> visits(graph.vertex_count());
  std::vector<Vertex> stack;
  std::vector<Vertex> unassigned;
  uint32_t visited = 0;
  const auto enter = [&](Vertex v) {
    visits[v].number = visits[v].low = ++visited;
    stack.push_back(v);
    unassigned.push_back(v);
  };
  for (Vertex root = 0; root < graph.vertex_count() && !interrupt.stopped(); ++root) {
    if (visits[root].number == 0) enter(root);
    while (!stack.empty() && !interrupt.After(3)) {
      const Vertex v = stack.back();
      Visit& visit = visits[v];
      if (visit.next < graph.Degree(v)) {
        const Vertex w = graph.Neighbors(v)[visit.next++];
        if (pieces.leaders[w] != pieces.leaders[v]) continue;
        if (visits[w].number == 0) enter(w);
        visit.low = std::min(visit.low, visits[w].number);
        continue;
      }
      stack.pop_back();
      if (stack.empty()) break;
      Visit& parent = visits[stack.back()];
      parent.low = std::min(parent.low, visit.low);
      if (visit.low < parent.number) continue;
      for (pieces.members.push_back(stack.back()); pieces.members.back() != v;
           unassigned.pop_back()) {
        pieces.members.push_back(unassigned.back());
      }
      pieces.piece_of.resize(pieces.members.size(), pieces.count());
      pieces.largest = std::max(pieces.largest, pieces.members.size() - pieces.starts.back());
      pieces.starts.push_back(pieces.members.size());
    }
    unassigned.clear();
  }
}

}  // namespace

Pieces Pieces::Of(const Graph& graph, Interrupt& interrupt) {
  Pieces pieces;
  pieces.leaders.resize(graph.vertex_count());
  if (graph.directed()) {
    ForEachStrongComponent(graph, interrupt, [&](Vertices component) {
      for (const Vertex v : component) pieces.leaders[v] = component.front();
    });
  }
  FindPieces(Underlying(graph, interrupt), pieces, interrupt);
  pieces.first_seats.resize(size_t{graph.vertex_count()} + 1);
  for (const Vertex v : pieces.members) ++pieces.first_seats[v];
  std::partial_sum(pieces.first_seats.begin(), pieces.first_seats.end(),
                   pieces.first_seats.begin());
  pieces.seats.resize(pieces.members.size());
  for (size_t seat = pieces.members.size(); seat-- > 0;) {
    pieces.seats[--pieces.first_seats[pieces.members[seat]]] = seat;
  }
  return pieces;
}

}  // namespace pathlift
