#ifndef PATHLIFT_SERVER_ENGINE_RINGS_RINGS_H_
#define PATHLIFT_SERVER_ENGINE_RINGS_RINGS_H_

// The methods for cycles and paths in time. Each function requires a query with bound rules.

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/method.h"
#include "server/engine/query.h"

namespace pathlift {

// Takes the last edges in the order of time, and searches backwards from each: backward_search.h
// and bundle_search.h. It lists, counts and samples.
inline constexpr std::string_view kFromLastEdge = "from-last-edge";
// Ranks sequences of vertices by their best choice of edges, and spells out only the best.
inline constexpr std::string_view kRankedBundles = "ranked-bundles";

// Whether the first can count the query's solutions; and whether it is the search to choose.
bool LastEdgesServe(const Query& query);
bool SuitsLastEdges(const Query& query);
// Whether the second can list them; and whether there are enough parallel edges to choose it.
bool RankedBundlesServe(const Query& query);
bool SuitsRankedBundles(const Query& query);

// For all three, `instance` is of ToCutForRules(query).
absl::StatusOr<MethodPointer> SearchFromLastEdges(std::shared_ptr<const Instance> instance,
                                                  const Query& query, const Memo& memo,
                                                  Interrupt& interrupt);
// A rival for the search under rules. It does nothing until it is asked to count or sample.
MethodPointer CountFromLastEdges(std::shared_ptr<const Instance> instance, const Query& query);
absl::StatusOr<MethodPointer> RankBundles(std::shared_ptr<const Instance> instance,
                                          const Query& query, const Memo& memo,
                                          Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RINGS_RINGS_H_
