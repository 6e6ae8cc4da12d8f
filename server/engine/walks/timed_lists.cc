#include "server/engine/walks/timed_lists.h"

#include <numeric>
#include <string>

#include "server/base/in_steps.h"

namespace pathlift {
namespace {

// Sorts what `for_each` gives by keys below `keys`, and keeps its order otherwise. It is called
// twice with a function of a key and an item. Returns where each key starts, and the end.
template <typename Item, typename ForEach>
std::vector<uint32_t> SortByCounting(size_t keys, ForEach for_each, std::vector<Item>& sorted) {
  std::vector<uint32_t> first(keys + 2);
  for_each([&](size_t key, const Item&) { ++first[key + 2]; });
  std::partial_sum(first.begin(), first.end(), first.begin());
  sorted.resize(first.back());
  for_each([&](size_t key, const Item& item) { sorted[first[key + 1]++] = item; });
  first.pop_back();
  return first;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const TimedLists>> TimedLists::Of(const Instance& instance,
                                                                 const BoundRules& bound,
                                                                 const Timeline& timeline,
                                                                 const Memo& memo,
                                                                 Interrupt& interrupt) {
  const auto build = [&]() -> absl::StatusOr<TimedLists> {
    const Columns& columns = *bound.stored->columns;
    TimedLists lists;
    const auto each_row = [&](auto take) {
      ForEachInSteps(columns.row_count(), interrupt, [&](EdgeRow row) {
        if (bound.filter != nullptr && bound.filter->rows[row] == 0) return;
        auto [from, to] = columns.ends(row);
        if (instance.renumbered) {
          from = instance.FromStored(from);
          to = instance.FromStored(to);
          if (from == kNoVertex || to == kNoVertex) return;
        }
        const Moment moment = timeline.OfRow(row);
        take(moment, Arrival{{moment, from, row}, to});
        if (!instance.directed && from != to) take(moment, Arrival{{moment, to, row}, from});
      });
    };
    SortByCounting(timeline.size(), each_row, lists.all_);
    const auto sort = [&](bool inwards, std::vector<Link>& links) {
      const auto each_link = [&](auto take) {
        ForEachInSteps(lists.all_.size(), interrupt, [&](size_t i) {
          const auto [link, head] = lists.all_[i];
          inwards ? take(head, link) : take(link.other, Link{link.time, head, link.edge});
        });
      };
      return SortByCounting(instance.graph.vertex_count(), each_link, links);
    };
    lists.first_in_ = sort(/*inwards=*/true, lists.in_);
    lists.first_out_ = sort(/*inwards=*/false, lists.out_);
    if (interrupt.stopped()) return Interrupt::Error();
    return lists;
  };
  return (instance.renumbered ? Memo() : memo)
      .Get<TimedLists>("timed-lists/" + Timeline::KeyFor(bound.rules), build);
}

size_t TimedLists::memory_bytes() const {
  return all_.size() * (sizeof(Arrival) + 2 * sizeof(Link)) +
         2 * first_in_.size() * sizeof(uint32_t);
}

}  // namespace pathlift
