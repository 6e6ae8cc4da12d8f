#ifndef PATHLIFT_SERVER_ENGINE_PLAN_METHOD_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_METHOD_H_

#include <string>

#include "absl/status/statusor.h"
#include "server/engine/instance/problem.h"
#include "server/engine/plan/plan.h"

namespace pathlift {

// Gives `problem` the kernel, or the bounds for a direct search, that the query names or that
// `auto` chooses. Returns the reason. Never looks at a clock.
absl::StatusOr<std::string> ChooseMethod(Problem& problem, const Query& query,
                                         const PlanOptions& options, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_METHOD_H_
