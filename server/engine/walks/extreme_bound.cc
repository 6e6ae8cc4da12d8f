#include "server/engine/walks/extreme_bound.h"

#include <algorithm>

#include "server/engine/walks/cost_bound.h"

namespace pathlift {

ExtremeBound::ExtremeBound(const WalkGraph& walks, const Weights& weights, uint32_t longest,
                           BestWalks& best, Interrupt& interrupt)
    : walks_(walks), weights_(weights) {
  if (walks.arc_count() == 0) return;
  const auto reach_of = [this](WalkArc arc) { return ReachOf(arc); };
  if (!walks.all_end) nearest_ = best.Least<Int128>(reach_of, std::ranges::max);
  for (WalkArc arc = 0; arc < walks.arc_count(); ++arc)
    farthest_of_all_ = std::max(farthest_of_all_, ReachOf(arc));

  const size_t count = walks.node_count();
  rows_ = std::min<size_t>(
      {longest, kMostTabulatedWalks / count, kMostTabulatedArcs / 8 / walks.arc_count()});
  farthest_.resize(rows_ * count);
  for (size_t row = 1; row < rows_ && !interrupt.After(4 * size_t{walks.arc_count()}); ++row) {
    for (WalkNode node = 0; node < count; ++node) {
      Int128& reach = farthest_[row * count + node];
      for (WalkArc arc = walks.first[node]; arc < walks.first[node + 1]; ++arc)
        reach = std::max({reach, ReachOf(arc), farthest_[(row - 1) * count + walks.to[arc]]});
    }
  }
}

}  // namespace pathlift
