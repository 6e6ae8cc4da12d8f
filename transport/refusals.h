#ifndef PATHLIFT_TRANSPORT_REFUSALS_H_
#define PATHLIFT_TRANSPORT_REFUSALS_H_

// How the message of a RESOURCE_EXHAUSTED ends if the call is worth repeating. These endings are
// part of the API (docs/api.md), and servers of every release use them.

namespace pathlift::refusals {

// Other calls hold all places, and will give them up.
inline constexpr char kBusy[] = "try again later";
// Memory ran out while other calls ran too. Whether this one fits by itself is not known.
inline constexpr char kCrowded[] = "it may fit once other calls have ended";
// The client was slow, and can go on where it is.
inline constexpr char kStalled[] = "(--stall-timeout)";

}  // namespace pathlift::refusals

#endif  // PATHLIFT_TRANSPORT_REFUSALS_H_
