#ifndef PATHLIFT_SERVER_ENGINE_RANKING_DEVIATIONS_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_DEVIATIONS_H_

// The best paths between two ends, in order, where no cost is negative (arc_costs.h). The method is
// Yen's and Lawler's.
//
// A *route* is a simple path from a source to a target. A *deviation* of a route is the set of all
// routes that keep some of its first vertices and then take one other arc. A route's deviations
// hold every other route once:
//
//   route   s a b t        deviations   s x ...    s a y ...    s a b z ...
//
// Deviations wait in a queue under a lower bound, which a tree of the cheapest ways to the targets
// gives. Only one that comes to the top is solved (router.h). Its cheapest route goes into the
// queue, and when that comes to the top it is a solution, and is split into its own deviations.
//
// The tree grows only as far as the costs so far need, so near ends cost little in any graph. The
// first n routes take at most n searches for each arc, and commonly a few small ones for each
// route. Past an allowance of memory the ranking goes on in passes (deviation_queue.h). A shard
// does the whole search, and gives the routes whose hash it owns.

#include <cstddef>
#include <deque>
#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/method.h"
#include "server/engine/ranking/overlap.h"

namespace pathlift {

inline constexpr std::string_view kDeviations = "deviations";
// What one cursor keeps of routes and deviations. It does not change the order.
inline constexpr size_t kDeviationBytes = 128 << 20;

// Whether the query ranks paths between two ends, with no rule but tests, a limit to how bad a
// total may be, and either stops or ceilings on further totals.
bool AsksForBestRoutes(const Query& query);

// Requires that, and an instance of Cut::kNone. It only lists. NOT_FOUND if the costs are not
// usable.
absl::StatusOr<MethodPointer> RankByDeviations(std::shared_ptr<const Instance> instance,
                                               const Query& query, const Memo& memo,
                                               Interrupt& interrupt,
                                               size_t most_bytes = kDeviationBytes);

// Whether such a method is the one to choose. It passes over routes of the wrong length one by one,
// so it suits a query whose bounds on k leave the best route much room.
bool DeviationsSuit(const Method& method, const Query& query, Interrupt& interrupt);

// Whether a method is such a one, and can search within what earlier routes allow. The cursor
// refers to it and to those.
bool TakesOverlaps(const Method& method);
std::unique_ptr<Cursor> OpenWithin(const Method& method, const std::deque<Overlap>& earlier);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_DEVIATIONS_H_
