#ifndef PATHLIFT_SERVER_ENGINE_RINGS_STORED_LISTS_H_
#define PATHLIFT_SERVER_ENGINE_RINGS_STORED_LISTS_H_

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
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

  template <typename Item>
  struct Table final : Derived {
    size_t memory_bytes() const override { return items.size() * sizeof(Item); }
    std::vector<Item> items;
  };

  // What all threads share. A later query finds its parts in the memo.
  struct Shared {
    static absl::StatusOr<Shared> Of(std::shared_ptr<const Instance> instance,
                                     std::shared_ptr<const BoundRules> bound, const Memo& memo,
                                     Interrupt& interrupt);

    std::shared_ptr<const Instance> instance = {};  // Not reversed.
    std::shared_ptr<const BoundRules> bound = {};
    std::shared_ptr<const Timeline> timeline = {};
    std::shared_ptr<const TimedLists> lists = {};
    // By moment: the earliest that --within and --max-gap allow before it. Null without the option.
    std::shared_ptr<const Table<Moment>> within = {};
    std::shared_ptr<const Table<Moment>> max_gap = {};
    // What the first test of the steps allows after each link, in the order of TimedLists::inwards.
    std::shared_ptr<const Table<Steps::Range>> allowed = {};
  };

  explicit StoredLists(const Shared& shared);

  std::span<const Link> Into(Vertex v) const { return lists_.Into(v); }
  std::span<const Link> OutOf(Vertex v) const { return lists_.OutOf(v); }
  static bool Precedes(Vertex v, Vertex w) { return v < w; }
  bool MayFollow(const Link& before, const Link& next) const {
    return shared_.bound->MayFollow(before.edge, next.edge);
  }
  [[gnu::always_inline]] std::span<const Link> Before(const Link& next) {
    if (steps_ == nullptr) return InTimeFor(next, EarliestBefore(next.time));
    const Places known = known_[PlaceOf(next)];
    return known.end != 0 ? std::span(kept_.data() + known.begin, kept_.data() + known.end)
                          : Learn(next);
  }
  // Before will soon be asked for these. Their cache misses overlap if they are fetched at once.
  [[gnu::always_inline]] void Expect(std::span<const Link> links) const {
    if (steps_ == nullptr) return;
    for (const Link& link : links) __builtin_prefetch(kept_.data() + known_[PlaceOf(link)].begin);
  }

  // For --min-weight and --max-weight, which prune nothing here. The vertices are the instance's.
  bool bounds_total() const { return bounds_total_; }
  bool TotalFits(Vertices solution, EdgeRows rows);

  // The earliest moment of a solution that ends at `last`, and of the edge before one at `next`.
  Moment EarliestFor(Moment last) const { return shared_.within ? shared_.within->items[last] : 0; }
  Moment EarliestBefore(Moment next) const { return has_gaps() ? shared_.max_gap->items[next] : 0; }
  bool has_gaps() const { return shared_.max_gap != nullptr; }

  // The links into the tail of `next` that are before it, from `earliest` on.
  std::span<const Link> InTimeFor(const Link& next, Moment earliest);

 private:
  struct Places {
    uint32_t begin;
    uint32_t end;
  };

  size_t PlaceOf(const Link& link) const {
    if (directed_) return link.edge;
    const Vertex from = shared_.bound->stored->columns->ends(link.edge).from;
    return 2 * size_t{link.edge} + (from == shared_.instance->ToStored(link.other) ? 0 : 1);
  }
  void Forget();
  std::span<const Link> Learn(const Link& next);

  const Shared& shared_;
  const TimedLists& lists_;
  const Steps* const steps_;
  const bool directed_;
  const bool bounds_total_ = shared_.bound->limits_total();
  const Moment least_gap_;
  Zeroed<Places> hints_;  // By vertex: what InTimeFor has last given. The next is mostly near.
  Zeroed<Places> known_;  // In `kept_`.
  std::vector<Link> kept_;
  size_t kept_count_ = 0;
  std::vector<Vertex> stored_;
  std::vector<Decimal> weights_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RINGS_STORED_LISTS_H_
