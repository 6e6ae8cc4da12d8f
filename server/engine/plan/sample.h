#ifndef PATHLIFT_SERVER_ENGINE_PLAN_SAMPLE_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_SAMPLE_H_

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/engine/batch.h"
#include "server/engine/plan/plan.h"

namespace pathlift {

struct SampleOptions {
  uint64_t size = 1;
  uint64_t seed = 0;
  // The most steps to spend without finishing a sample: roughly half a minute.
  uint64_t budget = 20'000'000'000;
};

// Draws solutions of the plan: exactly uniform, independent (so with replacement), and the same for
// the same plan and options. Make the plan with `for_counting`. Memory does not grow with `size`.
//
// `deliver` gets the samples in batches, and an error from it ends the work. Without solutions it
// is never called, and the result is OK. RESOURCE_EXHAUSTED says that the budget ran out; samples
// delivered before that are as uniform as any. A shard cannot be sampled.
absl::Status Sample(const Plan& plan, const SampleOptions& options, Interrupt& interrupt,
                    absl::FunctionRef<absl::Status(const Batch&)> deliver);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_SAMPLE_H_
