#ifndef PATHLIFT_SERVER_ENGINE_RANKING_RANKED_SWEEP_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_RANKED_SWEEP_H_

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/engine/method.h"
#include "server/engine/query.h"

namespace pathlift {

inline constexpr std::string_view kRankedSweep = "ranked-sweep";

// Both require a query with bound rules.
bool SuitsRankedSweep(const Query& query);
// Ranks by the states of a frontier sweep. It only lists. Null if the graph is too wide.
absl::StatusOr<MethodPointer> RankBySweep(std::shared_ptr<const Instance> instance,
                                          const Query& query, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_RANKED_SWEEP_H_
