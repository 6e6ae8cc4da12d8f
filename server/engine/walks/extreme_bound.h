#ifndef PATHLIFT_SERVER_ENGINE_WALKS_EXTREME_BOUND_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_EXTREME_BOUND_H_

// Bounds on a total that is the least or the greatest weight, from the walks of a walk graph. Such
// a total moves one way only as a path grows. An arc's *reach* says how far it takes the total that
// way, so a solution's reach is the greatest of its arcs'.
//
//   s -9- a -2- t        under --combine min, every walk on from s has a total of 4 at best,
//    `-4- b -7-'         and of 2 at worst

#include <cstdint>
#include <vector>

#include "server/engine/walks/best_walks.h"

namespace pathlift {

class ExtremeBound {
 public:
  // Requires weights that pick one. No walk has more than `longest` arcs. Refers to the graph and
  // the weights. After an interrupt the result means nothing.
  ExtremeBound(const WalkGraph& walks, const Weights& weights, uint32_t longest, BestWalks& best,
               Interrupt& interrupt);

  // The costs of the walks that start with `arc`: the one with the least reach, and one with at
  // least the greatest, if `more` arcs may follow.
  Int128 Nearest(WalkArc arc) const {
    return nearest_.empty() ? walks_.CostOf(arc) : CostAt(nearest_[arc]);
  }
  Int128 Farthest(WalkArc arc, uint32_t more) const {
    if (more >= rows_) return CostAt(farthest_of_all_);
    return CostAt(
        std::max(ReachOf(arc), farthest_[size_t{more} * walks_.node_count() + walks_.to[arc]]));
  }

 private:
  Int128 ReachOf(WalkArc arc) const {
    return weights_.trend() * (walks_.CostOf(arc) - weights_.no_cost());
  }
  Int128 CostAt(Int128 reach) const { return weights_.no_cost() + weights_.trend() * reach; }

  const WalkGraph& walks_;
  const Weights& weights_;
  std::vector<Int128> nearest_;  // By arc. Empty if a walk may end anywhere.
  Int128 farthest_of_all_ = 0;
  uint32_t rows_ = 0;
  std::vector<Int128> farthest_;  // By the number of arcs below `rows_`, then by node.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_EXTREME_BOUND_H_
