#ifndef PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

#include "server/engine/cursor.h"
#include "server/engine/tree/arm_writer.h"
#include "server/engine/tree/bundle_writer.h"
#include "server/engine/tree/pair_lists.h"
#include "server/engine/tree/traversal.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

// A visitor (traversal.h) that writes a tree's solutions as blocks. It does not multiply the lists
// of Pairs out, so n by m solutions cost n + m, here and on the wire.
template <Branching T>
class BlockWriter {
 public:
  // No solution has more than `longest` vertices.
  BlockWriter(Batch& batch, const Quota& quota, PairLists& lists, ArmWriter& arm_writer,
              uint32_t longest)
      : batch_(batch),
        quota_(quota),
        lists_(lists),
        arm_writer_(arm_writer),
        longest_(longest),
        held_(batch.solution_count()) {}

  bool Wants(T& tree) {
    if constexpr (HasWholeSolutions<T>) {
      const std::optional<uint64_t> written = tree.WriteBundle(batch_, Room());
      bundle_ = written.value_or(0);
      return written.has_value();
    }
    if constexpr (HasPairBundles<T> || WritesBundles<T>) {
      bundle_ = tree.BundleSize();
      bundled_ = bundle_ <= std::min(Room(), kNoBundle - 1) && BundleSlots(tree) <= LargestBundle();
      if (bundled_) return true;
    }
    if constexpr (HasPairs<T>) {
      return tree.AsPairs(pairs_) && pairs_.outer.size() + pairs_.inner.size() <= kMostTuples &&
             pairs_.outer.size() * pairs_.inner.size() <= Room();
    }
    return false;
  }

  bool TakeSubtree(T& /*tree*/)
    requires HasWholeSolutions<T>
  {
    return bundle_ > 0;
  }
  bool TakeSubtree(T& tree) {
    if (bundled_ && bundle_ == 0) return false;
    uint64_t solutions = 0;
    uint64_t steps = 0;
    const auto take = [&](const Pairs& pairs) __attribute__((always_inline)) {
      solutions += lists_.Write(pairs, tree.used(), batch_);
      steps += pairs.outer.size() + pairs.inner.size();
    };
    if (!bundled_) {
      take(pairs_);
    } else if constexpr (HasArmBundles<T>) {
      const auto take_arms = [&](const Arms& arms) {
        solutions += arm_writer_.Write(arms, tree.used(), batch_);
        steps += arms.StepsToCount() + arms.second_count;
      };
      tree.by_arms() ? tree.ForEachArms(take_arms) : tree.ForEachPairs(take);
    } else if constexpr (HasPairBundles<T>) {
      tree.ForEachPairs(take);
    } else if constexpr (WritesBundles<T>) {
      steps = solutions = WriteRuns(tree);
    }
    tree.Spend(steps + (quota_.spelled_out && !WritesBundles<T> ? solutions : 0));
    return solutions > 0;
  }

  bool TakeLeaves(T& tree, Vertices& leaves)
    requires HasWholeSolutions<T>
  {
    leaves = {};
    tree.Write(batch_);
    return true;
  }
  bool TakeLeaves(T& tree, Vertices& leaves) {
    const size_t taken = std::min({leaves.size(), kMostTuples, size_t{Room()}});
    const Vertices stem = tree.stem();
    const auto count = static_cast<uint32_t>(
        CopyUnused(leaves.first(taken), tree.used(), batch_.Start(stem, taken)));
    batch_.End(stem.size(), {.hole = tree.hole(), .width = 1, .count = count});
    leaves = leaves.subspan(taken);
    tree.Spend(taken + stem.size() / Batch::kOverread);
    return count > 0;
  }

  bool full() const { return Room() == 0 || batch_.slots().size() >= quota_.slots; }
  bool holding() const { return batch_.solution_count() > held_; }

 private:
  static constexpr size_t kMostTuples = 8191;

  uint64_t Room() const { return quota_.solutions - batch_.solution_count(); }
  uint64_t LargestBundle() const {
    return std::clamp<uint64_t>(2 * quota_.slots, kMostTuples, Quota::kMostOverrun);
  }

  // Bounds on what the current bundle takes. One block more is for one that turns out empty.
  uint64_t BundleBlocks(T& tree) const {
    if constexpr (WritesBundles<T>) return tree.BundleBlocks() + 1;
    return bundle_ + 1;
  }
  uint64_t BundleSlots(T& tree) const {
    uint64_t per_solution = 2;
    if constexpr (HasArmBundles<T>) per_solution = tree.by_arms() ? 4 : 2;
    return per_solution * bundle_ + BundleBlocks(tree) * longest_;
  }

  uint64_t WriteRuns(T& tree) {
    BundleWriter writer(batch_, BundleBlocks(tree), BundleSlots(tree));
    tree.WriteBundle(writer);
    return writer.Commit();
  }

  Batch& batch_;
  const Quota quota_;
  PairLists& lists_;
  ArmWriter& arm_writer_;
  uint64_t longest_;
  uint64_t held_;  // By the batch before this call.
  // What Wants has found.
  Pairs pairs_;
  uint64_t bundle_ = 0;
  bool bundled_ = false;
};

// The cursor over a tree's solutions, in the tree's own numbers and direction.
template <Branching T>
class TreeCursor final : public Cursor {
 public:
  // No solution has more than `longest` vertices.
  TreeCursor(T tree, uint32_t longest, Split shard)
      : traversal_(std::move(tree), shard),
        lists_(traversal_.tree().vertex_count()),
        longest_(longest) {}

  void Fill(Batch& batch, const Quota& quota) override {
    if (batch.solution_count() >= quota.solutions) return;
    BlockWriter<T> writer(batch, quota, lists_, arm_writer_, longest_);
    traversal_.Advance(writer, quota.steps, quota.interrupt, quota.handover);
  }

  bool done() const override { return traversal_.done(); }
  uint64_t steps() const override { return traversal_.steps(); }
  uint32_t depth() const override { return traversal_.depth(); }
  void Confine(std::span<const Choice> choices) override { traversal_.Confine(choices); }

  absl::Status SeekAfter(Vertices solution) override { return SeekAfterEdges(solution, {}); }
  absl::Status SeekAfterEdges(Vertices solution, [[maybe_unused]] EdgeRows edges) override {
    assert(!solution.empty() && std::ranges::max(solution) < traversal_.tree().vertex_count());
    bool found = false;
    if constexpr (HasWholeSolutions<T>) {
      const auto choices = traversal_.tree().ChoicesOf(
          {{solution.begin(), solution.end()}, {edges.begin(), edges.end()}});
      found = choices && traversal_.SeekAfterChoices(*choices);
    } else {
      found = traversal_.SeekAfter(solution);
    }
    return found ? absl::OkStatus() : NotInStream();
  }

 private:
  Traversal<T> traversal_;
  PairLists lists_;
  ArmWriter arm_writer_;
  uint32_t longest_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_
