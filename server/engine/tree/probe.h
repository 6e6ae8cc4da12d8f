#ifndef PATHLIFT_SERVER_ENGINE_TREE_PROBE_H_
#define PATHLIFT_SERVER_ENGINE_TREE_PROBE_H_

// Knuth's estimate of the size of a search tree: random descents, each weighted by the inverse of
// its probability. The seed is fixed and the allowance is in steps, so every machine gets the same.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/base/random.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

struct Profile {
  // Index d describes the nodes and leaves at depth d + 1.
  struct Level {
    double members = 0;
    double looks = 0;  // The steps to go through their choices and leaves,
    double steps = 0;  // and to push them too, without what lies below.
  };

  double TotalSteps() const {
    double total = 0;
    for (const Level& level : levels) total += level.steps;
    return total;
  }

  // The depth at which to split the tree into `parts`: as deep, and so as even, as is affordable,
  // since every part repeats the work above the split.
  uint32_t SplitDepth(uint32_t parts) const;

  std::vector<Level> levels;
  double in_shortcuts = 0;  // The part of all steps that goes to subtrees taken in one go.
};

// `shortcut(tree)` gives the steps for the current node's whole subtree if it is taken in one go,
// else a negative number.
template <Branching T, typename Shortcut>
class Prober {
 public:
  Prober(T& tree, Shortcut shortcut) : tree_(tree), shortcut_(shortcut) {}

  Profile Run(uint32_t most_probes, uint64_t steps, Interrupt& interrupt) {
    const Node root = tree_.Root();
    limit_ = tree_.steps() + steps;
    uint32_t probes = 0;
    do {
      const uint64_t before = tree_.steps();
      Descend(root);
      interrupt.After(tree_.steps() - before);
    } while (++probes < most_probes && tree_.steps() < limit_ && !interrupt.stopped());
    for (Profile::Level& level : profile_.levels) {
      level = {level.members / probes, level.looks / probes, level.steps / probes};
    }
    profile_.in_shortcuts /= probes;
    return profile_;
  }

 private:
  // Of more choices than this, a sample is tried.
  static constexpr size_t kMostTried = 16;
  // No more are tried once they have taken so many steps.
  static constexpr uint64_t kDearChoice = 100'000;
  // Weights stop growing here, short of infinity.
  static constexpr double kHeaviest = 1e200;

  void Descend(Node node) {
    double weight = 1;
    size_t depth = 0;
    for (; weight < kHeaviest; ++depth) {
      const double leaves = weight * static_cast<double>(node.leaves.size());
      Add(depth, {leaves, leaves, leaves});
      const Choice* choice = Choose(node, depth, weight);
      if (choice == nullptr) break;
      // The second push finds its lists cached, as nearly all pushes of a real search do.
      const uint64_t before = tree_.steps();
      tree_.Push(choice, node);
      Add(depth, {weight, 0, weight * static_cast<double>(tree_.steps() - before + 1)});
      if (const double steps = shortcut_(tree_); steps >= 0) {
        Add(depth, {0, 0, weight * steps});
        profile_.in_shortcuts += weight * steps;
        node = {};
      }
    }
    for (; depth > 0; --depth) tree_.Pop();
  }

  // A uniform one of the choices that the tree accepts, or null. Multiplies `weight` by their
  // number.
  const Choice* Choose(const Node& node, size_t depth, double& weight) {
    const size_t size = node.choices.size();
    const size_t most = std::min(size, tree_.steps() < limit_ ? kMostTried : 2);
    const uint64_t before = tree_.steps();
    const double looks = weight * static_cast<double>(size);
    Add(depth, {0, looks, looks});
    const Choice* chosen = nullptr;
    size_t accepted = 0;
    size_t tried = 0;
    for (; tried < most && (accepted == 0 || tree_.steps() - before < kDearChoice); ++tried) {
      const Choice* choice = &node.choices[most == size ? tried : random_.Below(size)];
      Node child;
      tree_.Spend(1);
      if (!tree_.Push(choice, child)) continue;
      tree_.Pop();
      if (random_.Below(++accepted) == 0) chosen = choice;
    }
    if (chosen != nullptr)
      weight *= static_cast<double>(size * accepted) / static_cast<double>(tried);
    return chosen;
  }

  void Add(size_t depth, Profile::Level more) {
    if (more.steps == 0) return;
    if (depth >= profile_.levels.size()) profile_.levels.resize(depth + 1);
    Profile::Level& level = profile_.levels[depth];
    level = {level.members + more.members, level.looks + more.looks, level.steps + more.steps};
  }

  T& tree_;
  Shortcut shortcut_;
  Random random_{1};
  uint64_t limit_ = 0;
  Profile profile_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_PROBE_H_
