#ifndef PATHLIFT_SERVER_ENGINE_TREE_PAIR_LISTS_H_
#define PATHLIFT_SERVER_ENGINE_TREE_PAIR_LISTS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/engine/batch.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// The last two levels of a search, where nearly all its solutions are made.
class PairLists {
 public:
  explicit PairLists(Vertex vertex_count) : index_(vertex_count) {}

  // Writes them as one block. Returns the number of solutions.
  [[gnu::always_inline]] uint64_t Write(const Pairs& pairs, const Flag* used, Batch& batch) {
    uint32_t* const index = index_.data();
    const uint32_t stamp = NextStamp();
    Vertex* to = batch.Start(pairs.stem, pairs.outer.size() + pairs.inner.size());
    uint32_t outer = 0;
    for (const Vertex v : pairs.outer) {
      index[v] = stamp;
      to[outer] = v;
      outer += used[v] ^ 1U;
    }
    to += outer;
    uint32_t inner = 0;
    uint32_t both = 0;
    for (const Vertex v : pairs.inner) {
      to[inner] = v;
      inner += used[v] ^ 1U;
      both += (used[v] ^ 1U) & static_cast<unsigned>(index[v] == stamp);
    }
    batch.End({.length = static_cast<uint32_t>(pairs.stem.size()),
               .outer = {pairs.outer_hole, 1, outer},
               .inner = {pairs.inner_hole, 1, inner}},
              outer * inner - both);
    return outer * inner - both;
  }

  [[gnu::always_inline]] uint64_t Count(const Pairs& pairs, const Flag* used) {
    uint32_t* const index = index_.data();
    const uint32_t stamp = NextStamp();
    uint64_t outer = 0;
    for (const Vertex v : pairs.outer) {
      index[v] = stamp;
      outer += used[v] ^ 1U;
    }
    uint64_t inner = 0;
    uint64_t both = 0;
    for (const Vertex v : pairs.inner) {
      inner += used[v] ^ 1U;
      both += (used[v] ^ 1U) & static_cast<unsigned>(index[v] == stamp);
    }
    return outer * inner - both;
  }

  // Filters both lists, for the three functions below.
  void Load(const Pairs& pairs, const Flag* used) {
    const size_t needed = pairs.inner.size() + pairs.outer.size() + 2 * Batch::kOverread;
    if (lists_.size() < needed) [[unlikely]] {
      lists_.resize(2 * needed);
    }
    Vertex* inner = lists_.data();
    uint32_t* index = index_.data();
    uint32_t count = 0;
    for (const Vertex v : pairs.inner) {
      inner[count] = v;
      index[v] = count;
      count += used[v] ^ 1U;
    }
    inner_ = {inner, count};
    Vertex* outer = inner + count + 1;
    outer_ = {outer, CopyUnused(pairs.outer, used, outer)};
  }

  Vertices inner() const { return inner_; }
  Vertices outer() const { return outer_; }

  // Where an outer vertex stands in inner(); its size if nowhere. Stale indices do no harm.
  size_t Find(Vertex v) const {
    const size_t index = std::min<size_t>(index_[v], inner_.size());
    return inner_.data()[index] == v ? index : inner_.size();
  }

 private:
  static constexpr uint32_t kFirstStamp = 1U << 31;

  // A stamp that no index equals, so that what Load leaves behind does no harm.
  [[gnu::always_inline]] uint32_t NextStamp() {
    if (++stamp_ == 0) [[unlikely]] {
      std::ranges::fill(index_, 0);
      stamp_ = kFirstStamp;
    }
    return stamp_;
  }

  Zeroed<uint32_t> index_;  // By vertex.
  uint32_t stamp_ = kFirstStamp;
  std::vector<Vertex> lists_;
  Vertices inner_;
  Vertices outer_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_PAIR_LISTS_H_
