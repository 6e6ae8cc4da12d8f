#ifndef PATHLIFT_SERVER_ENGINE_PLAN_BY_LENGTH_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_BY_LENGTH_H_

// --order shortest and longest: one length after another, each by the method that its own query
// gets. A length that the cut or the bounds prove empty costs no search.

#include <memory>
#include <string_view>

#include "server/engine/plan/catalog.h"

namespace pathlift {

inline constexpr std::string_view kByLength = "by-length";

// `catalog` is the query's. Requires a query with bound rules.
absl::StatusOr<MethodPointer> ListByLength(std::shared_ptr<const LabeledGraph> stored,
                                           const Query& query, Catalog& catalog,
                                           Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_BY_LENGTH_H_
