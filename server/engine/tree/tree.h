#ifndef PATHLIFT_SERVER_ENGINE_TREE_TREE_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TREE_H_

// Every method describes its solutions as a tree, and Traversal does the rest: the stack, budgets,
// seeking, shards and adaptive pruning. A tree is a class derived from TreeBase with
//
//   Node Root();                                  the root; called once, first
//   bool Push(const Choice* choice, Node& child); goes down, or refuses and changes nothing;
//                                                 `choice` points into the node's `choices`
//   void Pop();                                   undoes the last Push
//   Vertices pattern(); uint32_t hole();          of the leaves of the current node
//   std::optional<Choice> Toward(Vertices);       which choice leads to this solution; nothing if
//                                                 it would be a leaf here. Any input is safe
//
// Calls are resolved at compile time, since Push and Pop are the innermost loop.

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "server/graph/graph.h"

namespace pathlift {

using Choice = uint32_t;
// 0 or 1. Unlike a uint8_t it aliases nothing, so storing one leaves the rest in registers.
using Flag = char8_t;

// What lies below a node, in stream order. The spans last until the node is popped.
struct Node {
  // Each that is not used() completes a solution when put into the pattern's hole.
  Vertices leaves;
  std::span<const Choice> choices;
};

// A subtree of two levels: every unused `outer` vertex with every other unused `inner` one.
struct Pairs {
  std::span<Vertex> pattern;
  uint32_t outer_hole = 0;
  uint32_t inner_hole = 0;
  Vertices outer;
  Vertices inner;
};

// A subtree of four levels: every way to add two unused vertices at each end of a path.
struct Arms {
  Vertex first_end = 0;
  Vertex second_end = 0;
  uint32_t length = 0;  // Of the solutions.
  uint32_t steps = 0;   // Roughly, to count them.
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

// The state that all trees have, and what a tree may hide with a version of its own.
class TreeBase {
 public:
  static constexpr uint64_t kNoBundle = UINT32_MAX;

  uint64_t steps() const { return steps_; }
  void Spend(uint64_t steps) { steps_ += steps; }
  // By vertex: 1 while it is part of the current node.
  const Flag* used() const { return used_.data(); }
  Vertex vertex_count() const { return static_cast<Vertex>(used_.size()); }

  // Whether the current node has no leaves and its subtree is just these pairs, in this order.
  static bool AsPairs(Pairs& /*pairs*/) { return false; }
  // Whether the current node's subtree is just these arms.
  static bool AsArms(Arms& /*arms*/) { return false; }
  // A few levels higher, a tree may go through its Pairs by plain loops, which is faster than the
  // stack. The most solutions below the current node if it can, and kNoBundle if not.
  static uint64_t BundleSize() { return kNoBundle; }
  // Calls `take(const Pairs&)` for the Pairs of such a bundle, in order.
  static void ForEachPairs(auto /*take*/) {}
  // Whether a costly test proves that no solution lies below the current node's ancestor at
  // `depth`. The root has depth 0.
  static bool Hopeless(size_t /*depth*/) { return false; }
  // Whether pushing this choice may take a millisecond or more.
  static bool Costly(const Choice* /*choice*/) { return false; }

 protected:
  // More steps than this in one go are costly.
  static constexpr uint64_t kCostlySteps = 100'000;

  explicit TreeBase(Vertex vertex_count) : used_(vertex_count) {}

  void SetUsed(Vertices vertices, Flag used) {
    for (const Vertex v : vertices) used_[v] = used;
  }

  std::vector<Flag> used_;
  uint64_t steps_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TREE_H_
