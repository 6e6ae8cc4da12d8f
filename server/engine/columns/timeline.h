#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_TIMELINE_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_TIMELINE_H_

// The times of a column in their order. A search compares *moments*, which are their ranks: those
// take 32 bits however fine the times are.
//
//   times 9.5 2 30 9.5        moments 1 0 2 1        within 10 of each moment: up to 1 1 2

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/columns/bound_rules.h"

namespace pathlift {

using Moment = uint32_t;
inline constexpr Moment kLastMoment = UINT32_MAX - 1;

class Timeline final : public Derived {
 public:
  // Requires rules with times. It is kept in `memo`.
  static absl::StatusOr<std::shared_ptr<const Timeline>> Of(const BoundRules& bound,
                                                            const Memo& memo, Interrupt& interrupt);

  // What tells the timelines of one graph apart in its memo.
  static std::string KeyFor(const Rules& rules);

  Moment size() const { return times_.size(); }
  Moment OfRow(EdgeRow row) const { return by_row_[row]; }
  // In the unit of BoundRules::Times.
  Int128 TimeAt(Moment moment) const { return times_[moment]; }
  // The first moment at this time or later, or else size().
  Moment FirstFrom(Int128 time) const;
  // The last that is at most `span` after a moment.
  Moment LastWithin(Moment moment, Int128 span) const {
    return FirstFrom(times_[moment] + span + 1) - 1;
  }
  // By moment: the last that is at most `span` later. Empty if that is always the last of all.
  std::vector<Moment> Deadlines(Int128 span) const;

  size_t memory_bytes() const override {
    return times_.capacity() * sizeof(Int128) + by_row_.size() * sizeof(Moment);
  }

 private:
  std::vector<Int128> times_;
  std::vector<Moment> by_row_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_TIMELINE_H_
