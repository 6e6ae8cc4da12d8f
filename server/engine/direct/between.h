#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_BETWEEN_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_BETWEEN_H_

// The direct search for paths between two ends, and for cycles through one vertex.
//
// A solution's last free vertex must be a *goal*: a predecessor of the only target or of the
// cycle's vertex, or else one of several targets. The search goes depth first along the lists of an
// SuccessorsByDistance to the goals, so it tries the nearest way first, reads only successors that
// can arrive in time, and takes the goals among them as one run.
//
//   s - a - c - t      goals: c, d       s a _ t      c, d
//        \     /                         s a c _ t    d
//         - d -        (and c - d)       s a d _ t    c
//
// An undirected cycle ends at a goal that is greater than its second vertex, so it is found in one
// direction only.

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <vector>

#include "server/engine/direct/by_distance.h"
#include "server/engine/tree/bundle_writer.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// A tree (tree.h) whose choices are the vertices of a solution, in order.
class BetweenTree : public TreeBase {
 public:
  // Bundles have up to so many choices before their leaves.
  static constexpr uint32_t kBundleLevels = 3;

  // What all trees of one instance share. Requires a query that HasTwoAnchors, and an instance
  // that is not empty.
  struct Map {
    Map(const Instance& instance, Interrupt& interrupt);

    Vertex target;  // The vertex after the goal, if there is one.
    SuccessorsByDistance by_distance;
    std::vector<Vertex> starts;
    // By the choices still allowed, less one, and by vertex: the most solutions below it.
    std::array<std::vector<uint32_t>, kBundleLevels> sizes;
  };

  BetweenTree(const Instance& instance, const Map& map);

  Node Root();

  bool Push(const Choice* choice, Node& child) {
    const Vertex v = *choice;
    if (used_[v] != 0) return false;
    Enter(v);
    steps_ += kStepsPerNode;
    child = {.leaves = Leaves(v), .choices = {}};
    if (Room() == 1) child.choices = by_distance_.Close(v);
    if (Room() > 1) child.choices = by_distance_.Within(by_distance_.Onward(v), Room());
    return true;
  }

  void Pop() {
    const Vertex v = path_[--size_];
    used_[v] = 0;
    used_goals_ -= HidesLeaf(v);
    path_[size_ + 1] = target_;
  }

  Vertices stem() const { return {path_.data(), size_ + closing_}; }
  uint32_t hole() const { return size_; }

  std::optional<Choice> Toward(Vertices solution) const {
    if (size_ + closing_ >= solution.size()) return std::nullopt;
    return solution[size_];
  }

  uint64_t BundleSize() const {
    const uint32_t room = Room();
    if (room > kBundleLevels) return kNoBundle;
    const Vertex tip = path_[size_ - 1];
    return room == 0 ? by_distance_.Goals(tip).size() : map_.sizes[room - 1][tip];
  }

  template <typename Take>
  void ForEachRun(Take take) {
    WithRoom([&](auto room)
                 __attribute__((always_inline)) { Descend<room>(path_[size_ - 1], take); });
  }

  uint64_t BundleBlocks() const { return Room() <= 1 && !OpensCycle() ? 2 : BundleSize(); }
  void WriteBundle(BundleWriter& writer);

  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt);
  bool Guides() const { return size_ >= (one_way_ ? 2U : 1U); }
  bool WaysAreSolutions() const { return size_ + 1 + closing_ >= lengths_.min; }
  Prospect Explore(Choice choice, WayFinder& finder, Interrupt& interrupt);

 private:
  static constexpr uint64_t kStepsPerNode = 3;

  // How many more choices a solution can have before its leaf.
  uint32_t Room() const { return lengths_.max - size_ - closing_; }
  // Whether the next vertex is the second of an undirected cycle, which its last must exceed.
  bool OpensCycle() const { return one_way_ && size_ == 1; }
  // 1 if `v`, as the next vertex of the path, is one that lists of leaves may hold.
  uint32_t HidesLeaf(Vertex v) const {
    return by_distance_.Distance(v) == 0 && !OpensCycle() ? 1 : 0;
  }

  void Enter(Vertex v) {
    used_goals_ += HidesLeaf(v);
    used_[v] = 1;
    path_[size_++] = v;
    path_[size_ + 1] = target_;
  }

  [[gnu::always_inline]] Vertices Leaves(Vertex tip) const {
    if (size_ + closing_ < lengths_.min) return {};
    const Vertices goals = by_distance_.Goals(tip);
    return one_way_ ? Vertices(std::ranges::upper_bound(goals, path_[1]), goals.end()) : goals;
  }

  // Calls `use` with the Room() of a bundle as a constant.
  template <typename Use>
  [[gnu::always_inline]] void WithRoom(Use use) const {
    switch (Room()) {
      case 0:
        return use(std::integral_constant<uint32_t, 0>());
      case 1:
        return use(std::integral_constant<uint32_t, 1>());
      case 2:
        return use(std::integral_constant<uint32_t, 2>());
      default:
        return use(std::integral_constant<uint32_t, kBundleLevels>());
    }
  }

  // Enters each child of the current node in turn.
  template <typename Visit>
  [[gnu::always_inline]] void ForEachChild(Vertex tip, uint32_t room, Visit visit) {
    for (const Vertex v : by_distance_.Onward(tip)) {
      if (by_distance_.Distance(v) > room) break;
      steps_ += kStepsPerNode;
      if (used_[v] != 0) continue;
      Enter(v);
      visit(v);
      Pop();
    }
  }

  template <uint32_t kRoom, typename Take>
  [[gnu::always_inline]] void Descend(Vertex tip, Take& take) {
    const Vertices leaves = Leaves(tip);
    if (!leaves.empty()) take(stem(), size_, leaves, used_goals_ == 0);
    if constexpr (kRoom > 0) {
      ForEachChild(
          tip,
          kRoom, [&](Vertex v) __attribute__((always_inline)) { Descend<kRoom - 1>(v, take); });
    }
  }

  template <uint32_t kRoom>
  void Write(Vertex tip, BundleWriter& writer);

  const Instance& instance_;
  const Map& map_;
  const SuccessorsByDistance& by_distance_;
  const Lengths lengths_;
  const Vertex target_;     // Any vertex, if none follows the goal.
  const uint32_t closing_;  // The vertices of a solution from its leaf on.
  const bool one_way_;      // Whether this is an undirected cycle.
  Zeroed<Vertex> path_;
  uint32_t size_ = 0;
  uint32_t used_goals_ = 0;
  Pruner pruner_;
};

static_assert(Tree<BetweenTree> && WritesBundles<BetweenTree> && Prunable<BetweenTree> &&
              Guidable<BetweenTree>);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_BETWEEN_H_
