#ifndef PATHLIFT_SERVER_ENGINE_TREE_TREE_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TREE_H_

// A method that lists solutions describes them as a tree, and Traversal does the rest: the stack,
// quotas, seeking, shards and pruning. A node is a partial solution, a choice leads to a child,
// and a leaf is the one vertex that completes a solution.
//
//              s               choices a, b
//           a /  \ b
//       s a _ t   s b _ t      leaves c, d under a: the solutions  s a c t  and  s a d t
//
// The concepts at the end of this file say what a tree must have, and what it may offer besides.
// whole_solutions.h has those for solutions with edges or totals. Calls are resolved at compile
// time, since Push and Pop are the innermost loop.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "platform/zeroed.h"
#include "server/engine/instance/instance.h"
#include "server/engine/prune/pruner.h"
#include "server/engine/prune/way_finder.h"
#include "server/graph/graph.h"

namespace pathlift {

using Choice = uint32_t;
// What lies below a node, in stream order. The spans last until the node is popped.
struct Node {
  // Each that is not used() completes a solution when put into the stem's hole.
  Vertices leaves;
  std::span<const Choice> choices;
};

// A subtree of two levels: every unused `outer` vertex with every other unused `inner` one.
struct Pairs {
  std::span<Vertex> stem;
  uint32_t outer_hole = 0;
  uint32_t inner_hole = 0;
  Vertices outer;
  Vertices inner;
};

// A subtree of four levels: every way to add two unused vertices at each end of a path.
struct Arms {
  const Graph* graph = nullptr;  // Undirected.
  Vertices stem;                 // The path, with room for the arms.
  Vertex first_end = 0;
  Vertex second_end = 0;
  uint32_t first_count = 0;  // The most arms at that end; or 65,535, if that is less.
  uint32_t second_count = 0;

  uint64_t StepsToCount() const { return 2 * first_count + second_count; }
};

// Copies the vertices that are not used, without a branch. Returns how many there are.
inline size_t CopyUnused(Vertices from, const Flag* used, Vertex* to) {
  size_t count = 0;
  for (const Vertex v : from) {
    to[count] = v;
    count += used[v] ^ 1U;
  }
  return count;
}

// What BundleSize gives for a node that is no bundle.
inline constexpr uint64_t kNoBundle = UINT32_MAX;

// The state that all trees have.
class TreeBase {
 public:
  uint64_t steps() const { return steps_; }
  void Spend(uint64_t steps) { steps_ += steps; }
  // By vertex: 1 while it is part of the current node.
  const Flag* used() const { return used_.data(); }
  Vertex vertex_count() const { return static_cast<Vertex>(used_.size()); }

  // Work that may take long polls `outer`, which may be null. Once that has stopped, the tree stays
  // exact but may prune less.
  void Obey(Interrupt* outer) { outer_ = outer; }
  // For such work. Its steps are still to be spent.
  Interrupt Watch() const {
    return Interrupt([outer = outer_] { return outer != nullptr && outer->Now(); });
  }

 protected:
  // More steps than this in one go are costly.
  static constexpr uint64_t kCostlySteps = 100'000;

  explicit TreeBase(Vertex vertex_count) : used_(vertex_count) {}

  void SetUsed(Vertices vertices, Flag used) {
    for (const Vertex v : vertices) used_[v] = used;
  }

  Zeroed<Flag> used_;
  uint64_t steps_ = 0;

 private:
  Interrupt* outer_ = nullptr;
};

template <typename T>
concept Branching =
    std::derived_from<T, TreeBase> && requires(T tree, const Choice* choice, Node& child) {
      // Called once, first.
      { tree.Root() } -> std::same_as<Node>;
      // Goes down, or refuses and changes nothing. `choice` points into the node's `choices`.
      { tree.Push(choice, child) } -> std::same_as<bool>;
      // Undoes the last Push.
      tree.Pop();
    };

template <typename T>
concept Tree = Branching<T> && requires(T tree, Vertices solution) {
  // The solution that the current node's leaves complete, and where they go in it.
  { tree.stem() } -> std::same_as<Vertices>;
  { tree.hole() } -> std::same_as<uint32_t>;
  // Which choice leads to this solution; nothing if it would be a leaf here. Any
  // vertices of the graph are safe.
  { tree.Toward(solution) } -> std::same_as<std::optional<Choice>>;
};

// The last levels of a tree hold nearly all of its work, so a tree may hand them over whole. Their
// vertices then never pass through Push.

// AsPairs: whether the current node has no leaves and its subtree is just these pairs, in order.
template <typename T>
concept HasPairs = requires(T tree, Pairs& pairs) {
  { tree.AsPairs(pairs) } -> std::same_as<bool>;
};

// AsArms: whether the current node's subtree is just these arms.
template <typename T>
concept HasArms = requires(T tree, Arms& arms) {
  { tree.AsArms(arms) } -> std::same_as<bool>;
};

// A bundle is a subtree of a few levels that the tree goes through by plain loops, which is faster
// than the stack. BundleSize gives the most solutions below the current node, or kNoBundle.
// ForEachPairs then calls `take` with the bundle's Pairs, in order.
template <typename T>
concept HasPairBundles = requires(T tree, void (*take)(const Pairs&)) {
  { tree.BundleSize() } -> std::same_as<uint64_t>;
  tree.ForEachPairs(take);
};

// If `by_arms`, its bundles consist of Arms instead. It takes those of the first end in turn, and
// with each all those of the second.
template <typename T>
concept HasArmBundles = HasPairBundles<T> && requires(T tree, void (*take)(const Arms&)) {
  { tree.by_arms() } -> std::same_as<bool>;
  tree.ForEachArms(take);
};

// ForEachRun calls `take(stem, hole, leaves, all_unused)` for the nodes of a bundle instead.
template <typename T>
concept HasRunBundles = requires(T tree, void (*take)(Vertices, uint32_t, Vertices, bool)) {
  { tree.BundleSize() } -> std::same_as<uint64_t>;
  tree.ForEachRun(take);
};

// Hopeless: whether the pruner proves that no solution lies below the current node's ancestor at
// `depth`. The root has depth 0.
template <typename T>
concept Prunable = requires(T tree, size_t depth, Rigour rigour, Interrupt& interrupt) {
  { tree.Hopeless(depth, rigour, interrupt) } -> std::same_as<bool>;
};

// A tree whose choices are the next vertex of a path can look ahead with a WayFinder.
template <typename T>
concept Guidable = requires(T tree, Choice choice, WayFinder& finder, Interrupt& interrupt) {
  // Whether it can for the current node's choices; and whether every way then is a solution's.
  { tree.Guides() } -> std::same_as<bool>;
  { tree.WaysAreSolutions() } -> std::same_as<bool>;
  { tree.Explore(choice, finder, interrupt) } -> std::same_as<Prospect>;
};

// HashedAs: what shards hash in place of a choice of the current node.
template <typename T>
concept HashesChoices = requires(const T tree, Choice choice) {
  { tree.HashedAs(choice) } -> std::same_as<Choice>;
};

// Costly: whether pushing this choice may take a millisecond or more.
template <typename T>
concept HasCostlyChoices = requires(T tree, const Choice* choice) {
  { tree.Costly(choice) } -> std::same_as<bool>;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TREE_H_
