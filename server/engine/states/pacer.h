#ifndef PATHLIFT_SERVER_ENGINE_STATES_PACER_H_
#define PATHLIFT_SERVER_ENGINE_STATES_PACER_H_

#include <algorithm>
#include <cstdint>
#include <utility>

#include "server/base/race.h"

namespace pathlift {

// A count whose cost can be foreseen need not share the race equally. It lets its rivals go first
// for a part of that cost, and then hurries.
class Pacer {
 public:
  explicit Pacer(Workers& workers) : workers_(workers) {}

  // A forecast is poor while little is done, so no wait is far longer than the work so far.
  void Expect(double steps_to_come) {
    constexpr double kShare = 16;
    if (hurries_) return;
    const auto done = static_cast<double>(workers_.interrupt().work());
    hurries_ = steps_to_come <= kShare * kShare * done;
    const auto wait = static_cast<uint64_t>(std::min(steps_to_come / kShare, kShare * done));
    if (wait > waited_) workers_.Wait(wait - std::exchange(waited_, wait));
    if (hurries_) workers_.Hurry(static_cast<uint64_t>(4 * steps_to_come));
  }

 private:
  Workers& workers_;
  uint64_t waited_ = 0;
  bool hurries_ = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_PACER_H_
