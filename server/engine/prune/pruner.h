#ifndef PATHLIFT_SERVER_ENGINE_PRUNE_PRUNER_H_
#define PATHLIFT_SERVER_ENGINE_PRUNE_PRUNER_H_

// Proves that a subtree of a search holds no solution. Only empty subtrees go, so a stream keeps
// its order. Every search has one pruner, and asks it only after a silence (prune_schedule.h).
//
// | what is asked for                         | the test that decides it                    |
// |-------------------------------------------|---------------------------------------------|
// | an end, with no lower bound on the length | reach (rest.h), exactly                     |
// | an exact length                           | witnesses, exactly; in a DAG, walks         |
// | through vertices                          | blocks, tour and flow, as far as they can   |
// | nearly all vertices                       | blocks and matching, as far as they can     |

#include <cstdint>

#include "platform/zeroed.h"
#include "server/base/interrupt.h"
#include "server/engine/prune/rest.h"

namespace pathlift {

enum class Rigour : uint8_t {
  kQuick,     // The tests that take about linear time.
  kThorough,  // Those, and then the ones that may take all the time that there is.
};

// Its memory is linear in the graph, plus kWitnessBytes during a test. Both functions say false if
// interrupted.
class Pruner {
 public:
  explicit Pruner(Vertex vertex_count) : vertex_count_(vertex_count) {}

  bool Refutes(const Rest& rest, Rigour rigour, Interrupt& interrupt);

  // For a path that grows at both ends in an undirected graph: whether there are no disjoint arms
  // of `left` and `right` edges, both above 0, over open vertices. The ends may be one vertex.
  bool RefutesArms(const Graph& graph, Vertex left_end, uint32_t left, Vertex right_end,
                   uint32_t right, absl::FunctionRef<bool(Vertex)> open, Rigour rigour,
                   Interrupt& interrupt);

 private:
  Residue ResidueOf(const Rest& rest, Interrupt& interrupt);

  Vertex vertex_count_;
  Zeroed<uint32_t> scratch_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PRUNE_PRUNER_H_
