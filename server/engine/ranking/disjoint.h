#ifndef PATHLIFT_SERVER_ENGINE_RANKING_DISJOINT_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_DISJOINT_H_

// --disjoint: a flow (route_flow.h), in one search for each route.

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/method.h"

namespace pathlift {

inline constexpr std::string_view kDisjoint = "disjoint";

// Requires a query with that rule, and an instance of Cut::kNone. It only lists.
absl::StatusOr<MethodPointer> FindDisjointRoutes(std::shared_ptr<const Instance> instance,
                                                 const Query& query, const Memo& memo,
                                                 Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_DISJOINT_H_
