#ifndef PATHLIFT_SERVER_ENGINE_PLAN_ESTIMATE_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_ESTIMATE_H_

#include <cstdint>

#include "server/base/interrupt.h"
#include "server/engine/instance/problem.h"

namespace pathlift {

// All are estimates by probing (probe.h), take some milliseconds, and are the same on every run.

// The steps that it takes to list the problem's solutions by its method, and to pass them on.
// `effort` multiplies the probes.
double EstimateListing(const Problem& problem, uint32_t effort, Interrupt& interrupt);

// The same for counting them.
double EstimateCounting(const Problem& problem, uint32_t effort, Interrupt& interrupt);

// The depth at which the problem's tree is split into so many shards.
uint32_t ShardDepth(const Problem& problem, uint32_t shards, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_ESTIMATE_H_
