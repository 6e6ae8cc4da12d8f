#ifndef PATHLIFT_SERVER_ENGINE_TREE_TRAVERSAL_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TRAVERSAL_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "server/base/random.h"
#include "server/engine/tree/split.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// Depth-first search of a tree (tree.h) with an explicit stack, for a visitor that has
//
//   bool Wants(Tree&);      whether it can take the current node's whole subtree in one go
//   bool TakeSubtree(Tree&);             takes it; whether there was a solution
//   bool TakeLeaves(Tree&, Vertices&);   takes leaves off the front; whether there was a solution
//   bool full();            whether to return now
//   bool holding();         whether found solutions wait for the return
template <Tree T>
class Traversal {
 public:
  // Visits what both `shard` and, within it, `lane` own. Lanes are the threads of one count.
  explicit Traversal(T tree, Split shard = {}, Split lane = {})
      : tree_(std::move(tree)),
        shard_(shard),
        lane_(lane),
        hashed_depth_(std::max(shard.depth, lane.depth)) {
    Enter(tree_.Root(), 0);
  }
  // Frames point into the tree.
  Traversal(const Traversal&) = delete;
  Traversal& operator=(const Traversal&) = delete;

  T& tree() { return tree_; }
  bool done() const { return height_ == 0; }
  uint64_t steps() const { return tree_.steps(); }

  // Goes on for about `steps` steps, at least one.
  template <typename Visitor>
  void Advance(Visitor& visitor, uint64_t steps) {
    const uint64_t limit =
        tree_.steps() + std::clamp<uint64_t>(steps, 1, UINT64_MAX - tree_.steps());
    while (!done() && tree_.steps() < limit) {
      if (tree_.steps() >= next_vetting_) {
        next_vetting_ = tree_.steps() + std::min(patience_, kLeastPatience);
        if constexpr (Prunable<T>) {
          if (!visitor.holding()) Vet();
        }
      }
      const uint64_t alarm = std::min(limit, next_vetting_);
      do {
        if (!Step(visitor)) return;
      } while (!done() && tree_.steps() < alarm);
    }
  }

  // From the root to just after `solution`. False if this traversal would never give it.
  bool SeekAfter(Vertices solution) {
    while (const std::optional<Choice> choice = tree_.Toward(solution)) {
      Frame& frame = frames_[height_ - 1];
      frame.leaves = {};
      frame.next = std::find(frame.next, frame.end, *choice);
      Node child;
      if (frame.next == frame.end || !tree_.Push(frame.next++, child)) return false;
      const uint64_t hash = Mix(frame.hash, *choice);
      if (!OwnsNode(hash)) return false;
      Enter(child, hash);
    }
    Frame& frame = frames_[height_ - 1];
    if (frame.leaves.empty() || !MatchesPattern(solution)) return false;
    const auto leaf = std::ranges::find(frame.leaves, solution[tree_.hole()]);
    if (leaf == frame.leaves.end() || tree_.used()[*leaf] != 0 || !OwnsLeaf(frame, *leaf)) {
      return false;
    }
    frame.leaves = {leaf + 1, frame.leaves.end()};
    return true;
  }

 private:
  struct Frame {
    Vertices leaves;  // Both are what is still to come.
    const Choice* next = nullptr;
    const Choice* end = nullptr;
    uint64_t hash = 0;     // Of the choices that lead here. Kept down to hashed_depth_ only.
    uint64_t entered = 0;  // The step count on entry.
    bool vetted = false;
  };

  // The steps of silence after which a subtree is first tested for hope.
  static constexpr uint64_t kLeastPatience = 2000;

