#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_DIRECT_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_DIRECT_H_

// The methods that search an instance as it is, with no kernel. Each fails if interrupted.

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/base/memo.h"
#include "server/engine/method.h"

namespace pathlift {

inline constexpr std::string_view kFromStarts = "search";
inline constexpr std::string_view kByArms = "arms";
inline constexpr std::string_view kBetween = "between";
inline constexpr std::string_view kTour = "tour";

// Serves every query: from the middle of a path (middle_out.h) where that suits, and otherwise from
// one end (one_ended.h).
absl::StatusOr<MethodPointer> SearchFromStarts(std::shared_ptr<const Instance> instance,
                                               const Memo& memo, Interrupt& interrupt);

// The search from the middle by arms. NOT_FOUND if that does not serve the instance; or with
// `if_faster`, if the one above lists it as fast.
absl::StatusOr<MethodPointer> SearchByArms(std::shared_ptr<const Instance> instance, bool if_faster,
                                           const Memo& memo, Interrupt& interrupt);

// between.h. Requires a query that HasTwoAnchors, and an instance without absent vertices.
absl::StatusOr<MethodPointer> SearchBetween(std::shared_ptr<const Instance> instance,
                                            Interrupt& interrupt);

// Whether the search of tour.h serves the query.
bool SuitsTour(const Query& query);
absl::StatusOr<MethodPointer> SearchTour(std::shared_ptr<const Instance> instance,
                                         Interrupt& interrupt);

// maximal.h, for a query whose only rule is --maximal. It needs an instance of Cut::kNone.
inline constexpr std::string_view kExtending = "extending";
bool SuitsExtending(const Query& query, bool directed);
MethodPointer SearchByExtending(std::shared_ptr<const Instance> instance);

// rejection.h. It only samples, and does no work before that.
MethodPointer SampleByRejection(std::shared_ptr<const Instance> instance);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_DIRECT_H_
