#ifndef PATHLIFT_SERVER_ENGINE_RULES_DESCENT_H_
#define PATHLIFT_SERVER_ENGINE_RULES_DESCENT_H_

// The last levels of a search for paths hold nearly all of its work. Where the walk graph and its
// bounds are all that decides, a *descent* goes through a whole subtree by plain loops, in the
// order of the tree (rule_tree.h) and several times as fast.
//
// A *sink* takes what it finds, by
//
//   Enter(tip, head)         the path has got its next arc; false to pass over all that follows
//   One(tip)                 the path is a solution
//   Last(tip, arcs, test)    so is the path with each of these arcs that passes the test
//   Allows(steps)            whether to go on after so many
//
// The last three return false to make it give up.

#include <algorithm>
#include <cstdint>
#include <ranges>
#include <span>

#include "server/base/sorted.h"
#include "server/engine/rules/rule_book.h"

namespace pathlift {

// The end of a path, with all that its future depends on but the vertices that it has used.
struct Tip {
  int64_t cost = 0;
  uint64_t ways = 1;   // The choices among merged rows.
  uint32_t taken = 0;  // Its arcs,
  WalkArc last = 0;    // and the last of them.
  WalkNode node = 0;
  Moment latest = kLastMoment;  // Of any later arc.
};

// `kPriced` requires narrow costs.
template <bool kTimed, bool kPriced, typename Sink>
class Descent {
 public:
  // `bar` is as in RuleTree::Bar, for one edge. `used` is the same again afterwards.
  Descent(const RuleBook& book, Flag* used, uint32_t bar, Sink& sink)
      : book_(book),
        walks_(*book.walks),
        sink_(sink),
        used_(used),
        first_(walks_.first.data()),
        to_(walks_.to.data()),
        heads_(walks_.heads.data()),
        endings_(walks_.endings.data()),
        moments_(walks_.moments.data()),
        costs_(walks_.narrow_costs.data()),
        fewest_(book.fewest.empty() ? nullptr : book.fewest.data()),
        most_(book.most.empty() ? nullptr : book.most.data()),
        cheapest_(book.costs<int64_t>().cheapest ? &*book.costs<int64_t>().cheapest : nullptr),
        dearest_(book.costs<int64_t>().dearest ? &*book.costs<int64_t>().dearest : nullptr),
        least_edges_(book.edges.min),
        most_edges_(book.edges.max),
        first_bar_(bar),
        is_large_(walks_.arc_count() > kMostArcsInCache) {}

  uint64_t steps() const { return steps_; }

  // Visits all that lies after these arcs from the tip, which the tree has selected. `free` has
  // room for the choices of the levels below. False if it has given up.
  bool Take(const Tip& from, std::span<const WalkArc> arcs, WalkArc* free) {
    if (from.taken + 1 < most_edges_) return TakeInner(from, arcs, free);
    steps_ += arcs.size();
    return sink_.Last(from, arcs, [](WalkArc) { return 1U; });
  }

  // The same for all arcs that may follow the tip's last one in time. Its vertex `v` is not yet
  // used. Requires two more levels at least.
  bool TakeAll(const Tip& from, Vertex v, WalkArc* free) {
    return TakeSome(from, v, {walks_.Next(from.last), first_[from.node + 1]}, free);
  }

 private:
  static constexpr WalkArc kMostArcsInCache = 100'000;
  static constexpr uint64_t kStepsPerNode = 6;
  using Arcs = std::ranges::iota_view<WalkArc, WalkArc>;

  uint32_t Bar(uint64_t edges) const { return kTimed && edges > 1 ? 0 : first_bar_; }
  bool InWindow(int64_t cost) const {
    return !kPriced || (cost >= book_.floor && cost <= book_.ceiling);
  }

