#ifndef PATHLIFT_SERVER_ENGINE_PLAN_PLAN_VERSION_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_PLAN_VERSION_H_

namespace pathlift {

// Raise this with any change to the order of a stream or to the bounds of a shard. A change to the
// modulators that are found is one.
inline constexpr int kPlanVersion = 1;

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_PLAN_VERSION_H_
