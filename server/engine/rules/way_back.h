#ifndef PATHLIFT_SERVER_ENGINE_RULES_WAY_BACK_H_
#define PATHLIFT_SERVER_ENGINE_RULES_WAY_BACK_H_

// For the search for cycles under a bound: the best price from each node back to the present start,
// by the arcs that are left. The bounds of a rule book know no start, so they let a cycle end
// anywhere.
//
//   s -1-> a -1-> b -9-> s      two arcs after a cost 2 for a walk that may end anywhere,
//                 `-1-> c       but 10 for one that must end at s
//
// A table takes a pass over all arcs for each arc of a cycle. It is made once the search from its
// start has cost as much.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "server/engine/rules/rule_book.h"

namespace pathlift {

class WayBack {
 public:
  // Refers to the book.
  explicit WayBack(const RuleBook& book) : book_(book), walks_(*book.walks) {
    const CostBounds<int64_t>& bounds = book.price_bounds();
    if (!book.instance().cycles || book.prices.by_arc() == nullptr) return;
    if (size_t{book.edges.max} * walks_.node_count() > kMostTabulatedWalks) return;
    sign_ = bounds.cheapest ? 1 : bounds.dearest ? -1 : 0;
  }

  // No vertex below `least` is taken. `steps` are those of the search, here and below.
  void Restart(Vertex start, Vertex least, uint64_t steps) {
    start_ = start;
    least_ = least;
    table_.clear();
    due_ = sign_ != 0 ? steps + StepsToFill() : UINT64_MAX;
  }

  void FillIfDue(uint64_t& steps) {
    if (steps < due_) return;
    due_ = UINT64_MAX;
    steps += StepsToFill();
    const size_t count = walks_.node_count();
    table_.assign(book_.edges.max * count, kNoWalk<int64_t>);
    for (uint32_t taken = book_.edges.max; taken > 0; --taken) {
      int64_t* const row = &table_[(taken - 1) * count];
      for (WalkNode node = 0; node < count; ++node) {
        const Vertex v = walks_.vertices[node];
        if (v == start_ && taken >= book_.edges.min && walks_.endings[node] != WalkGraph::kNoEnding)
          row[node] = 0;
        if (v != start_ && v >= least_ && taken < book_.edges.max)
          row[node] = Best(node, row + count);
      }
    }
  }

  // 1 for the least price, and -1 for the greatest.
  int64_t sign() const { return sign_; }
  // By node: the best price after so many arcs, times the sign. At least kNoWalk / 2 if there is no
  // way back. Null while that is unknown.
  const int64_t* After(uint32_t taken) const {
    return table_.empty() ? nullptr : &table_[size_t{taken - 1} * walks_.node_count()];
  }

 private:
  uint64_t StepsToFill() const {
    return book_.edges.max * (uint64_t{walks_.node_count()} + walks_.arc_count() / 2);
  }

  int64_t Best(WalkNode node, const int64_t* after) const {
    const int64_t* const prices = book_.prices.by_arc();
    int64_t best = kNoWalk<int64_t>;
    for (WalkArc arc = walks_.first[node]; arc < walks_.first[node + 1]; ++arc)
      best = std::min(best, sign_ * prices[arc] + after[walks_.to[arc]]);
    return best < kNoWalk<int64_t> / 2 ? best : kNoWalk<int64_t>;
  }

  const RuleBook& book_;
  const WalkGraph& walks_;
  int64_t sign_ = 0;
  Vertex start_ = 0;
  Vertex least_ = 0;
  uint64_t due_ = UINT64_MAX;
  std::vector<int64_t> table_;  // By the arcs taken less one, then by node.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_WAY_BACK_H_
