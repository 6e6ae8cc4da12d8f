#ifndef PATHLIFT_SERVER_ENGINE_RULES_ARC_FETCHER_H_
#define PATHLIFT_SERVER_ENGINE_RULES_ARC_FETCHER_H_

// In a large walk graph, a search misses the cache once for each array that it reads at a node.
// This asks for the arrays of all a node's children at once, so that their misses overlap.

#include <cstddef>
#include <span>
#include <vector>

#include "server/engine/walks/walk_graph.h"

namespace pathlift {

class ArcFetcher {
 public:
  static bool Pays(const WalkGraph& walks) { return walks.arc_count() > 100'000; }

  // The array is by arc, or null.
  template <typename T>
  void Add(const T* array) {
    if (array != nullptr) arrays_.push_back({reinterpret_cast<const char*>(array), sizeof(T)});
  }

  // For the arcs that may follow these. GCC drops a call that does nothing but prefetch.
  [[gnu::always_inline]] void FetchAfter(const WalkGraph& walks,
                                         std::span<const WalkArc> arcs) const {
    for (const WalkArc arc : arcs) {
      if (walks.timeline) __builtin_prefetch(&walks.first[walks.to[arc]]);
      const WalkArc next = walks.Next(arc);
      for (const Array& array : arrays_) __builtin_prefetch(array.bytes + next * array.width);
    }
  }

 private:
  struct Array {
    const char* bytes;
    size_t width;
  };

  std::vector<Array> arrays_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_ARC_FETCHER_H_
