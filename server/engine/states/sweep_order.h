#ifndef PATHLIFT_SERVER_ENGINE_STATES_SWEEP_ORDER_H_
#define PATHLIFT_SERVER_ENGINE_STATES_SWEEP_ORDER_H_

// Finds an order of the vertices in which few of them have neighbours both before and after any
// point. Those are the *frontier* of a sweep, whose states grow exponentially with it.
//
// The best order is NP-hard to find. This grows orders a vertex at a time, keeps the most promising
// few (a beam search), and keeps more of them only where the sweep itself promises to be costly.
// anneal_order.h improves the result.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/base/interrupt.h"
#include "server/graph/graph.h"

namespace pathlift {

inline constexpr size_t kWidestFrontier = 56;

// By how much a placed vertex multiplies the states, if so many of its edges are decided and open.
inline double StateGrowth(uint32_t decided, uint32_t open) {
  if (open == 0) return 1;
  if (decided == 0) return 1.35;
  return open == 1 || decided == 1 ? 2.85 : 3.85;
}

struct SweepOrder {
  std::vector<Vertex> vertices;  // Those that have an edge.
  double states = 0;             // A rough guess of all that a sweep would have.
};

// About what a sweep between two ends costs for each of those states, if k has no bound.
inline constexpr double kStepsPerGuessedState = 64;

// `graph` is undirected; `hints` are good vertices to start at. Nothing if every order tried has a
// frontier wider than kWidestFrontier, or if interrupted. The same on every machine.
std::optional<SweepOrder> FindSweepOrder(const Graph& graph, Vertices hints, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_SWEEP_ORDER_H_