  // NOLINTNEXTLINE(misc-no-recursion): the tree allows it only a few levels.
  bool TakeInner(const Tip& from, std::span<const WalkArc> arcs, WalkArc* free) {
    if (is_large_) Prefetch(arcs);
    for (const WalkArc arc : arcs) {
      Tip tip = {kPriced ? from.cost + costs_[arc] : 0,
                 from.ways,
                 from.taken + 1,
                 arc,
                 to_[arc],
                 from.latest};
      if (kTimed && tip.taken == 1) tip.latest = book_.LatestWithin(arc);
      if (Sink::kCounts && __builtin_mul_overflow(from.ways, walks_.Ways(arc), &tip.ways))
        return false;
      const Vertex v = heads_[arc];
      if (!sink_.Enter(tip, v)) continue;
      if (tip.taken >= least_edges_ && Bar(tip.taken) < endings_[tip.node] && InWindow(tip.cost) &&
          !sink_.One(tip))
        return false;

      const Arcs next = RangeAfter(tip);
      steps_ += kStepsPerNode + next.size() / 2;
      if (!sink_.Allows(steps_)) return false;
      if (!(tip.taken + 1 == most_edges_ ? TakeLast(tip, next) : TakeSome(tip, v, next, free)))
        return false;
    }
    return true;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  [[gnu::always_inline]] bool TakeSome(const Tip& tip, Vertex v, Arcs arcs, WalkArc* free) {
    WalkArc* const end = Select(tip, v, arcs, free);
    used_[v] = 1;
    const bool whole = TakeInner(tip, {free, end}, end);
    used_[v] = 0;
    return whole;
  }

  // The lists of all children are asked for at once, so that their cache misses overlap.
  void Prefetch(std::span<const WalkArc> arcs) const {
    for (const WalkArc arc : arcs) {
      const WalkArc next = kTimed ? walks_.next_in_time[arc] : first_[to_[arc]];
      __builtin_prefetch(heads_ + next);
      if (kTimed) __builtin_prefetch(first_ + to_[arc]);
      if (kTimed) __builtin_prefetch(moments_ + next);
      if (kPriced) __builtin_prefetch(costs_ + next);
    }
  }

  [[gnu::always_inline]] Arcs RangeAfter(const Tip& tip) const {
    const WalkArc begin = kTimed ? walks_.next_in_time[tip.last] : first_[tip.node];
    WalkArc size = first_[tip.node + 1] - begin;
    if constexpr (kTimed) {
      const Moment latest = std::min(tip.latest, book_.LatestAfter(tip.last));
      size = CountWhile(moments_ + begin, size, [&](Moment moment) { return moment <= latest; });
    } else if constexpr (kPriced) {
      if (book_.question.order == ArcOrder::kCheapestFirst && cheapest_ != nullptr) {
        const int64_t most = book_.ceiling - tip.cost - cheapest_->AfterAny(tip.taken + 1);
        size = CountWhile(costs_ + begin, size, [&](int64_t cost) { return cost <= most; });
      } else if (book_.question.order == ArcOrder::kDearestFirst && dearest_ != nullptr) {
        const int64_t least = book_.floor - tip.cost + dearest_->AfterAny(tip.taken + 1);
        size = CountWhile(costs_ + begin, size, [&](int64_t cost) { return cost >= least; });
      }
    }
    return {begin, begin + size};
  }

  // It takes no branch on an arc, and neither do the tests below.
  [[gnu::always_inline]] WalkArc* Select(const Tip& tip, Vertex v, Arcs arcs, WalkArc* out) const {
    const auto room = static_cast<int32_t>(most_edges_ - tip.taken);
    const auto needed = static_cast<int32_t>(least_edges_ - tip.taken);
    const int64_t to_ceiling = book_.ceiling - tip.cost;
    const int64_t to_floor = tip.cost - book_.floor;
    const bool has_gaps = !book_.walk_lengths.empty();
    for (const WalkArc arc : arcs) {
      unsigned fits = used_[heads_[arc]] ^ 1U;
      if (fewest_ != nullptr) fits &= static_cast<unsigned>(fewest_[arc] <= room);
      if (most_ != nullptr) fits &= static_cast<unsigned>(most_[arc] >= needed);
      if (has_gaps) fits &= static_cast<unsigned>(book_.HasFittingLength(arc, tip.taken + 1));
      if (kPriced && cheapest_ != nullptr)
        fits &= static_cast<unsigned>(cheapest_->From(arc, tip.taken + 1, v) <= to_ceiling);
      if (kPriced && dearest_ != nullptr)
        fits &= static_cast<unsigned>(dearest_->From(arc, tip.taken + 1, v) <= to_floor);
      *out = arc;
      out += fits;
    }
    return out;
  }

  // The cheapest test that will do.
  [[gnu::always_inline]] bool TakeLast(const Tip& tip, Arcs arcs) {
    const Vertex* const heads = heads_;
    const Flag* const used = used_;
    const uint32_t bar = Bar(most_edges_);
    if (!kPriced || book_.ranges_fit_window) {
      if (bar < (walks_.serves_all_sources ? endings_[0] : walks_.least_endings[tip.node]))
        return sink_.Last(tip, arcs, [=](WalkArc arc) { return used[heads[arc]] ^ 1U; });
      if (walks_.serves_all_sources) {
        return sink_.Last(tip, arcs, [=](WalkArc arc) {
          return (used[heads[arc]] ^ 1U) & static_cast<unsigned>(bar <= heads[arc]);
        });
      }
    }
    return sink_.Last(tip, arcs, [&](WalkArc arc) {
      return (used[heads[arc]] ^ 1U) & static_cast<unsigned>(bar < endings_[to_[arc]]) &
             static_cast<unsigned>(!kPriced || InWindow(tip.cost + costs_[arc]));
    });
  }

  const RuleBook& book_;
  const WalkGraph& walks_;
  Sink& sink_;
  Flag* const used_;
  const WalkArc* const first_;
  const WalkNode* const to_;
  const Vertex* const heads_;
  const uint32_t* const endings_;
  const Moment* const moments_;
  const int64_t* const costs_;
  const int32_t* const fewest_;
  const int32_t* const most_;
  const CostBound<int64_t>* const cheapest_;
  const CostBound<int64_t>* const dearest_;
  const size_t least_edges_;
  const size_t most_edges_;
  const uint32_t first_bar_;
  const bool is_large_;
  uint64_t steps_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_DESCENT_H_
