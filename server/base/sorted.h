#ifndef PATHLIFT_SERVER_BASE_SORTED_H_
#define PATHLIFT_SERVER_BASE_SORTED_H_

#include <cstddef>
#include <span>

namespace pathlift {

// How many of the first items pass a test, which no item passes after one has failed. It takes no
// branch on the items, so on short lists it is several times as fast as std::partition_point.
template <typename T, typename Test>
[[gnu::always_inline]] inline size_t CountWhile(const T* items, size_t size, Test test) {
  if (size == 0) return 0;
  size_t passed = 0;
  for (; size > 1; size -= size / 2) passed += test(items[passed + size / 2 - 1]) ? size / 2 : 0;
  return passed + (test(items[passed]) ? 1 : 0);
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_SORTED_H_
