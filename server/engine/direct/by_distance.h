#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_BY_DISTANCE_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_BY_DISTANCE_H_

// The successors of every vertex, sorted by their distance to a set of goals.
//
// A search that has r edges left may step only to successors within r of a goal. They are a prefix
// of the sorted list, so a hub costs what it contributes, and not its degree at every visit.
// Building takes O(n + m).
//
//   h -> a -> t      goals: t       the list of h:  t (0), a (1), c (2)
//   h -> c -> a                     with 2 edges left, the search reads  t a  and stops
//   h -> t

#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/base/sorted.h"
#include "server/graph/distances.h"
#include "server/graph/graph.h"

namespace pathlift {

class SuccessorsByDistance {
 public:
  // Ways to a goal keep off `barred`, and those vertices are in no list. After an interrupt the
  // result means nothing.
  SuccessorsByDistance(const Graph& graph, Vertices goals, Vertices barred, Interrupt& interrupt);

  // kFar if no goal can be reached.
  uint32_t Distance(Vertex v) const { return distances_[v]; }

  // The successors that reach a goal, nearest first and then by number. All of these lists may be
  // read Batch::kOverread past their ends.
  Vertices Onward(Vertex v) const { return {&heads_[lists_[v].first], lists_[v].size}; }
  // Those that are goals.
  Vertices Goals(Vertex v) const { return {&heads_[lists_[v].first], lists_[v].goals}; }
  // Those that are goals, or an edge away from one.
  Vertices Close(Vertex v) const { return {&heads_[lists_[v].first], lists_[v].close}; }
  // The start of a list that is sorted like these: its vertices within `edges` of a goal.
  Vertices Within(Vertices list, uint32_t edges) const {
    if (list.empty() || distances_[list.back()] <= edges) return list;
    const auto near = [&](Vertex w) { return distances_[w] <= edges; };
    return list.first(CountWhile(list.data(), list.size(), near));
  }
  // Those of `vertices` that reach a goal, sorted like a list.
  std::vector<Vertex> Sorted(Vertices vertices) const;

 private:
  struct List {
    Arc first = 0;
    uint32_t goals = 0;
    uint32_t close = 0;
    uint32_t size = 0;
  };

  std::vector<uint32_t> distances_;
  std::vector<List> lists_;
  std::vector<Vertex> heads_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_BY_DISTANCE_H_
