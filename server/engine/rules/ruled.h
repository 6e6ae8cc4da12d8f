#ifndef PATHLIFT_SERVER_ENGINE_RULES_RULED_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RULED_H_

// The methods for queries whose rules select or rank paths. Each requires a query with bound rules.

#include <cstddef>
#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/method.h"

namespace pathlift {

inline constexpr std::string_view kRules = "rules";
inline constexpr std::string_view kRankedSweep = "ranked-sweep";

// The query whose instance (Cut::kVertices or kNone) the search under rules needs.
Query ToCutForRules(Query query);

// rule_tree.h, ranked by weight if the query asks for that. With `merges` it counts parallel edges
// without going through them, but cannot list.
absl::StatusOr<MethodPointer> SearchByRules(std::shared_ptr<const Instance> instance,
                                            const Query& query, bool merges, const Memo& memo,
                                            Interrupt& interrupt);

// Whether ranked_sweep.cc serves the query.
bool SuitsRankedSweep(const Query& query);
// Ranks by the states of a frontier sweep. It only lists. Null if the graph is too wide.
absl::StatusOr<MethodPointer> RankBySweep(std::shared_ptr<const Instance> instance,
                                          const Query& query, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RULED_H_
