#ifndef PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>

#include "server/engine/cursor.h"
#include "server/engine/instance/problem.h"
#include "server/engine/tree/pair_lists.h"
#include "server/engine/tree/traversal.h"

namespace pathlift {

inline absl::Status NotInStream() {
  return absl::InvalidArgumentError("the resume point is not a solution of this stream");
}

// The cursor over a tree's solutions.
template <typename Tree>
class TreeCursor final : public Cursor {
 public:
  // `tree` may refer to `problem`.
  TreeCursor(std::shared_ptr<const Problem> problem, Tree tree, Split shard)
      : problem_(std::move(problem)),
        traversal_(std::move(tree), shard),
        lists_(problem_->graph().vertex_count()) {}

  void Fill(Batch& batch, const Budget& budget) override {
    if (batch.solution_count() >= budget.solutions) return;
    const size_t first_run = batch.runs().size();
    const size_t first_vertex = batch.vertices().size();
    Writer writer(batch, budget, lists_, problem_->lengths.max);
    traversal_.Advance(writer, budget.steps);
    if (problem_->mirrored) batch.Reverse(first_run, first_vertex);
  }

  bool done() const override { return traversal_.done(); }
  uint64_t steps() const override { return traversal_.steps(); }

  absl::Status SeekAfter(Vertices solution) override {
    std::vector<Vertex> searched(solution.begin(), solution.end());
    if (problem_->mirrored) std::ranges::reverse(searched);
    const Vertex vertex_count = problem_->graph().vertex_count();
    const bool plausible = !searched.empty() && std::ranges::max(searched) < vertex_count;
    return plausible && traversal_.SeekAfter(searched) ? absl::OkStatus() : NotInStream();
  }

 private:
  class Writer {
   public:
    Writer(Batch& batch, const Budget& budget, PairLists& lists, uint32_t longest)
        : batch_(batch),
          budget_(budget),
          lists_(lists),
          longest_(longest),
          held_(batch.solution_count()) {}

    bool Wants(Tree& tree) {
      const uint64_t bundle = tree.BundleSize();
      bundled_ = bundle != Tree::kNoBundle && Fits(bundle, bundle * (longest_ + 1));
      if (bundled_ || !tree.AsPairs(pairs_)) return bundled_;
      const uint64_t runs = pairs_.outer.size();
      return Fits(runs * pairs_.inner.size(), runs * (pairs_.pattern.size() + pairs_.inner.size()));
    }

    bool TakeSubtree(Tree& tree) {
      uint64_t solutions = 0;
      uint64_t steps = 0;
      const auto take = [&](const Pairs& pairs) __attribute__((always_inline)) {
        solutions += lists_.Write(pairs, tree.used(), batch_);
        steps += pairs.outer.size() + pairs.inner.size();
      };
      if (bundled_) {
        tree.ForEachPairs(take);
      } else {
        take(pairs_);
      }
      tree.Spend(steps + solutions);
      return solutions > 0;
    }

    bool TakeLeaves(Tree& tree, Vertices& leaves) {
      const size_t taken = std::min({leaves.size(), kLongestRun, size_t{Room()}});
      const Vertices pattern = tree.pattern();
      const auto count = static_cast<uint32_t>(
          CopyUnused(leaves.first(taken), tree.used(), batch_.StartRun(pattern, taken)));
      batch_.EndRun({static_cast<uint32_t>(pattern.size()), tree.hole(), count});
      leaves = leaves.subspan(taken);
      tree.Spend(taken + pattern.size() / Batch::kOverread);
      return count > 0;
    }

    bool full() const { return Room() == 0 || batch_.vertices().size() >= budget_.vertices; }
    bool holding() const { return batch_.solution_count() > held_; }

   private:
    static constexpr size_t kLongestRun = 8191;

    uint64_t Room() const { return budget_.solutions - batch_.solution_count(); }

    bool Fits(uint64_t solutions, uint64_t vertices) const {
      return solutions <= Room() &&
             batch_.vertices().size() + vertices < budget_.vertices + kLongestRun;
    }

    Batch& batch_;
    const Budget budget_;
    PairLists& lists_;
    uint64_t longest_;
    uint64_t held_;  // By the batch before this call.
    Pairs pairs_;
    bool bundled_ = false;
  };

  std::shared_ptr<const Problem> problem_;
  Traversal<Tree> traversal_;
  PairLists lists_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TREE_CURSOR_H_
