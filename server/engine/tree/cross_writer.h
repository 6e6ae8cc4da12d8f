#ifndef PATHLIFT_SERVER_ENGINE_TREE_CROSS_WRITER_H_
#define PATHLIFT_SERVER_ENGINE_TREE_CROSS_WRITER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "server/engine/batch.h"
#include "server/engine/cursor.h"
#include "server/engine/tree/pair_lists.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// A visitor (traversal.h) that writes the last two levels of a tree as crosses (batch.h). It does
// not multiply the two lists out, so n by m solutions cost n + m steps here and on the wire.
template <Tree T>
  requires HasPairs<T>
class CrossWriter {
 public:
  // Requires an empty batch, and solutions of at most `longest` <= kLongestCross vertices.
  CrossWriter(Batch& batch, const Budget& budget, PairLists& lists, uint32_t longest)
      : batch_(batch), budget_(budget), lists_(lists), longest_(longest) {}

  bool Wants(T& tree) {
    if constexpr (HasPairBundles<T>) {
      const uint64_t bundle = tree.BundleSize();
      bundled_ = bundle <= Room() && bundle * (longest_ + 2) <= kLargestBundle;
      if (bundled_) return true;
    }
    return tree.AsPairs(pairs_) && pairs_.outer.size() + pairs_.inner.size() <= kMostValues &&
           pairs_.outer.size() * pairs_.inner.size() <= Room();
  }

  bool TakeSubtree(T& tree) {
    uint64_t solutions = 0;
    uint64_t steps = 0;
    const auto take = [&](const Pairs& pairs) __attribute__((always_inline)) {
      solutions += lists_.WriteCross(pairs, tree.used(), batch_);
      steps += pairs.outer.size() + pairs.inner.size();
    };
    if (!bundled_) {
      take(pairs_);
    } else if constexpr (HasPairBundles<T>) {
      tree.ForEachPairs(take);
    }
    tree.Spend(steps);
    return solutions > 0;
  }

  bool TakeLeaves(T& tree, Vertices& leaves) {
    const size_t taken = std::min({leaves.size(), kMostValues, size_t{Room()}});
    const Vertices pattern = tree.pattern();
    const auto count = static_cast<uint16_t>(
        CopyUnused(leaves.first(taken), tree.used(), batch_.StartCross(pattern, taken)));
    const auto hole = static_cast<uint16_t>(tree.hole());
    batch_.EndCross({static_cast<uint16_t>(pattern.size()), hole, hole, 0, count}, count);
    leaves = leaves.subspan(taken);
    tree.Spend(taken + pattern.size() / Batch::kOverread);
    return count > 0;
  }

  bool full() const { return Room() == 0 || batch_.vertices().size() >= budget_.vertices; }
  bool holding() const { return !batch_.empty(); }

 private:
  // So a batch overruns its vertices by less than Batch::kMostWideOverrun.
  static constexpr size_t kMostValues = 8191;
  static constexpr size_t kLargestBundle = 1 << 16;

  uint64_t Room() const { return budget_.solutions - batch_.solution_count(); }

  Batch& batch_;
  const Budget budget_;
  PairLists& lists_;
  uint64_t longest_;
  Pairs pairs_;
  bool bundled_ = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_CROSS_WRITER_H_
