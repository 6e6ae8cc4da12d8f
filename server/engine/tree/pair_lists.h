#ifndef PATHLIFT_SERVER_ENGINE_TREE_PAIR_LISTS_H_
#define PATHLIFT_SERVER_ENGINE_TREE_PAIR_LISTS_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/engine/batch.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// The last two levels of a search, where nearly all its solutions are made. A long inner list is
// filtered once; each run is then a vector copy of it, less the outer vertex.
class PairLists {
 public:
  // Whether the processor has AVX2. Tests clear it to reach the portable loop.
  static bool use_wide_vectors;

  explicit PairLists(Vertex vertex_count) : index_(vertex_count) {}

  // Writes a run for each outer vertex. Returns the number of solutions.
  [[gnu::always_inline]] uint64_t Write(const Pairs& pairs, const Flag* used, Batch& batch) {
    batch.Reserve(pairs.outer.size(),
                  pairs.outer.size() * (pairs.pattern.size() + pairs.inner.size()));
    if (std::max(pairs.inner.size(), pairs.outer.size()) <= kShortList)
      return WriteShort(pairs, used, batch);
    Load(pairs, used);
    return use_wide_vectors ? WriteByBlends(pairs, batch) : WriteByCopies(pairs, batch);
  }

  // The same as one cross. Requires lists of at most 65,535 vertices.
  [[gnu::always_inline]] uint64_t WriteCross(const Pairs& pairs, const Flag* used, Batch& batch) {
    uint32_t* const index = index_.data();
    const uint32_t stamp = NextStamp();
    Vertex* to = batch.StartCross(pairs.pattern, pairs.outer.size() + pairs.inner.size());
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
    const auto narrow = [](size_t number) { return static_cast<uint16_t>(number); };
    batch.EndCross({narrow(pairs.pattern.size()), narrow(pairs.outer_hole),
                    narrow(pairs.inner_hole), narrow(outer), narrow(inner)},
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
  // Up to this length, filtering the inner list for each run costs less than loading it.
  static constexpr size_t kShortList = 4;
  static constexpr uint32_t kFirstStamp = 1U << 31;

  // A stamp that no index equals, so that what Load leaves behind does no harm.
  [[gnu::always_inline]] uint32_t NextStamp() {
    if (++stamp_ == 0) [[unlikely]] {
      std::ranges::fill(index_, 0);
      stamp_ = kFirstStamp;
    }
    return stamp_;
  }

  [[gnu::always_inline]] static uint64_t WriteShort(const Pairs& pairs, const Flag* used,
                                                    Batch& batch) {
    RunWriter writer(pairs, batch);
    std::array<Vertex, kShortList> outer;
    for (const Vertex v : Vertices(outer.data(), CopyUnused(pairs.outer, used, outer.data()))) {
      Vertex* const values = writer.Start(v);
      uint32_t count = 0;
      for (const Vertex w : pairs.inner) {
        values[count] = w;
        count += (used[w] ^ 1U) & static_cast<unsigned>(w != v);
      }
      writer.End(count);
    }
    return writer.Commit();
  }

  // These two write the loaded lists, and give the same.
  uint64_t WriteByCopies(const Pairs& pairs, Batch& batch) const;
  uint64_t WriteByBlends(const Pairs& pairs, Batch& batch) const;

  // Writes the runs of one Pairs into reserved room, with its state in registers.
  class RunWriter {
   public:
    RunWriter(const Pairs& pairs, Batch& batch)
        : batch_(batch),
          pattern_(pairs.pattern),
          outer_hole_(pairs.outer_hole),
          inner_hole_(pairs.inner_hole),
          runs_(batch.free_runs()),
          to_(batch.free_vertices()) {}

    // Returns where the values go.
    Vertex* Start(Vertex outer) {
      Batch::CopyPattern(pattern_, to_);
      to_[outer_hole_] = outer;
      return to_ + pattern_.size();
    }

    void End(uint32_t count) {
      *runs_ = {static_cast<uint32_t>(pattern_.size()), inner_hole_, count};
      const size_t kept = count != 0 ? 1 : 0;
      runs_ += kept;
      to_ += kept * pattern_.size() + count;
      solutions_ += count;
    }

    uint64_t Commit() {
      batch_.Commit(runs_ - batch_.free_runs(), to_ - batch_.free_vertices(), solutions_);
      return solutions_;
    }

   private:
    Batch& batch_;
    Vertices pattern_;
    uint32_t outer_hole_;
    uint32_t inner_hole_;
    Run* runs_;
    Vertex* to_;
    uint64_t solutions_ = 0;
  };

  Zeroed<uint32_t> index_;  // By vertex.
  uint32_t stamp_ = kFirstStamp;
  std::vector<Vertex> lists_;
  Vertices inner_;
  Vertices outer_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_PAIR_LISTS_H_
