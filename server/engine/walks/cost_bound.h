#ifndef PATHLIFT_SERVER_ENGINE_WALKS_COST_BOUND_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_COST_BOUND_H_

// A lower bound on the cost that is still to come, from the walks of a walk graph. With all costs
// negated, it is an upper bound. It is the best of three:
//
// - the cheapest walk to an ending (best_walks.h), if the graph is acyclic or no cost is negative;
// - where k matters, the cheapest walk of the right number of arcs that never turns straight back.
//   For that, each node keeps its two best ways on for each number of arcs so far, in O(k m). Such
//   a walk may circle a cheap triangle, so for long paths a bounded search raises the lowest
//   entries;
// - the cheapest arc of all, as often as one must or may come.
//
//   a -1- b -1- c      from b, having come from a, two more arcs cost 1 + 9,
//               |9     and not the 1 + 1 of going to c and back
//               d

#include <algorithm>
#include <cstdint>
#include <vector>

#include "server/engine/walks/best_walks.h"
#include "server/engine/walks/walk_graph.h"

namespace pathlift {

// The table of walks has at most so many entries, and looks at so many arcs. Beyond that the bound
// is weaker.
inline constexpr size_t kMostTabulatedWalks = 4 << 20;
inline constexpr size_t kMostTabulatedArcs = 64 << 20;

// `Cost` is int64_t for a narrow graph, and else Int128.
template <typename Cost>
class CostBound {
  struct Ways {
    Cost From(Vertex before) const { return before == next ? second : best; }

    Cost best = kNoWalk<Cost>;
    Cost second = kNoWalk<Cost>;  // The best that does not start towards `next`.
    Vertex next = kNoVertex;
  };

 public:
  // `costs` is by arc, and `sign` is 1 or -1. No walk has more than `longest` arcs. Refers to the
  // graph and the costs. After an interrupt the result means nothing.
  CostBound(const WalkGraph& walks, const Cost* costs, const WalkQuestion& question,
            uint32_t longest, int sign, BestWalks& best, Interrupt& interrupt);

  // The bound for the arcs that leave one vertex as the same number of their walk. A loop keeps it
  // in registers.
  struct ForArcs {
    // The least cost, times the sign, of an arc and all that follows it. At least kNoWalk / 2 if no
    // solution goes on with it.
    [[gnu::always_inline]] Cost operator()(WalkArc arc) const {
      const Cost least = (negates ? -costs[arc] : costs[arc]) +
                         (row != nullptr ? row[to[arc]].From(tail) : after_any);
      return by_arc != nullptr ? std::max(least, by_arc[arc]) : least;
    }

    const Cost* costs;
    const Cost* by_arc;
    const WalkNode* to;
    const Ways* row;
    Cost after_any;
    Vertex tail;
    bool negates;
  };
  // `taken` counts from 1.
  [[gnu::always_inline]] ForArcs At(uint32_t taken, Vertex tail) const {
    return {costs_,           by_arc_.empty() ? nullptr : by_arc_.data(),
            walks_.to.data(), taken <= rows_ ? RowOf(taken) : nullptr,
            AfterAny(taken),  tail,
            sign_ < 0};
  }

  // The least cost, times the sign, of what follows any arc of that number.
  Cost AfterAny(uint32_t taken) const {
    if (taken <= rows_) return least_in_row_[taken - 1];
    return cheapest_ * ((cheapest_ < 0 ? edges_.max : std::max(edges_.min, taken)) - taken);
  }

  // As ForArcs, whatever has come before. Requires has_walks(). If no cost is negative either, it
  // guides a search as a distance does.
  Cost FromAnywhere(WalkArc arc) const {
    return by_arc_.empty() ? sign_ * costs_[arc] : by_arc_[arc];
  }
  bool has_walks() const { return cheapest_ >= 0 || !by_arc_.empty(); }
  bool is_distance() const { return cheapest_ >= 0; }

 private:
  const Ways* RowOf(uint32_t taken) const {
    return &table_[size_t{taken - 1} * walks_.node_count()];
  }
  void Tabulate(const WalkQuestion& question, Interrupt& interrupt);
  class Straightener;

  const WalkGraph& walks_;
  const Cost* costs_;
  Lengths edges_;
  Cost sign_;
  Cost cheapest_ = 0;  // Of all arcs.
  std::vector<Cost> by_arc_;
  uint32_t rows_ = 0;        // The numbers of arcs that the table has.
  std::vector<Ways> table_;  // By that number less one, then by node.
  std::vector<Cost> least_in_row_;
};

extern template class CostBound<int64_t>;
extern template class CostBound<Int128>;

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_COST_BOUND_H_
