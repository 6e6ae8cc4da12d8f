#include "server/engine/rings/stored_lists.h"

#include <algorithm>

namespace pathlift {

StoredLists::StoredLists(const Instance& instance, const BoundRules& bound,
                         const Timeline& timeline, const TimedLists& lists)
    : instance_(instance),
      bound_(bound),
      timeline_(timeline),
      lists_(lists),
      least_gap_(bound.rules.same_time ? 0 : 1) {
  if (bound.steps != nullptr) Forget();
}

void StoredLists::Forget() {
  known_ =
      Zeroed<Known>(size_t{bound_.source->columns->row_count()} * (instance_.directed ? 1 : 2));
  kept_count_ = 1;  // So that no list ends at 0.
}

std::span<const StoredLists::Link> StoredLists::Learn(const Link& next) {
  constexpr size_t kMostKept = 4 << 20;
  if (kept_count_ > kMostKept) Forget();
  const Int128 span = std::min(bound_.times->within, bound_.times->max_gap);
  std::span<const Link> links = InTimeFor(next, Back(next.time, span));
  if (kept_.size() < kept_count_ + links.size()) kept_.resize(2 * (kept_count_ + links.size()));
  Link* const own = kept_.data() + kept_count_;
  for (const Steps::Test& test : bound_.steps->tests) {
    const uint32_t rank = test.ranks[next.edge];
    size_t count = 0;
    for (const Link link : links) {
      own[count] = link;
      count += test.Allows(link.edge, rank) ? 1 : 0;
    }
    links = {own, count};
  }
  known_[PlaceOf(next)] = {static_cast<uint32_t>(kept_count_),
                           static_cast<uint32_t>(kept_count_ + links.size())};
  kept_count_ += links.size();
  return links;
}

}  // namespace pathlift
