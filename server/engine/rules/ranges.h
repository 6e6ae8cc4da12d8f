#ifndef PATHLIFT_SERVER_ENGINE_RULES_RANGES_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RANGES_H_

// The parts of RuleTree that several of its files have in their innermost loops. A node's arcs are
// sorted by time or by cost, so those that a time or a budget allows are a range.

#include <algorithm>
#include <span>

#include "server/base/sorted.h"
#include "server/engine/rules/rule_tree.h"

namespace pathlift {

// What a window leaves to spend, as a Cost that is below that of every dead end.
template <typename Cost>
[[gnu::always_inline]] inline Cost AsRoom(Int128 room) {
  return static_cast<Cost>(std::clamp<Int128>(room, -kNoWalk<Cost>, kNoWalk<Cost> / 2 - 1));
}

// `arc` is number `taken` of its walk, from 1.
[[gnu::always_inline]] inline RuleTree::Level RuleTree::After(const Level& level, WalkArc arc,
                                                              uint32_t taken) const {
  Level next = {.cost = 0, .ways = level.ways, .node = walks_.to[arc], .latest = level.latest};
  if (book_.question.has_costs)
    next.cost = book_.extremes ? book_.limits->Join(level.cost, walks_.CostOf(arc))
                               : level.cost + walks_.CostOf(arc);
  if (!walks_.first_merged.empty() &&
      __builtin_mul_overflow(level.ways, walks_.Ways(arc), &next.ways))
    next.ways = 0;
  if (taken == 1) next.latest = book_.LatestWithin(arc);
  return next;
}

// The arcs that may follow `last`, which has led to `level`.
[[gnu::always_inline]] inline RuleTree::Arcs RuleTree::InTime(const Level& level,
                                                              WalkArc last) const {
  if (!walks_.timeline) return {walks_.first[level.node], walks_.first[level.node + 1]};
  Arcs arcs = {walks_.next_in_time[last], walks_.first[level.node + 1]};
  const Moment latest = std::min(level.latest, book_.LatestAfter(last));
  if (latest == kLastMoment) return arcs;
  arcs.end = arcs.begin + CountWhile(walks_.moments.data() + arcs.begin, arcs.end - arcs.begin,
                                     [&](Moment moment) { return moment <= latest; });
  return arcs;
}

// Those that may be number `taken` of a walk that has cost so much. Requires an order by cost.
template <typename Cost>
[[gnu::always_inline]] inline RuleTree::Arcs RuleTree::InBudget(Arcs arcs, Int128 cost,
                                                                uint32_t taken) {
  const int sign = book_.question.order == ArcOrder::kCheapestFirst ? 1 : -1;
  const auto& bound = sign > 0 ? book_.costs<Cost>().cheapest : book_.costs<Cost>().dearest;
  if (!bound) return arcs;
  const Cost after = bound->AfterAny(taken);
  const Cost room = AsRoom<Cost>(window_.Room(sign, cost)) - after;
  const Cost* const costs = walks_.costs<Cost>();
  const WalkArc end = arcs.begin + CountWhile(costs + arcs.begin, arcs.end - arcs.begin,
                                              [&](Cost own) { return sign * own <= room; });
  if (book_.ranks && end < arcs.end && after < kNoWalk<Cost> / 2)
    window_.NoteRefused(sign, sign * (cost + costs[end]) + after);
  return {arcs.begin, end};
}

// Whether the least or greatest weight may be in the window after this arc and up to `more` others.
inline bool RuleTree::ExtremeMayFit(WalkArc arc, uint32_t more) {
  const Weights& weights = *book_.limits;
  Int128 low = weights.Join(top().cost, book_.extremes->Nearest(arc));
  Int128 high = weights.Join(top().cost, book_.extremes->Farthest(arc, more));
  if (weights.trend() < 0) std::swap(low, high);
  const Parallel best = book_.bound().rules.parallel;
  return ((walks_.optimistic && best != Parallel::kMin) || window_.AllowsAtLeast(low)) &&
         ((walks_.optimistic && best != Parallel::kMax) || window_.AllowsAtMost(high));
}

// Keeps the arcs from the current node after which a total may be in the window.
template <typename Cost>
inline size_t RuleTree::KeepInWindow(std::span<WalkArc> arcs) {
  if (book_.extremes) {
    steps_ += 2 * arcs.size();
    return KeepArcs(arcs, [&](WalkArc arc) { return ExtremeMayFit(arc, edges_.max - height_); });
  }
  for (const int sign : {1, -1}) {
    const auto& bound = sign > 0 ? book_.costs<Cost>().cheapest : book_.costs<Cost>().dearest;
    if (!bound) continue;
    const Cost room = AsRoom<Cost>(window_.Room(sign, top().cost));
    const auto least_with = bound->At(height_, vertices_[height_ - 1]);
    Cost nearest = kNoWalk<Cost>;
    steps_ += arcs.size();
    arcs = arcs.first(KeepArcs(arcs, [&](WalkArc arc) {
      const Cost least = least_with(arc);
      nearest = std::min(nearest, least <= room ? kNoWalk<Cost> : least);
      return least <= room;
    }));
    if (book_.ranks && nearest < kNoWalk<Cost> / 2)
      window_.NoteRefused(sign, sign * top().cost + nearest);
  }
  return arcs.size();
}

inline bool RuleTree::AllAtOneTime() const {
  return !walks_.timeline || height_ <= 2 ||
         walks_.moments[arcs_[0]] == walks_.moments[arcs_[height_ - 2]];
}

// Times that are all equal can be read backwards, which only the whole of a path shows. A cycle
// may then start anywhere, and with just two times it may run either way.
inline bool RuleTree::Settled() const {
  if (!settles_ || (cycles_ && taken() < 2)) return false;
  if (!walks_.timeline || walks_.times_rise_strictly) return true;
  const bool directed = book_.instance().directed;
  return cycles_ ? directed && !AllAtOneTime() : directed || !AllAtOneTime();
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RANGES_H_
