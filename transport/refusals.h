#ifndef PATHLIFT_TRANSPORT_REFUSALS_H_
#define PATHLIFT_TRANSPORT_REFUSALS_H_

// Failures that are worth repeating. Inside a program such a status has a payload that says why,
// and on the wire that is trailing metadata of the same name. docs/api.md has the table of retries.

#include <string>

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"

namespace pathlift::refusals {

inline constexpr char kRetry[] = "pathlift-retry";

// The payload's values. Other calls hold all places, and will give them up.
inline constexpr char kBusy[] = "busy";
// Memory ran out while other calls ran too. Whether this one fits by itself is not known.
inline constexpr char kCrowded[] = "crowded";

// How the messages end. These endings are part of the API too.
inline constexpr char kBusyEnding[] = "; try again later";
inline constexpr char kCrowdedEnding[] = "; it may fit once other calls have ended";
// The client was slow, and can go on where it is. Such a call is cancelled, and so has no metadata.
inline constexpr char kStalledEnding[] = "(--stall-timeout)";

inline absl::Status WithRetry(absl::Status status, absl::string_view why) {
  status.SetPayload(kRetry, absl::Cord(why));
  return status;
}

// Empty if the call is not worth repeating.
inline std::string RetryOf(const absl::Status& status) {
  return std::string(status.GetPayload(kRetry).value_or(absl::Cord()));
}

inline absl::Status Busy(absl::string_view cause) {
  return WithRetry(absl::ResourceExhaustedError(absl::StrCat(cause, kBusyEnding)), kBusy);
}

inline absl::Status Crowded(absl::string_view cause) {
  return WithRetry(absl::ResourceExhaustedError(absl::StrCat(cause, kCrowdedEnding)), kCrowded);
}

}  // namespace pathlift::refusals

#endif  // PATHLIFT_TRANSPORT_REFUSALS_H_
