#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_LIFT_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_LIFT_H_

#include <memory>

#include "absl/status/statusor.h"
#include "server/engine/cursor.h"
#include "server/engine/plan/plan.h"
#include "server/graph/graph.h"

namespace pathlift {

// The paper's solution lifting: a cursor over the graph's solutions that one solution of the
// plan's kernel stands for. Over all kernel solutions, these lifts are non-empty and partition the
// solutions of the graph.
//
// First comes the solution's image: itself, with the filler put in if the kernel has one. If it is
// the first of its class in the kernel, the members of the class that are no image follow.
//
// `solution` has the kernel's reduced length and any spelling. INVALID_ARGUMENT says why it is no
// solution of the kernel, or that the plan has no kernel or is a shard. The cursor cannot seek.
absl::StatusOr<std::unique_ptr<Cursor>> Lift(const Plan& plan, Vertices solution);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_LIFT_H_
