#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_CYCLE_COMPONENTS_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_CYCLE_COMPONENTS_H_

// Which vertices can still share a cycle, as the search for all cycles removes one start after
// another.
//
// A cycle lies in one block of one strong component of what is left. Without knowing them, each of
// n starts could search the whole graph for one short cycle, or for none. Finding them takes a
// pass, so that is done anew only when the searches since the last have cost far more.
//
//   a <-> b -> c <-> d -> e <-> f      three components, so the search from e never sees a to d

#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/graph/graph.h"

namespace pathlift {

class CycleComponents {
 public:
  // `rank` is as in Bounds.
  CycleComponents(const Graph& graph, const uint32_t* rank) : graph_(graph), rank_(rank) {}

  // False only if no cycle has both.
  bool MayShareCycle(Vertex v, Vertex start) const {
    return homes_.empty() || homes_[v].block == homes_[start].block || homes_[v].entry == start ||
           homes_[start].entry == v;
  }

  // To be called at each start, with the search's steps so far. Looks again at the vertices of at
  // least this rank, if that is due. Until the next call, only those may be asked about.
  void Refresh(uint32_t least_rank, uint64_t steps, Interrupt& interrupt);

 private:
  // Every vertex is the entry of some blocks, and another member of one at the most.
  struct Home {
    uint32_t block = 0;
    Vertex entry = kNoVertex;
  };

  const Graph& graph_;
  const uint32_t* rank_;
  std::vector<Home> homes_;
  uint32_t least_rank_ = 0;
  uint64_t steps_ = 0;    // At the last call.
  uint64_t charged_ = 0;  // Steps that better knowledge might have saved.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_CYCLE_COMPONENTS_H_
