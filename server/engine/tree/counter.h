#ifndef PATHLIFT_SERVER_ENGINE_TREE_COUNTER_H_
#define PATHLIFT_SERVER_ENGINE_TREE_COUNTER_H_

#include <cstdint>
#include <utility>

#include "server/engine/tree/arm_counter.h"
#include "server/engine/tree/edge_credits.h"
#include "server/engine/tree/pair_lists.h"
#include "server/engine/tree/tally.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

// A tree that knows the size of some subtrees by a formula.
template <typename T>
concept HasFormula = requires(T tree, Tally& tally, Random& random, Vertices& solution) {
  // Roughly what sizing the current node's subtree costs; negative if no formula applies.
  { tree.StepsToCount() } -> std::same_as<double>;
  // Whether a formula applies here and is cheaper than going down. If so, it is set up for the
  // next two.
  { tree.PrepareFormula() } -> std::same_as<bool>;
  // The subtree's solutions. Also adds them to the tally, unless that is null.
  { tree.Size(&tally) } -> std::same_as<mpz_class>;
  // A uniform one of them, in any spelling. It may fail, whichever solution it would have been.
  { tree.Draw(random, solution) } -> std::same_as<bool>;
  // At the end of a count: adds to the tally what Size has held back.
  tree.Settle(tally);
};

// A visitor (traversal.h) that adds what it is shown to a tally.
template <Branching T>
class Counter {
 public:
  Counter(const Instance& instance, Tally& tally)
      : tally_(tally), lists_(instance.graph.vertex_count()), cycles_(instance.cycles) {}

  bool Wants(T& tree) {
    const auto take_as = [&](Shape shape) { return (shape_ = shape, true); };
    if constexpr (HasFormula<T>) {
      if (!tally_.by_edge() && tree.PrepareFormula()) return take_as(Shape::kFormula);
    }
    if constexpr (HasArms<T>) {
      if (!tally_.by_part() && tree.AsArms(arms_)) return take_as(Shape::kArms);
    }
    if constexpr (HasPairBundles<T> || HasRunBundles<T>) {
      const bool pays = tally_.by_part() || HasRunBundles<T>;
      if (pays && tree.BundleSize() <= kLargestBundle) return take_as(Shape::kBundle);
    }
    if constexpr (HasPairs<T>) {
      if (tree.AsPairs(pairs_)) return take_as(Shape::kPairs);
    }
    return false;
  }

  bool TakeSubtree(T& tree) {
    if constexpr (HasFormula<T>) {
      if (shape_ == Shape::kFormula) return tree.Size(&tally_) != 0;
    }
    uint64_t solutions = 0;
    if constexpr (HasRunBundles<T>) {
      tree.ForEachRun([&](Vertices stem, uint32_t hole, Vertices leaves, bool all_unused)
                          __attribute__((always_inline)) {
                            solutions += TakeRun(tree, stem, hole, leaves, all_unused);
                          });
      return solutions > 0;
    }
    uint64_t steps = 0;
    size_t length = 0;
    const auto take = [&](const Pairs& pairs) __attribute__((always_inline)) {
      const uint64_t count = lists_.Count(pairs, tree.used());
      if (tally_.by_part()) CreditPairs(tree, pairs, count);
      solutions += count;
      steps += pairs.outer.size() + pairs.inner.size();
      length = pairs.stem.size();
    };
    if (shape_ == Shape::kArms) {
      solutions = arm_counter_.Count(arms_, tree.used(), steps);
      length = arms_.stem.size();
    } else if (shape_ == Shape::kPairs) {
      take(pairs_);
    } else if constexpr (HasPairBundles<T>) {
      tree.ForEachPairs(take);
    }
    tree.Spend(steps);
    tally_.Add(length, solutions);
    return solutions > 0;
  }

  bool TakeLeaves(T& tree, Vertices& leaves) {
    return TakeRun(tree, tree.stem(), tree.hole(), std::exchange(leaves, {}), false) > 0;
  }

  static bool full() { return false; }
  static bool holding() { return false; }

 private:
  // About a millisecond, and small enough to share evenly among threads.
  static constexpr uint64_t kLargestBundle = 1 << 18;

  enum class Shape : uint8_t { kFormula, kArms, kBundle, kPairs };

  [[gnu::always_inline]] uint64_t TakeRun(T& tree, Vertices stem, uint32_t hole, Vertices leaves,
                                          bool all_unused) {
    uint64_t solutions = leaves.size();
    if (!all_unused) {
      for (const Vertex v : leaves) solutions -= tree.used()[v];
      tree.Spend(leaves.size());
    }
    tally_.Add(stem.size(), solutions);
    if (tally_.by_part()) CreditRun(tree, stem, hole, leaves, solutions);
    return solutions;
  }

  [[gnu::noinline]] void CreditRun(T& tree, Vertices stem, uint32_t hole, Vertices leaves,
                                   uint64_t solutions) {
    if (tally_.by_edge()) {
      tree.Spend(CreditEdgesOfRun(stem, hole, leaves, tree.used(), solutions, cycles_, tally_));
      return;
    }
    for (const Vertex v : leaves) tally_.Credit(v, uint64_t{tree.used()[v] ^ 1U});
    CreditStem(tree, stem, {hole, hole}, solutions);
  }

  void CreditStem(T& tree, Vertices stem, std::pair<size_t, size_t> holes, uint64_t solutions) {
    for (size_t i = 0; i < stem.size(); ++i) {
      if (i != holes.first && i != holes.second) tally_.Credit(stem[i], solutions);
    }
    tree.Spend(stem.size());
  }

  [[gnu::noinline]] void CreditPairs(T& tree, Pairs pairs, uint64_t solutions) {
    lists_.Load(pairs, tree.used());
    if (tally_.by_edge()) {
      tree.Spend(CreditEdgesOfPairs(pairs, lists_, solutions, cycles_, tally_));
      return;
    }
    CreditStem(tree, pairs.stem, {pairs.outer_hole, pairs.inner_hole}, solutions);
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
  bool cycles_;
  Pairs pairs_;
  Arms arms_;
  Shape shape_ = Shape::kPairs;
};

template <HasWholeSolutions T>
class Counter<T> {
 public:
  Counter(const Instance& /*instance*/, Tally& tally) : tally_(tally) {}

  bool Wants(T& tree) { return (counted_ = tree.CountBundle(&tally_)).has_value(); }
  bool TakeSubtree(T& /*tree*/) const { return *counted_ != 0; }
  bool TakeLeaves(T& tree, Vertices& leaves) {
    leaves = {};
    tree.Count(tally_);
    return true;
  }

  static bool full() { return false; }
  static bool holding() { return false; }

 private:
  Tally& tally_;
  std::optional<Wide> counted_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_COUNTER_H_
