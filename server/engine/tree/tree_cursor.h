#ifndef PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

#include "server/engine/cursor.h"
#include "server/engine/tree/cross_writer.h"
#include "server/engine/tree/pair_lists.h"
#include "server/engine/tree/traversal.h"
#include "server/engine/tree/wide_runs.h"

namespace pathlift {

// The cursor over a tree's solutions, in the tree's own numbers and direction.
template <Tree T>
class TreeCursor final : public Cursor {
 public:
  // No solution has more than `longest` vertices.
  TreeCursor(T tree, uint32_t longest, Split shard)
      : traversal_(std::move(tree), shard),
        lists_(traversal_.tree().vertex_count()),
        longest_(longest) {}

  void Fill(Batch& batch, const Budget& budget) override {
    if (batch.solution_count() >= budget.solutions) return;
    if constexpr (HasPairs<T>) {
      if (batch.takes_crosses() && longest_ <= Batch::kLongestCross) {
        assert(batch.empty());
        CrossWriter<T> writer(batch, budget, lists_, longest_);
        return traversal_.Advance(writer, budget.steps, budget.interrupt);
      }
    }
    Writer writer(batch, budget, lists_, longest_);
    traversal_.Advance(writer, budget.steps, budget.interrupt);
  }

  bool done() const override { return traversal_.done(); }
  uint64_t steps() const override { return traversal_.steps(); }

  absl::Status SeekAfter(Vertices solution) override {
    assert(!solution.empty() && std::ranges::max(solution) < traversal_.tree().vertex_count());
    return traversal_.SeekAfter(solution) ? absl::OkStatus() : NotInStream();
  }

 private:
  class Writer {
   public:
    Writer(Batch& batch, const Budget& budget, PairLists& lists, uint32_t longest)
        : batch_(batch),
          budget_(budget),
          lists_(lists),
          longest_(longest),
          held_(batch.solution_count()),
          wide_(HasWideRuns<T> && batch.Widen()) {}

    bool Wants(T& tree) {
      if constexpr (HasWideRuns<T>) {
        if (wide_) return WantsWide(tree);
      }
      if constexpr (HasPairBundles<T> || HasRunBundles<T>) {
        const uint64_t bundle = tree.BundleSize();
        bundled_ = bundle != kNoBundle && Fits(bundle, bundle * (longest_ + 1));
        if (bundled_) return true;
      }
      if constexpr (HasPairs<T>) {
        if (!tree.AsPairs(pairs_)) return false;
        const uint64_t runs = pairs_.outer.size();
        return Fits(runs * pairs_.inner.size(),
                    runs * (pairs_.pattern.size() + pairs_.inner.size()));
      }
      return false;
    }

    bool TakeSubtree(T& tree) {
      uint64_t solutions = 0;
      uint64_t steps = 0;
      const auto take = [&](const Pairs& pairs) __attribute__((always_inline)) {
        solutions += lists_.Write(pairs, tree.used(), batch_);
        steps += pairs.outer.size() + pairs.inner.size();
      };
      if (HasWideRuns<T> && wide_) {
        solutions = WriteWide(tree);
      } else if (!bundled_) {
        take(pairs_);
      } else if constexpr (HasPairBundles<T>) {
        tree.ForEachPairs(take);
      } else if constexpr (HasRunBundles<T>) {
        solutions = WriteRuns(tree);
      }
      tree.Spend(steps + solutions);
      return solutions > 0;
    }

    bool TakeLeaves(T& tree, Vertices& leaves) {
      const size_t taken = std::min({leaves.size(), kLongestRun, size_t{Room()}});
      const Vertices pattern = tree.pattern();
      Vertex* const values = batch_.StartRun(pattern, taken * batch_.hole_width());
      const auto count =
          static_cast<uint32_t>(CopyUnused(leaves.first(taken), tree.used(), values));
      Run run = {static_cast<uint32_t>(pattern.size()), tree.hole(), count};
      if (HasWideRuns<T> && wide_) WidenRun(pattern, values, run);
      batch_.EndRun(run);
      leaves = leaves.subspan(taken);
      tree.Spend(taken + pattern.size() / Batch::kOverread);
      return count > 0;
    }

    bool full() const { return Room() == 0 || batch_.vertices().size() >= budget_.vertices; }
    bool holding() const { return batch_.solution_count() > held_; }

   private:
    static constexpr size_t kLongestRun = 8191;

    uint64_t Room() const { return budget_.solutions - batch_.solution_count(); }

    // Takes a neighbour of the hole into it.
    static void WidenRun(Vertices pattern, Vertex* values, Run& run) {
      const size_t leaf = run.hole > 0 ? 1 : 0;  // Its place in the wide hole.
      run.hole -= leaf;
      for (size_t i = run.count; i-- > 0;) {
        values[2 * i + leaf] = values[i];
        values[2 * i + 1 - leaf] = pattern[run.hole + 1 - leaf];
      }
    }

    // One pattern more is for a run that turns out empty.
    uint64_t WideVertices(T& tree) const {
      return 2 * tree.BundleSize() + (tree.BundleRuns() + 1) * longest_;
    }

    bool WantsWide(T& tree) const {
      return tree.BundleSize() <= std::min(Room(), kNoBundle - 1) &&
             WideVertices(tree) <= Batch::kMostWideOverrun;
    }

    uint64_t WriteWide(T& tree) {
      if constexpr (HasWideRuns<T>) {
        WideWriter writer(batch_, tree.BundleRuns(), WideVertices(tree));
        tree.WriteWide(writer);
        return writer.Commit();
      }
      return 0;
    }

    // A bundle's lists of leaves may be read past their ends, as patterns may.
    uint64_t WriteRuns(T& tree) {
      const uint64_t most = tree.BundleSize() + 1;  // One more is for a run that turns out empty.
      batch_.Reserve(most, most * (longest_ + 1));
      Run* runs = batch_.free_runs();
      Vertex* to = batch_.free_vertices();
      uint64_t solutions = 0;
      tree.ForEachRun([&](Vertices pattern, uint32_t hole, Vertices leaves,
                          bool all_unused) __attribute__((always_inline)) {
        Batch::CopyPattern(pattern, to);
        auto count = static_cast<uint32_t>(leaves.size());
        if (all_unused) {
          Batch::CopyPattern(leaves, to + pattern.size());
        } else if ((count = CopyUnused(leaves, tree.used(), to + pattern.size())) == 0) {
          return;
        }
        *runs++ = {static_cast<uint32_t>(pattern.size()), hole, count};
        to += pattern.size() + count;
        solutions += count;
      });
      batch_.Commit(runs - batch_.free_runs(), to - batch_.free_vertices(), solutions);
      return solutions;
    }

    bool Fits(uint64_t solutions, uint64_t vertices) const {
      return solutions <= Room() &&
             batch_.vertices().size() + vertices < budget_.vertices + kLongestRun;
    }

    Batch& batch_;
    const Budget budget_;
    PairLists& lists_;
    uint64_t longest_;
    uint64_t held_;  // By the batch before this call.
    bool wide_;
    Pairs pairs_;
    bool bundled_ = false;
  };

  Traversal<T> traversal_;
  PairLists lists_;
  uint32_t longest_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_
