#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_LIFT_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_LIFT_H_

#include <memory>

#include "absl/status/statusor.h"
#include "server/engine/cursor.h"
#include "server/engine/instance/instance.h"
#include "server/engine/kernel/kernel.h"

namespace pathlift {

// The paper's solution lifting, as Lift in engine.h describes it. `solution` has the stored graph's
// numbers and any spelling. The cursor has the instance's, and refers to `instance` and `kernel`.
absl::StatusOr<std::unique_ptr<Cursor>> LiftSolution(const Instance& instance, const Kernel& kernel,
                                                     Vertices solution);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_LIFT_H_
