#ifndef PATHLIFT_SERVER_BASE_IN_STEPS_H_
#define PATHLIFT_SERVER_BASE_IN_STEPS_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "platform/zeroed.h"
#include "server/base/interrupt.h"

// Passes over large arrays that poll an interrupt. Each returns false, with its work half done, if
// the interrupt has stopped.
namespace pathlift {

inline constexpr size_t kItemsPerStep = 1 << 14;

// Calls `visit` with 0, 1, ... up to `count`. A call should cost about one cache miss.
template <typename Visit>
bool ForEachInSteps(size_t count, Interrupt& interrupt, Visit visit) {
  for (size_t first = 0; first < count; first += kItemsPerStep) {
    const size_t last = std::min(count, first + kItemsPerStep);
    if (interrupt.After(8 * (last - first))) return false;
    for (size_t i = first; i < last; ++i) visit(i);
  }
  return !interrupt.stopped();
}

// Moves the items to a block of this capacity, or if stopped leaves them as they are.
template <typename T>
bool MoveInSteps(std::vector<T>& items, size_t capacity, Interrupt& interrupt) {
  std::vector<T> moved;
  moved.reserve(capacity);
  AdviseHugePages(moved.data(), capacity * sizeof(T));
  while (moved.size() < items.size()) {
    const size_t count = std::min(kItemsPerStep, items.size() - moved.size());
    if (interrupt.After(count)) return false;
    const T* const first = items.data() + moved.size();
    moved.insert(moved.end(), first, first + count);
  }
  items.swap(moved);
  return true;
}

// Appends copies of `value` until there are `size` items.
template <typename T>
bool ExtendInSteps(std::vector<T>& items, size_t size, T value, Interrupt& interrupt) {
  if (size > items.capacity() && !MoveInSteps(items, size, interrupt)) return false;
  while (items.size() < size) {
    const size_t count = std::min(kItemsPerStep, size - items.size());
    if (interrupt.After(count)) return false;
    items.resize(items.size() + count, value);
  }
  return true;
}

// Sorts stretches, and merges them. Items that are in order already cost one pass.
template <typename T>
bool SortInSteps(std::vector<T>& items, Interrupt& interrupt) {
  const auto at = [&](size_t index) { return items.begin() + std::min(index, items.size()); };
  for (size_t first = 0; first < items.size(); first += kItemsPerStep) {
    if (interrupt.After(32 * kItemsPerStep)) return false;
    const auto last = at(first + kItemsPerStep);
    if (!std::is_sorted(at(first), last)) std::sort(at(first), last);
  }
  for (size_t size = kItemsPerStep; size < items.size(); size *= 2) {
    for (size_t middle = size; middle < items.size(); middle += 2 * size) {
      if (!(items[middle] < items[middle - 1])) continue;
      if (interrupt.After(8 * size)) return false;
      std::inplace_merge(at(middle - size), at(middle), at(middle + size));
    }
  }
  return !interrupt.stopped();
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_IN_STEPS_H_
