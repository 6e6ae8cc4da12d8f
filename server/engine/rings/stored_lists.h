#ifndef PATHLIFT_SERVER_ENGINE_RINGS_STORED_LISTS_H_
#define PATHLIFT_SERVER_ENGINE_RINGS_STORED_LISTS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "platform/zeroed.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/walks/timed_lists.h"

namespace pathlift {

// The `Lists` (reach.h) of a stored graph, for one thread. Few of a busy vertex's edges pass a
// step, and the same edge is met from many last edges, so it remembers those that may come before
// each.
class StoredLists {
 public:
  using Time = Moment;
  using Link = TimedLists::Link;

  StoredLists(const Instance& instance, const BoundRules& bound, const Timeline& timeline,
              const TimedLists& lists);

  std::span<const Link> Into(Vertex v) const { return lists_.Into(v); }
  std::span<const Link> OutOf(Vertex v) const { return lists_.OutOf(v); }
  static bool Precedes(Vertex v, Vertex w) { return v < w; }
  bool MayFollow(const Link& before, const Link& next) const {
    return bound_.MayFollow(before.edge, next.edge);
  }
  [[gnu::always_inline]] std::span<const Link> Before(const Link& next) {
    if (bound_.steps == nullptr) return InTimeFor(next, EarliestBefore(next.time));
    const Known known = known_[PlaceOf(next)];
    return known.end != 0 ? std::span(kept_.data() + known.begin, kept_.data() + known.end)
                          : Learn(next);
  }

  // The earliest moment of a solution that ends at `last`, and of the edge before one at `next`.
  Moment EarliestFor(Moment last) const { return Back(last, bound_.times->within); }
  Moment EarliestBefore(Moment next) const { return Back(next, bound_.times->max_gap); }
  bool has_gaps() const { return bound_.times->max_gap != kEndless; }
  bool ExceedsGap(Moment before, Moment next) const {
    return timeline_.TimeAt(next) - timeline_.TimeAt(before) > bound_.times->max_gap;
  }

  // The links into the tail of `next` that are before it, from `earliest` on.
  std::span<const Link> InTimeFor(const Link& next, Moment earliest) const {
    if (next.time < least_gap_) return {};
    return InTime(Into(next.other), earliest, next.time - least_gap_);
  }

 private:
  struct Known {
    uint32_t begin;  // In `kept_`.
    uint32_t end;
  };

  Moment Back(Moment moment, Int128 span) const {
    return span == kEndless ? 0 : timeline_.FirstFrom(timeline_.TimeAt(moment) - span);
  }
  size_t PlaceOf(const Link& link) const {
    if (instance_.directed) return link.edge;
    const bool as_written =
        bound_.source->columns->ends(link.edge).from == instance_.ToSource(link.other);
    return 2 * size_t{link.edge} + (as_written ? 0 : 1);
  }
  void Forget();
  std::span<const Link> Learn(const Link& next);

  const Instance& instance_;
  const BoundRules& bound_;
  const Timeline& timeline_;
  const TimedLists& lists_;
  const Moment least_gap_;
  Zeroed<Known> known_;
  std::vector<Link> kept_;
  size_t kept_count_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RINGS_STORED_LISTS_H_
