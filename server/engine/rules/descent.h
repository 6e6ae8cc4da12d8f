#ifndef PATHLIFT_SERVER_ENGINE_RULES_DESCENT_H_
#define PATHLIFT_SERVER_ENGINE_RULES_DESCENT_H_

// The last levels of a search hold nearly all of its work. Where no solution needs a verdict of its
// own, a *descent* goes through a whole subtree by plain loops, in the order of the tree
// (rule_tree.h) and many times as fast. This is what those for paths (path_descent.h) and for
// cycles (cycle_descent.h) share.
//
// A *sink* takes what it finds, by
//
//   Enter(tip, head)         the path has got its next arc; false to pass over all that follows
//   One(tip)                 the path is a solution
//   Last(tip, arcs, test)    so is the path with each of these arcs that passes the test
//   Close(tip, arc)          the path with this arc is a cycle, and a solution
//   Allows(steps)            whether to go on after so many
//   Expect(arc)              optional: the arcs from this one on come soon, in a large graph
//
// The middle four return false to make it give up. It also gives up if prices leave doubt.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <ranges>
#include <span>

#include "server/base/sorted.h"
#include "server/engine/rules/rule_book.h"

namespace pathlift {

// The end of a path, with all that its future depends on but the vertices that it has used.
struct Tip {
  int64_t price = 0;
  uint64_t ways = 1;   // The choices among merged rows.
  uint32_t taken = 0;  // Its arcs,
  WalkArc last = 0;    // and the last of them.
  WalkNode node = 0;
  Moment latest = kLastMoment;  // Of any later arc.
  // It is in its least spelling if its node's ending is above this. 0 once it has no other.
  uint32_t bar = 0;
};

// The search's own path, which a descent extends and leaves as it was. Without rules, one for paths
// needs only `used`.
struct SearchPath {
  Flag* used;
  Vertex* vertices = nullptr;
  WalkArc* arcs = nullptr;
  std::span<const std::unique_ptr<Rule>> rules = {};
};

// `kPriced` requires prices.
template <bool kTimed, bool kPriced>
class Descent {
 public:
  uint64_t steps() const { return steps_; }

 protected:
  static constexpr uint64_t kStepsPerNode = 6;
  using Arcs = std::ranges::iota_view<WalkArc, WalkArc>;

  Descent(const RuleBook& book, const SearchPath& path)
      : book_(book),
        walks_(*book.walks),
        path_(path),
        used_(path.used),
        first_(walks_.first.data()),
        to_(walks_.to.data()),
        heads_(walks_.heads.data()),
        endings_(walks_.endings.data()),
        moments_(walks_.moments.data()),
        prices_(book.prices.by_arc()),
        fewest_(book.fewest.empty() ? nullptr : book.fewest.data()),
        cheapest_(book.price_bounds().cheapest ? &*book.price_bounds().cheapest : nullptr),
        dearest_(book.price_bounds().dearest ? &*book.price_bounds().dearest : nullptr),
        least_edges_(book.edges.min),
        most_edges_(book.edges.max),
        has_doubt_(kPriced && book.prices.doubt() != 0) {}

  // False if the ways, where they count, have outgrown 64 bits.
  template <bool kCounts>
  [[gnu::always_inline]] bool Extend(const Tip& from, WalkArc arc, Tip& tip) const {
    tip = {kPriced ? from.price + prices_[arc] : 0,
           from.ways,
           from.taken + 1,
           arc,
           to_[arc],
           from.latest,
           from.bar};
    if (kTimed && tip.taken == 1) tip.latest = book_.LatestWithin(arc);
    return !kCounts || !__builtin_mul_overflow(from.ways, walks_.Ways(arc), &tip.ways);
  }

  bool Allows(int64_t price) const { return !kPriced || book_.prices.Allow(price); }
  bool InDoubt(int64_t price) const { return has_doubt_ && book_.prices.InDoubt(price); }

