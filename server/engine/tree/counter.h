#ifndef PATHLIFT_SERVER_ENGINE_TREE_COUNTER_H_
#define PATHLIFT_SERVER_ENGINE_TREE_COUNTER_H_

#include <cstdint>
#include <utility>

#include "server/engine/classes/sizers.h"
#include "server/engine/plan/trees.h"
#include "server/engine/tree/arm_counter.h"
#include "server/engine/tree/pair_lists.h"
#include "server/engine/tree/tally.h"

namespace pathlift {

// As WithTree, with class trees that can size their subtrees.
template <typename Use>
auto WithSizedTree(const Problem& problem, Use&& use) {
  return WithTree<SlotSizer, RouteSizer>(problem, std::forward<Use>(use));
}

template <typename Tree>
concept HasFormula = requires(Tree tree) { tree.Sizable(); };

// A visitor (traversal.h) that adds what it is shown to a tally.
template <typename Tree>
class Counter {
 public:
  Counter(const Problem& problem, Tally& tally)
      : tally_(tally), lists_(problem.present.size()), arm_counter_(problem.graph()) {}

  bool Wants(Tree& tree) {
    if constexpr (HasFormula<Tree>) {
      by_formula_ = tree.Sizable();
      if (by_formula_) return true;
    }
    by_arms_ = !tally_.by_vertex() && tree.AsArms(arms_);
    if (by_arms_) return true;
    bundled_ = tally_.by_vertex() && tree.BundleSize() <= kLargestBundle;
    return bundled_ || tree.AsPairs(pairs_);
  }

  bool TakeSubtree(Tree& tree) {
    if constexpr (HasFormula<Tree>) {
      if (by_formula_) return tree.Size(&tally_) != 0;
    }
    uint64_t solutions = 0;
    uint64_t steps = 0;
    size_t length = 0;
    const auto take = [&](const Pairs& pairs) __attribute__((always_inline)) {
      const uint64_t count = lists_.Count(pairs, tree.used());
      if (tally_.by_vertex()) CreditPairs(tree, pairs, count);
      solutions += count;
      steps += pairs.outer.size() + pairs.inner.size();
      length = pairs.pattern.size();
    };
    if (by_arms_) {
      solutions = arm_counter_.Count(arms_, tree.used(), steps);
      length = arms_.length;
    } else if (bundled_) {
      tree.ForEachPairs(take);
    } else {
      take(pairs_);
    }
    tree.Spend(steps);
    tally_.Add(length, solutions);
    return solutions > 0;
  }

  bool TakeLeaves(Tree& tree, Vertices& leaves) {
    uint64_t solutions = leaves.size();
    for (const Vertex v : leaves) solutions -= tree.used()[v];
    tree.Spend(leaves.size());
    tally_.Add(tree.pattern().size(), solutions);
    if (tally_.by_vertex()) {
      for (const Vertex v : leaves) tally_.Credit(v, uint64_t{tree.used()[v] ^ 1U});
      CreditPattern(tree, tree.pattern(), {tree.hole(), tree.hole()}, solutions);
    }
    leaves = {};
    return solutions > 0;
  }

  static bool full() { return false; }
  static bool holding() { return false; }

 private:
  // About a millisecond, and small enough to share evenly among threads.
  static constexpr uint64_t kLargestBundle = 1 << 18;

  void CreditPattern(Tree& tree, Vertices pattern, std::pair<size_t, size_t> holes,
                     uint64_t solutions) {
    for (size_t i = 0; i < pattern.size(); ++i) {
      if (i != holes.first && i != holes.second) tally_.Credit(pattern[i], solutions);
    }
    tree.Spend(pattern.size());
  }

  [[gnu::noinline]] void CreditPairs(Tree& tree, Pairs pairs, uint64_t solutions) {
    CreditPattern(tree, pairs.pattern, {pairs.outer_hole, pairs.inner_hole}, solutions);
    lists_.Load(pairs, tree.used());
    const size_t inner = lists_.inner().size();
    for (const Vertex v : lists_.inner()) tally_.Credit(v, uint64_t{lists_.outer().size()});
    for (const Vertex v : lists_.outer()) tally_.Credit(v, uint64_t{inner});
    // A vertex in both lists does not pair with itself, in either.
    for (const Vertex v : lists_.outer()) {
      if (lists_.Find(v) < inner) tally_.Debit(v, 2);
    }
  }

  Tally& tally_;
  PairLists lists_;
  ArmCounter arm_counter_;
  Pairs pairs_;
  Arms arms_;
  bool by_arms_ = false;
  bool by_formula_ = false;
  bool bundled_ = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_COUNTER_H_
