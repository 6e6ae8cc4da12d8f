#ifndef PATHLIFT_SERVER_ENGINE_STATES_ANNEAL_ORDER_H_
#define PATHLIFT_SERVER_ENGINE_STATES_ANNEAL_ORDER_H_

// Improves an order for the sweep (sweep_order.h) by simulated annealing.
//
// An order that was grown a vertex at a time puts off dense parts of the graph, and pays for that
// later. Here each vertex in turn moves to the place where the whole order is cheapest. Noise in
// the prices, which fades with time, lets groups of vertices pass each other.

#include "server/base/interrupt.h"
#include "server/engine/states/sweep_order.h"
#include "server/graph/graph.h"

namespace pathlift {

// `graph` is undirected. If the sweep `sorts_twins` (twin_slots.h), they are priced lower. The
// effort is bounded, and a small part of what the sweep promises to cost. The same on every
// machine.
SweepOrder AnnealOrder(const Graph& graph, const SweepOrder& start, bool sorts_twins,
                       Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_ANNEAL_ORDER_H_
