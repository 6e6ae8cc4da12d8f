#ifndef PATHLIFT_SERVER_ENGINE_FORMULAS_SHARE_H_
#define PATHLIFT_SERVER_ENGINE_FORMULAS_SHARE_H_

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "server/base/race.h"

namespace pathlift {

// Calls `work(lane, job, interrupt)` once for each job below `count`, unless interrupted. Lanes
// take the last jobs first and singly, so those should be the largest.
template <typename Work>
void ShareJobs(uint64_t count, unsigned lanes, Workers& workers, Work work) {
  constexpr uint64_t kMostAtOnce = 256;
  std::atomic<uint64_t> taken = 0;
  workers.Share(lanes, [&](unsigned lane, Interrupt& interrupt) {
    for (uint64_t next = 0; next < count && !interrupt.stopped();) {
      const uint64_t size = std::min(1 + next / kMostAtOnce, kMostAtOnce);
      next = taken.fetch_add(size, std::memory_order_relaxed);
      for (const uint64_t end = std::min(next + size, count); next < end; ++next) {
        work(lane, count - 1 - next, interrupt);
        if (interrupt.After(1)) return;
      }
    }
  });
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FORMULAS_SHARE_H_
