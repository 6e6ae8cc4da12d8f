// Counts the ways to add two vertices at each end of a path, in time linear in the ways at one end
// plus those at the other, where a search would take their product.
//
//   a2 - a1 - [ path ] - b1 - b2
//
// An arm b1 b2 goes with all arms at the other end, less those that hold b1, less those that hold
// b2, plus those that hold both. There is one of the latter for each of b1 and b2 that is next to
// the other end. So it is enough to give every vertex a weight: the arms that hold it, less one if
// they can start there.

#ifndef PATHLIFT_SERVER_ENGINE_TREE_ARM_COUNTER_H_
#define PATHLIFT_SERVER_ENGINE_TREE_ARM_COUNTER_H_

#include <cstdint>

#include "server/engine/tree/tree.h"
#include "server/graph/graph.h"

namespace pathlift {

class ArmCounter {
 public:
  // The first end is gone over twice, so it should be the one with fewer arms.
  uint64_t Count(const Arms& arms, const Flag* used, uint64_t& steps) {
    const Graph& graph = *arms.graph;
    if (weights_.size() == 0) weights_ = Zeroed<int64_t>(graph.vertex_count());
    int64_t* const weights = weights_.data();
    int64_t first_arms = 0;
    ForEachStart(graph, arms.first_end, used, steps, [&](Vertex a1, Vertices next) {
      int64_t count = 0;
      for (const Vertex a2 : next) {
        ++weights[a2];
        count += used[a2] ^ 1U;
      }
      weights[a1] += count - 1;
      first_arms += count;
    });
    uint64_t total = 0;
    ForEachStart(graph, arms.second_end, used, steps, [&](Vertex b1, Vertices next) {
      const int64_t without_b1 = first_arms - weights[b1];
      for (const Vertex b2 : next) total += (used[b2] ^ 1U) * (without_b1 - weights[b2]);
    });
    ForEachStart(graph, arms.first_end, used, steps, [&](Vertex a1, Vertices next) {
      for (const Vertex a2 : next) weights[a2] = 0;
      weights[a1] = 0;
    });
    return total;
  }

 private:
  template <typename Visit>
  static void ForEachStart(const Graph& graph, Vertex end, const Flag* used, uint64_t& steps,
                           Visit visit) {
    for (const Vertex v : graph.Neighbors(end)) {
      if (used[v] != 0) continue;
      steps += graph.Degree(v);
      visit(v, graph.Neighbors(v));
    }
  }

  Zeroed<int64_t> weights_;  // All 0 between calls. Those of used vertices mean nothing.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_ARM_COUNTER_H_
