#ifndef PATHLIFT_SERVER_ENGINE_RANKING_WINDOW_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_WINDOW_H_

#include <algorithm>

#include "server/engine/columns/weights.h"

namespace pathlift {

// The totals that one pass of a search is to find, and the nearest that it has had to refuse.
// weights.h explains keys and costs.
class Window {
 public:
  // All that the bounds allow. Without `weights`, keys are costs and have no bounds.
  explicit Window(const Weights* weights) : weights_(weights) { Set(-kEndless, kEndless); }

  // Both are included, and cut to the bounds.
  void Set(Int128 least_key, Int128 most_key) {
    least_key_ = std::max(least_key, weights_ != nullptr ? weights_->least_key() : -kEndless);
    most_key_ = std::min(most_key, weights_ != nullptr ? weights_->most_key() : kEndless);
    floor_ = weights_ != nullptr ? weights_->CostAt(least_key_, -1) : least_key_;
    ceiling_ = weights_ != nullptr ? weights_->CostAt(most_key_, 1) : most_key_;
    const bool exact = weights_ == nullptr || weights_->keys_are_costs();
    sure_floor_ = exact ? floor_ : weights_->CostAt(least_key_, 1) + 1;
    sure_ceiling_ = exact ? ceiling_ : weights_->CostAt(most_key_, -1) - 1;
  }

  // Whether solutions that cost at least, or at most, so much may be in the window.
  bool AllowsAtLeast(Int128 cost) { return cost <= ceiling_ || Refuse(above_, cost); }
  bool AllowsAtMost(Int128 cost) { return cost >= floor_ || Refuse(below_, -cost); }
  // Whether a solution of this cost is in it, however that was rounded.
  bool SurelyHolds(Int128 cost) const { return cost >= sure_floor_ && cost <= sure_ceiling_; }
  bool Holds(Int128 key, Int128 cost) {
    return (key <= most_key_ || Refuse(above_, cost)) &&
           (key >= least_key_ || Refuse(below_, -cost));
  }

  // The first two again, for loops over many arcs. They count upwards if `sign` is 1 and downwards
  // if it is -1: how much more than `cost` a solution may have, and one that had too much.
  Int128 Room(int sign, Int128 cost) const { return sign > 0 ? ceiling_ - cost : cost - floor_; }
  void NoteRefused(int sign, Int128 signed_cost) {
    Refuse(sign > 0 ? above_ : below_, signed_cost);
  }

  // For ranking upwards (`sign` 1) or downwards (-1), in keys times that sign: the last that the
  // bounds allow, and about the first that has been refused beyond the window since the last call.
  Int128 Limit(int sign) const {
    return weights_ == nullptr ? kEndless
           : sign > 0          ? weights_->most_key()
                               : -weights_->least_key();
  }
  Int128 TakeRefused(int sign) {
    const Int128 cost = sign > 0 ? above_ : below_;
    above_ = below_ = kEndless;
    return weights_ == nullptr || cost >= kEndless / 2 ? cost : sign * weights_->KeyAt(sign * cost);
  }

 private:
  static bool Refuse(Int128& nearest, Int128 cost) {
    nearest = std::min(nearest, cost);
    return false;
  }

  const Weights* weights_;
  Int128 least_key_ = 0;
  Int128 most_key_ = 0;
  Int128 floor_ = 0;
  Int128 ceiling_ = 0;
  Int128 sure_floor_ = 0;
  Int128 sure_ceiling_ = 0;
  Int128 above_ = kEndless;
  Int128 below_ = kEndless;  // Negated.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_WINDOW_H_
