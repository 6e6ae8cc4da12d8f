#ifndef PATHLIFT_SERVER_ENGINE_TREE_PILOT_H_
#define PATHLIFT_SERVER_ENGINE_TREE_PILOT_H_

// How a sampler that draws by rejection takes part in a race (race.h). Both functions return false
// if it was stopped.

#include <algorithm>
#include <cstdint>

#include "server/base/race.h"
#include "server/engine/method.h"

namespace pathlift {

// Lets rivals go first, for about as long as a table of walks would take.
inline bool WaitForTable(uint32_t longest, uint64_t graph_size, Workers& workers) {
  workers.Wait(std::min<uint64_t>(longest, 64) * graph_size);
  return !workers.interrupt().stopped();
}

// Measures what a sample costs, and lets rivals go on for as long as `size` samples would take. The
// pilot's samples are thrown away: which of them come before a rival finishes depends on what they
// are.
inline bool RunPilot(Sampler& sampler, uint64_t size, Workers& workers) {
  constexpr uint64_t kPilotSamples = 16;
  constexpr uint64_t kStepsPerTurn = 2'000'000;
  constexpr double kLongestWait = 2e9;
  Interrupt& interrupt = workers.interrupt();
  const uint64_t before = interrupt.work();
  const uint64_t pilot = std::min(size, kPilotSamples);
  Random random(0);
  for (Batch batch; batch.solution_count() < pilot && !interrupt.stopped();) {
    // The longer it draws in vain, the smaller is its share.
    Allowance turn(interrupt, kStepsPerTurn);
    sampler.Draw(1, random, turn, batch);
    if (turn.stopped()) workers.Wait(kStepsPerTurn * 7);
  }
  const double each = static_cast<double>(interrupt.work() - before) / static_cast<double>(pilot);
  workers.Wait(static_cast<uint64_t>(std::min(each * static_cast<double>(size), kLongestWait)));
  return !interrupt.stopped();
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_PILOT_H_
