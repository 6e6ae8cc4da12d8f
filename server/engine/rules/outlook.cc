#include "server/engine/rules/outlook.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace pathlift {

Outlook::Outlook(const Course& course, int sign, Interrupt& interrupt)
    : course_(course), sign_(sign) {
  for (Link link = 0; link < course.network->link_count(); ++link)
    cheapest_ = std::min(cheapest_, Cost(link));
  if (course.network->link_count() == 0) cheapest_ = 0;
  const bool ends_anywhere = !course.cycles && course.targets.empty();
  const bool binds = course.lengths.min > (course.cycles ? 3 : 2);
  // A path that may end anywhere gains nothing by going on, unless costs are negative.
  const uint32_t rows = ends_anywhere && cheapest_ >= 0 ? course.lengths.min : course.lengths.max;
  if ((binds || cheapest_ < 0) && size_t{rows} * course.vertex_count() <= kMostEntries) {
    rows_ = rows;
    TabulateWalks(interrupt);
  } else if (cheapest_ >= 0 && !ends_anywhere) {
    FindDistances(interrupt);
  }
}

// Where cycles start anywhere, any link may be the one that closes.
Int128 Outlook::ToFinish(Vertex v) const {
  if (!course_.cycles) return course_.MayEnd(v) ? 0 : kEndless;
  Int128 best = kEndless;
  for (const Link link : course_.network->From(v)) {
    if (course_.root == kNoVertex || course_.network->head(link) == course_.root)
      best = std::min(best, Cost(link));
  }
  return best;
}

void Outlook::TabulateWalks(Interrupt& interrupt) {
  const Network& network = *course_.network;
  const size_t count = course_.vertex_count();
  table_.resize(rows_ * count);
  for (uint32_t size = rows_; size > 0; --size) {
    for (Vertex v = 0; v < count; ++v) {
      if (interrupt.After(4 + 4 * network.From(v).size())) return;
      Ways& ways = table_[(size - 1) * count + v];
      if (size >= course_.lengths.min) ways.best = ToFinish(v);
      for (const Link link : size < rows_ ? network.From(v) : Links()) {
        const Vertex next = network.head(link);
        const Int128 onward = After(size + 1, next, v);
        if (onward >= kEndless / 2 || next == v) continue;
        const Int128 cost = Cost(link) + onward;
        if (cost < ways.best) {
          ways = {cost, next == ways.next ? ways.second : ways.best, next};
        } else if (next != ways.next) {
          ways.second = std::min(ways.second, cost);
        }
      }
    }
  }
}

void Outlook::FindDistances(Interrupt& interrupt) {
  const Network& network = *course_.network;
  using Entry = std::pair<Int128, Vertex>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  for (Vertex v = 0; v < course_.vertex_count(); ++v) {
    if (distances_.emplace_back(ToFinish(v)) < kEndless) queue.emplace(distances_[v], v);
  }
  while (!queue.empty()) {
    const auto [distance, v] = queue.top();
    queue.pop();
    if (distance > distances_[v]) continue;
    if (interrupt.After(30 + 4 * network.Into(v).size())) return;
    for (const Link link : network.Into(v)) {
      Int128& earlier = distances_[network.tail(link)];
      if (distance + Cost(link) < earlier)
        queue.emplace(earlier = distance + Cost(link), network.tail(link));
    }
  }
}

Int128 Outlook::After(uint32_t size, Vertex tip, Vertex before) const {
  if (size <= rows_) {
    const Ways& ways = table_[size_t{size - 1} * course_.vertex_count() + tip];
    return before == ways.next && before != kNoVertex ? ways.second : ways.best;
  }
  const uint32_t last = cheapest_ < 0 ? course_.lengths.max : std::max(course_.lengths.min, size);
  const Int128 by_links = cheapest_ * (last - size + (course_.cycles ? 1 : 0));
  return is_distance() ? std::max(by_links, distances_[tip]) : by_links;
}

}  // namespace pathlift
