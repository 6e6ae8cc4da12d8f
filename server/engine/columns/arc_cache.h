#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_ARC_CACHE_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_ARC_CACHE_H_

#include <algorithm>
#include <bit>
#include <cstdint>

#include "platform/zeroed.h"
#include "server/graph/graph.h"

namespace pathlift {

// Remembers a value for each of the arcs that were met lately, by their ends. A search meets the
// same arcs again and again, and one look here is several times as fast as finding an arc in the
// graph. Unlike a table of all arcs, it costs a small answer nothing.
template <typename Value>
class ArcCache {
 public:
  explicit ArcCache(const Graph& graph)
      : entries_(std::bit_ceil(std::clamp<uint64_t>(8 * graph.edge_count(), 2, kMostEntries))),
        shift_(64 - std::countr_zero(entries_.size())),
        directed_(graph.directed()) {}

  // `find(from, to)` gives the value of an arc that is not known. The two ends must differ.
  template <typename Find>
  [[gnu::always_inline]] Value Get(Vertex from, Vertex to, Find find) {
    const uint64_t forwards = uint64_t{from} << 32 | to;
    const uint64_t key = directed_ ? forwards : std::min(forwards, std::rotl(forwards, 32));
    Entry& entry = entries_[key * kScatter >> shift_];
    if (entry.key != key) [[unlikely]] {
      entry = {key, find(from, to)};
    }
    return entry.value;
  }

 private:
  static constexpr uint64_t kMostEntries = 1 << 17;
  static constexpr uint64_t kScatter = 0x9e3779b97f4a7c15;

  struct Entry {
    uint64_t key;
    Value value;
  };

  Zeroed<Entry> entries_;
  int shift_;
  bool directed_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_ARC_CACHE_H_