  // One move. False if the visitor is to return.
  template <typename Visitor>
  [[gnu::always_inline]] bool Step(Visitor& visitor) {
    tree_.Spend(1);
    Frame& frame = frames_[height_ - 1];
    if (!frame.leaves.empty()) return Note(VisitLeaves(visitor, frame), visitor);
    if (frame.next == frame.end) {
      Leave();
      return true;
    }
    if constexpr (HasCostlyChoices<T>) {
      if (tree_.Costly(frame.next) && visitor.holding()) return false;
    }
    const Choice* choice = frame.next++;
    uint64_t hash = 0;
    if (height_ <= hashed_depth_) {
      hash = Mix(frame.hash, *choice);
      if (!OwnsNode(hash)) return true;
    }
    Node child;
    if (!tree_.Push(choice, child)) return true;
    if (height_ < shard_.depth || !visitor.Wants(tree_)) {
      Enter(child, hash);
      return true;
    }
    const bool owned = height_ >= lane_.depth || lane_.Owns(~hash);
    const bool found = owned && visitor.TakeSubtree(tree_);
    tree_.Pop();
    return Note(found, visitor);
  }

  template <typename Visitor>
  bool VisitLeaves(Visitor& visitor, Frame& frame) {
    if (height_ > hashed_depth_) return visitor.TakeLeaves(tree_, frame.leaves);
    Vertices leaf = frame.leaves.first(1);
    frame.leaves = frame.leaves.subspan(1);
    return OwnsLeaf(frame, leaf.front()) && visitor.TakeLeaves(tree_, leaf);
  }

  template <typename Visitor>
  bool Note(bool found, const Visitor& visitor) {
    last_found_ = found ? tree_.steps() : last_found_;
    return !visitor.full();
  }

  // These two are about the children of the top frame, whose depth is height_.
  bool OwnsNode(uint64_t hash) const {
    return (height_ != shard_.depth || shard_.Owns(hash)) &&
           (height_ != lane_.depth || lane_.Owns(~hash));
  }
  bool OwnsLeaf(const Frame& frame, Vertex leaf) const {
    const uint64_t hash = Mix(frame.hash, leaf);
    return (height_ > shard_.depth || shard_.Owns(hash)) &&
           (height_ > lane_.depth || lane_.Owns(~hash));
  }

  void Enter(const Node& node, uint64_t hash) {
    if (height_ == frames_.size()) [[unlikely]] {
      frames_.resize(2 * height_ + 16);
    }
    frames_[height_++] = {.leaves = node.leaves,
                          .next = node.choices.data(),
                          .end = node.choices.data() + node.choices.size(),
                          .hash = hash,
                          .entered = tree_.steps()};
  }

  void Leave() {
    if (--height_ > 0) tree_.Pop();
  }

  bool MatchesPattern(Vertices solution) {
    const Vertices pattern = tree_.pattern();
    if (pattern.size() != solution.size()) return false;
    for (size_t i = 0; i < pattern.size(); ++i) {
      if (i != tree_.hole() && pattern[i] != solution[i]) return false;
    }
    return true;
  }

  // Tests the largest silent subtree that has not been tested, and leaves it if it is hopeless.
  // Only empty subtrees go, so the order stays. The waits keep tests that fail to a fifth of the
  // work, and a search that is rich in solutions makes none.
  void Vet() {
    const std::span<Frame> frames = std::span(frames_).subspan(1, height_ - 1);
    const auto silent = std::ranges::partition_point(
        frames, [&](const Frame& frame) { return frame.entered <= last_found_ || frame.vetted; });
    const uint64_t before = tree_.steps();
    if (silent == frames.end() || before - silent->entered < patience_) return;
    silent->vetted = true;
    const size_t depth = 1 + (silent - frames.begin());
    const bool hopeless = tree_.Hopeless(depth);
    const uint64_t cost = tree_.steps() - before;
    while (hopeless && height_ > depth) Leave();
    // Where one subtree was hopeless, the next often is too.
    patience_ = hopeless ? cost / 2 + 1 : kLeastPatience + cost;
    next_vetting_ = tree_.steps() + (hopeless ? patience_ : 4 * cost + 1);
  }

  T tree_;
  Split shard_;
  Split lane_;
  size_t hashed_depth_;
  std::vector<Frame> frames_;
  size_t height_ = 0;  // Frames in use.
  uint64_t last_found_ = 0;
  uint64_t patience_ = kLeastPatience;
  uint64_t next_vetting_ = kLeastPatience;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TRAVERSAL_H_
