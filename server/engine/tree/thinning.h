#ifndef PATHLIFT_SERVER_ENGINE_TREE_THINNING_H_
#define PATHLIFT_SERVER_ENGINE_TREE_THINNING_H_

// Estimates the solutions of a tree by searching a random part of it. A descent enters each child
// with some chance p, and the child then weighs 1 / p times its parent. So the weights of the
// solutions that it meets add up, on average, to the count, however the chances are chosen.
//
//            o 1
//          / | \              one child of three is entered, and weighs 3
//       3 o  x  x
//        / \                  both children are entered
//     3 o   o 3
//
// Knuth's estimate (probe.h) enters just one child, and over many levels its weights drift so far
// apart that a few descents are all that counts. Here a child is to weigh as much as all nodes of
// its depth, going by the descents so far. So a heavy node keeps several children and a light one
// mostly none, as in Grassberger's PERM (1997).

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "server/base/interrupt.h"
#include "server/base/random.h"
#include "server/engine/estimate/estimate.h"
#include "server/engine/tree/counter.h"

namespace pathlift {

template <std::derived_from<TreeBase> T>
class Thinning {
 public:
  // `tree` is at its root.
  Thinning(T& tree, uint64_t seed, Interrupt& interrupt)
      : tree_(tree), random_(seed), interrupt_(interrupt) {
    tree_.Obey(&interrupt);
  }

  // Meaningless if interrupted.
  CountEstimate Run(uint64_t steps) {
    constexpr uint64_t kDescentsPerPilot = 4;
    const Node root = tree_.Root();
    const uint64_t pilot_end = tree_.steps() + steps / (kDescentsPerPilot + 1);
    do {
      Descend(root);
    } while (tree_.steps() < pilot_end && !interrupt_.stopped());
    TrialSums sums;
    for (uint64_t left = kDescentsPerPilot * descents_; left > 0 && !interrupt_.stopped(); --left) {
      sums.Add(Descend(root));
    }
    return sums.Estimate();
  }

 private:
  static constexpr uint64_t kStepsPerNode = 8;

  // The children to enter are those at `next`, `next + stride` and so on, rounded down.
  struct Frame {
    std::span<const Choice> choices;
    Magnitude weight;  // Of each of them.
    double stride = 1;
    double next = 0;
  };

  Magnitude Descend(const Node& root) {
    ++descents_;
    found_ = {};
    Open(root, Magnitude(1.0));
    while (!interrupt_.After(tree_.steps() - std::exchange(reported_, tree_.steps()))) {
      Frame& frame = frames_.back();
      tree_.Spend(1);
      if (frame.next >= static_cast<double>(frame.choices.size())) {
        frames_.pop_back();
        if (frames_.empty()) break;
        tree_.Pop();
        continue;
      }
      const Choice* choice = &frame.choices[static_cast<size_t>(frame.next)];
      frame.next += frame.stride;
      Node child;
      if (!tree_.Push(choice, child)) continue;
      if constexpr (HasFormula<T>) {
        if (tree_.PrepareFormula()) {
          found_ += frame.weight * Magnitude(tree_.Size(nullptr));
          child = {};
        }
      }
      Open(child, frame.weight);
    }
    return found_;
  }

  Magnitude SolutionsAt(const Node& node) const {
    if constexpr (HasWholeSolutions<T>) return Magnitude(tree_.Ways());
    uint64_t unused = node.leaves.size();
    for (const Vertex v : node.leaves) unused -= tree_.used()[v];
    return Magnitude(static_cast<double>(unused));
  }

  void Open(const Node& node, Magnitude weight) {
    if (!node.leaves.empty()) found_ += weight * SolutionsAt(node);
    tree_.Spend(node.leaves.size() + kStepsPerNode);

    if (frames_.size() == seen_.size()) seen_.emplace_back();
    Magnitude& seen = seen_[frames_.size()];
    seen += weight * static_cast<double>(node.choices.size());
    // Beyond this a chance would be too small for the random number to be fair to it.
    constexpr double kLongestStride = 0x1p30;
    const double stride =
        std::clamp(seen / weight / static_cast<double>(descents_), 1.0, kLongestStride);
    const double offset = static_cast<double>(random_.Next() >> 11) * 0x1p-53;
    frames_.push_back({node.choices, weight * stride, stride, offset * stride});
  }

  T& tree_;
  Random random_;
  Interrupt& interrupt_;
  uint64_t reported_ = 0;
  uint64_t descents_ = 0;
  std::vector<Magnitude> seen_;  // By depth: the weight of all choices, over all descents.
  std::vector<Frame> frames_;
  Magnitude found_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_THINNING_H_
