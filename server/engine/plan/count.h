#ifndef PATHLIFT_SERVER_ENGINE_PLAN_COUNT_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_COUNT_H_

#include <gmpxx.h>

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/plan/plan.h"

namespace pathlift {

enum class CountBy : uint8_t { kTotal, kLength, kVertex };

struct Counts {
  mpz_class total;
  // By length: the lengths that have a solution. By vertex: every vertex of the graph, with the
  // number of solutions that it is on. Both in increasing order.
  std::vector<std::pair<uint32_t, mpz_class>> rows;
};

// Counts the plan's solutions exactly: whole classes by formula where that is cheaper, and the
// last levels of a search without visiting them. Make the plan with `for_counting`.
//
// Uses up to `threads` threads. `interrupt` is polled on the calling thread only, every few
// milliseconds; after it the result is CANCELLED, never a partial count.
absl::StatusOr<Counts> Count(const Plan& plan, CountBy by, unsigned threads, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_COUNT_H_