  // The arcs that the times, or else the order by cost, let follow the tip.
  [[gnu::always_inline]] Arcs RangeAfter(const Tip& tip) const {
    const WalkArc begin = kTimed ? walks_.next_in_time[tip.last] : first_[tip.node];
    WalkArc size = first_[tip.node + 1] - begin;
    if constexpr (kTimed) {
      const Moment latest = std::min(tip.latest, book_.LatestAfter(tip.last));
      size = CountWhile(moments_ + begin, size, [&](Moment moment) { return moment <= latest; });
    } else if constexpr (kPriced) {
      if (book_.question.order == ArcOrder::kCheapestFirst && cheapest_ != nullptr) {
        const int64_t most =
            book_.prices.ceiling() - tip.price - cheapest_->AfterAny(tip.taken + 1);
        size = CountWhile(prices_ + begin, size, [&](int64_t price) { return price <= most; });
      } else if (book_.question.order == ArcOrder::kDearestFirst && dearest_ != nullptr) {
        const int64_t least = book_.prices.floor() - tip.price + dearest_->AfterAny(tip.taken + 1);
        size = CountWhile(prices_ + begin, size, [&](int64_t price) { return price >= least; });
      }
    }
    return {begin, begin + size};
  }

  // A test for the arcs from the tip, whose vertex is `v`: 1 if the bounds leave a solution after
  // one. It takes no branch on the arc.
  [[gnu::always_inline]] auto MayLeadOn(const Tip& tip, Vertex v) const {
    using Bound = CostBound<int64_t>::ForArcs;
    const auto at_tip = [&](const CostBound<int64_t>* bound) __attribute__((always_inline)) {
      return kPriced && bound != nullptr ? bound->At(tip.taken + 1, v) : Bound();
    };
    return [
      fewest = fewest_, room = static_cast<int32_t>(most_edges_ - tip.taken),
      least = at_tip(cheapest_), to_ceiling = book_.prices.ceiling() - tip.price,
      most = at_tip(dearest_), to_floor = tip.price - book_.prices.floor()
    ](WalkArc arc) __attribute__((always_inline)) {
      unsigned fits = fewest == nullptr || fewest[arc] <= room ? 1 : 0;
      if (kPriced && least.costs != nullptr)
        fits &= static_cast<unsigned>(least(arc) <= to_ceiling);
      if (kPriced && most.costs != nullptr) fits &= static_cast<unsigned>(most(arc) <= to_floor);
      return fits;
    };
  }

  // The rest is for the rules that the walk graph does not hold.
  void Note(uint32_t taken, WalkArc last) {
    path_.arcs[taken - 1] = last;
    path_.vertices[taken] = heads_[last];
  }
  Prefix PrefixOf(uint32_t taken) const {
    return {{path_.vertices, taken + 1}, {path_.arcs, taken}, used_};
  }
  void Mark(Vertex v, int change) {
    used_[v] = change > 0 ? 1 : 0;
    for (const std::unique_ptr<Rule>& rule : path_.rules) steps_ += rule->Mark(v, change);
  }
  std::span<WalkArc> Narrow(const Tip& tip, std::span<WalkArc> arcs) {
    for (const std::unique_ptr<Rule>& rule : path_.rules) {
      if (arcs.empty()) break;
      steps_ += 2 + arcs.size() / 2;
      arcs = arcs.first(rule->Narrow(PrefixOf(tip.taken), arcs));
    }
    return arcs;
  }
  bool AllAccept(const Tip& tip) const {
    return std::ranges::all_of(
        path_.rules, [&](const auto& rule) { return rule->Accepts(PrefixOf(tip.taken)); });
  }

  const RuleBook& book_;
  const WalkGraph& walks_;
  const SearchPath path_;
  Flag* const used_;
  const WalkArc* const first_;
  const WalkNode* const to_;
  const Vertex* const heads_;
  const uint32_t* const endings_;
  const Moment* const moments_;
  const int64_t* const prices_;
  const int32_t* const fewest_;
  const CostBound<int64_t>* const cheapest_;
  const CostBound<int64_t>* const dearest_;
  const size_t least_edges_;
  const size_t most_edges_;
  const bool has_doubt_;
  uint64_t steps_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_DESCENT_H_
