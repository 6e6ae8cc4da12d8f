#ifndef PATHLIFT_SERVER_ENGINE_WALKS_BEST_WALKS_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_BEST_WALKS_H_

// For each arc of a walk graph, the best walk that starts with it and stops at an ending. One pass
// backwards finds that for all arcs, and for all rules that the graph remembers together.
//
//   s -3-> a -2-> t       times must rise, so no walk that starts with s -3-> a takes a -2-> t:
//          a -7-> b -9-> t        it has three arcs at the least

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "server/base/in_steps.h"
#include "server/engine/walks/walk_graph.h"

namespace pathlift {

// Beyond the value of every walk, and safe to add to itself.
template <typename Value>
inline constexpr Value kNoWalk = Value{1} << (8 * sizeof(Value) - 3);
template <>
inline constexpr Int128 kNoWalk<Int128> = kEndless;

// Refers to the graph. After an interrupt its results mean nothing.
class BestWalks {
 public:
  BestWalks(const WalkGraph& walks, Interrupt& interrupt) : walks_(walks), interrupt_(interrupt) {}

  // Whether no walk can take an arc twice.
  bool Acyclic();

  // By arc: the least sum of `value_of(arc)`, or kNoWalk. Requires Acyclic(), or no negative value.
  // `join` may be the greater of two values in place of their sum.
  template <typename Value, typename ValueOf, typename Join = std::plus<>>
  std::vector<Value> Least(ValueOf value_of, Join join = {}) {
    std::vector<Value> least(walks_.arc_count(), kNoWalk<Value>);
    const auto with = [&](WalkArc arc, Value after) -> Value {
      return join(Value{value_of(arc)}, after);
    };
    Acyclic() ? FillInOrder(with, least) : FillByDistance<Heap<Value>>(with, least);
    return least;
  }
  // The same for the number of arcs.
  std::vector<int32_t> Fewest();

 private:
  template <typename Value>
  using Heap = std::priority_queue<std::pair<Value, WalkArc>,
                                   std::vector<std::pair<Value, WalkArc>>, std::greater<>>;

  bool Ends(WalkArc arc) const { return walks_.endings[walks_.to[arc]] != WalkGraph::kNoEnding; }
  void FindTails();
  std::vector<WalkArc> ArcsByTime() const;
  void FindEntering();

  // `with(arc, after)` is the value of an arc together with that of what follows it.
  template <typename Value, typename With>
  void FillInOrder(With with, std::vector<Value>& least) {
    std::vector<Value> from_on(least.size());  // The least of this arc and its node's later ones.
    ForEachInSteps(last_first_.size(), interrupt_, [&](size_t place) {
      const WalkArc arc = last_first_[place];
      const WalkArc next = walks_.Next(arc);
      Value after = next < walks_.first[walks_.to[arc] + 1] ? from_on[next] : kNoWalk<Value>;
      if (Ends(arc)) after = std::min<Value>(after, 0);
      if (after != kNoWalk<Value>)
        least[arc] = std::clamp<Value>(with(arc, after), -kNoWalk<Value>, kNoWalk<Value>);
      const bool has_later = arc + 1 < walks_.first[tails_[arc] + 1];
      from_on[arc] = has_later ? std::min(least[arc], from_on[arc + 1]) : least[arc];
    });
  }

  // Dijkstra's method, over arcs. The arcs that may come before one are the first few of those that
  // enter its tail, so each is reached once.
  template <typename Queue, typename Value, typename With>
  void FillByDistance(With with, std::vector<Value>& least) {
    FindEntering();
    std::vector<uint32_t> waiting(first_entering_.begin(), first_entering_.end() - 1);  // By node.
    // By node: an arc from it that has been queued, which makes any earlier and no better one idle.
    std::vector<std::pair<Value, WalkArc>> queued(walks_.node_count(), {kNoWalk<Value>, 0});
    Queue queue;
    const auto reach = [&](WalkNode node, WalkArc onward, Value after) {
      uint32_t& place = waiting[node];
      for (; place < first_entering_[node + 1] &&
             (!walks_.timeline || walks_.Next(entering_[place]) <= onward);
           ++place) {
        const WalkArc arc = entering_[place];
        least[arc] = std::min<Value>(with(arc, after), kNoWalk<Value>);
        interrupt_.After(8);
        const WalkNode tail = tails_[arc];
        auto& [best, best_arc] = queued[tail];
        if (walks_.endings[tail] != WalkGraph::kNoEnding) continue;
        if (best <= least[arc] && (!walks_.timeline || best_arc >= arc)) continue;
        queue.push(queued[tail] = {least[arc], arc});
      }
    };
    for (WalkNode node = 0; node < walks_.node_count() && !interrupt_.stopped(); ++node) {
      if (walks_.endings[node] != WalkGraph::kNoEnding) reach(node, UINT32_MAX, 0);
    }
    while (!queue.empty() && !interrupt_.After(30)) {
      const auto [value, arc] = queue.top();
      queue.pop();
      reach(tails_[arc], arc, value);
    }
  }

  const WalkGraph& walks_;
  Interrupt& interrupt_;
  std::optional<bool> acyclic_;
  std::vector<WalkNode> tails_;      // By arc.
  std::vector<WalkArc> last_first_;  // If acyclic: all arcs, each after those that may follow it.
  std::vector<uint32_t> first_entering_;  // By node, and one more.
  std::vector<WalkArc> entering_;         // Those of one node are in the order of time.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_BEST_WALKS_H_
