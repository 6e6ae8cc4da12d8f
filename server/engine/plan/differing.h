#ifndef PATHLIFT_SERVER_ENGINE_PLAN_DIFFERING_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_DIFFERING_H_

// --max-overlap: each route is the first in the ranking that all earlier ones allow (overlap.h).
// Between two ends, a search with a budget for each earlier route finds it. Elsewhere the ranking
// is sifted, which may pass over very many.

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/engine/engine.h"
#include "server/engine/method.h"

namespace pathlift {

inline constexpr std::string_view kDiffering = "differing";

// Requires a query with that rule. It only lists, and keeps the routes that it has given.
absl::StatusOr<MethodPointer> ListDiffering(std::shared_ptr<const LabeledGraph> stored, Query query,
                                            const Memo& memo, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_DIFFERING_H_
