#ifndef PATHLIFT_SERVER_ENGINE_TREE_TRAVERSAL_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TRAVERSAL_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "server/base/random.h"
#include "server/engine/cursor.h"
#include "server/engine/tree/prune_schedule.h"
#include "server/engine/tree/split.h"
#include "server/engine/tree/tree.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

// Depth-first search of a tree (tree.h) with an explicit stack, for a visitor that has
//
//   bool Wants(Tree&);      whether it can take the current node's whole subtree in one go
//   bool TakeSubtree(Tree&);             takes it; whether there was a solution
//   bool TakeLeaves(Tree&, Vertices&);   takes leaves off the front; whether there was a solution
//   bool full();            whether to return now
//   bool holding();         whether found solutions wait for the return
template <Branching T>
class Traversal {
 public:
  // Visits what both `shard` and, within it, `lane` own. Lanes are the threads of one count.
  explicit Traversal(T tree, Split shard = {}, Split lane = {})
      : tree_(std::move(tree)),
        shard_(shard),
        lane_(lane),
        hashed_depth_(std::max(shard.depth, lane.depth)),
        finder_(tree_.vertex_count()) {
    tree_.Spend(1);  // So that the root is entered after the last solution.
    Enter(tree_.Root(), 0);
  }
  // Frames point into the tree.
  Traversal(const Traversal&) = delete;
  Traversal& operator=(const Traversal&) = delete;

  T& tree() { return tree_; }
  bool done() const { return height_ <= floor_ && !is_confined_; }
  uint32_t depth() const { return height_; }  // Of the next choice.
  uint64_t steps() const { return tree_.steps(); }

  // Goes on for about `steps` steps, at least one. Quota::interrupt says what `interrupt` is for.
  template <typename Visitor>
  void Advance(Visitor& visitor, uint64_t steps, Interrupt* interrupt, Handover handover = {}) {
    tree_.Obey(interrupt);
    handover_ = handover;
    if (std::exchange(is_confined_, false) && !StepOnce(visitor)) return;
    const uint64_t limit =
        tree_.steps() + std::clamp<uint64_t>(steps, 1, UINT64_MAX - tree_.steps());
    while (!done() && tree_.steps() < limit) {
      if (tree_.steps() >= next_check_) {
        const bool silent = tree_.steps() - last_found_ >= Patience();
        // What has been found leaves before a long silence is dealt with.
        if (silent && !visitor.holding()) {
          BreakSilence();
        } else if (tree_.steps() - last_found_ >= kLeastPatienceForRigour && visitor.holding()) {
          return;
        }
        next_check_ = tree_.steps() + Patience();
        if (done()) return;
      }
      const uint64_t alarm = std::min(limit, next_check_);
      do {
        if (!Step(visitor)) return;
      } while (!done() && tree_.steps() < alarm);
    }
  }

  // Goes on until the end, or until the visitor is full or `interrupt` stops.
  template <typename Visitor>
  void Finish(Visitor& visitor, Interrupt& interrupt) {
    constexpr uint64_t kStepsPerPoll = 50'000;
    for (uint64_t reported = 0; !done() && !visitor.full();) {
      if (interrupt.After(steps() - std::exchange(reported, steps()))) return;
      Advance(visitor, kStepsPerPoll, &interrupt);
    }
  }

  // As Cursor::Confine. It goes on from the last such node, whose ancestors it may have found
  // empty.
  void Confine(std::span<const Choice> choices) {
    size_t shared = 0;
    while (shared + 1 < std::min(height_, choices.size()) &&
           frames_[shared].next[-1] == choices[shared])
      ++shared;
    while (height_ > shared + 1) Leave();
    floor_ = choices.size();
    while (height_ > 0 && shared + 1 < choices.size() && Follow(choices[shared])) ++shared;
    if (height_ != floor_) return;
    Frame& frame = frames_[height_ - 1];
    const Choice* const next = std::find(frame.next, frame.end, choices.back());
    if (next == frame.end) return;
    frame.leaves = {};
    frame.next = next;
    is_confined_ = true;
  }

  // From the root to just after `solution`. False if this traversal would never give it.
  bool SeekAfter(Vertices solution) {
    while (const std::optional<Choice> choice = tree_.Toward(solution)) {
      if (!Follow(*choice)) return false;
    }
    last_found_ = tree_.steps();
    Frame& frame = frames_[height_ - 1];
    if (frame.leaves.empty() || !MatchesStem(solution)) return false;
    const auto leaf = std::ranges::find(frame.leaves, solution[tree_.hole()]);
    if (leaf == frame.leaves.end() || tree_.used()[*leaf] != 0 || !OwnsLeaf(frame, *leaf)) {
      return false;
    }
    frame.leaves = {leaf + 1, frame.leaves.end()};
    return true;
  }

  // From the root by these choices, to just after the one leaf of the node that they lead to.
  bool SeekAfterChoices(std::span<const Choice> choices) {
    if (!std::ranges::all_of(choices, [&](Choice choice) { return Follow(choice); })) return false;
    last_found_ = tree_.steps();
    Frame& frame = frames_[height_ - 1];
    const Vertices leaves = std::exchange(frame.leaves, {});
    return !leaves.empty() && OwnsLeaf(frame, leaves.front());
  }

 private:
  struct Frame {
    Vertices leaves;  // Both are what is still to come.
    const Choice* next = nullptr;
    const Choice* end = nullptr;
    uint64_t hash = 0;     // Of the choices that lead here. Kept down to hashed_depth_ only.
    uint64_t entered = 0;  // The step count on entry.
  };

  // The steps of silence after which each remedy is first tried.
  static constexpr uint64_t kLeastPatience = 3000;
  static constexpr uint64_t kLeastPatienceForRigour = 50'000;
  static constexpr uint64_t kStepsPerTest = 500;  // What a test costs before it counts any.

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
      hash = HashOfChild(frame, *choice);
      if (!OwnsNode(hash)) return true;
    }
    if (height_ >= handover_.depth) [[unlikely]] {
      HandOver();
      return false;
    }
    Node child;
    if (!tree_.Push(choice, child)) return true;
    // A tree that accounts for its own solutions does so as it is asked, before any lane is told.
    const bool is_shared = height_ < (HasWholeSolutions<T> ? hashed_depth_ : shard_.depth);
    if (is_shared || !visitor.Wants(tree_)) {
      Enter(child, hash);
      return true;
    }
    const bool owned = height_ >= lane_.depth || lane_.Owns(~hash);
    const bool found = owned && visitor.TakeSubtree(tree_);
    tree_.Pop();
    return Note(found, visitor);
  }

  template <typename Visitor>
  [[gnu::noinline]] bool StepOnce(Visitor& visitor) {
    return Step(visitor);
  }

  // Whoever takes the node deals with a silence in it.
  [[gnu::noinline]] void HandOver() {
    for (const Frame& frame : std::span(frames_).first(height_))
      handover_.choices->push_back(frame.next[-1]);
    last_found_ = tree_.steps();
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

  uint64_t HashOfChild(const Frame& frame, Choice choice) const {
    if constexpr (HashesChoices<T>) choice = tree_.HashedAs(choice);
    return Mix(frame.hash, choice);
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

  bool MatchesStem(Vertices solution) {
    const Vertices stem = tree_.stem();
    if (stem.size() != solution.size()) return false;
    for (size_t i = 0; i < stem.size(); ++i) {
      if (i != tree_.hole() && stem[i] != solution[i]) return false;
    }
    return true;
  }

  // Goes down by a choice of the top frame, past all that comes before it. False if that cannot be;
  // the choice is then passed too, if the frame has it.
  bool Follow(Choice choice) {
    Frame& frame = frames_[height_ - 1];
    const Choice* const next = std::find(frame.next, frame.end, choice);
    if (next == frame.end) return false;
    frame.leaves = {};
    frame.next = next + 1;
    tree_.Spend(1);
    const uint64_t hash = HashOfChild(frame, choice);
    Node child;
    if (!OwnsNode(hash) || !tree_.Push(next, child)) return false;
    Enter(child, hash);
    return true;
  }

  uint64_t Patience() const { return std::min(kLeastPatience, quick_.patience()); }

  // Only empty subtrees go, so the order stays.
  [[gnu::noinline]] void BreakSilence() {
    if constexpr (Guidable<T>) {
      const uint64_t before = tree_.steps();
      const bool due = before - std::max(last_found_, last_way_) >= way_patience_;
      if ((due || PruneSchedule::impatient) && tree_.Guides()) {
        const bool exact = tree_.WaysAreSolutions();
        FindWay();
        last_way_ = tree_.steps();
        // A way that is no solution has been walked for nothing.
        way_patience_ = kLeastPatience + (exact ? 0 : 8 * (last_way_ - before));
        if (exact && !PruneSchedule::impatient) return;
      }
    }
    if constexpr (Prunable<T>) {
      while (Vet(quick_, Rigour::kQuick) || Vet(thorough_, Rigour::kThorough)) {
      }
    }
  }

  // Tests a silent node, and leaves it if it is hopeless. Returns whether it was.
  bool Vet(PruneSchedule& schedule, Rigour rigour) {
    const std::span<const Frame> frames = std::span(frames_).first(height_);
    const std::optional<size_t> depth = schedule.Pick(frames, last_found_, tree_.steps());
    if (!depth) return false;
    const uint64_t entered = frames[*depth].entered;
    Interrupt watch = tree_.Watch();
    Allowance allowance(watch, kLeastPatience + tree_.steps() - entered);
    const bool hopeless = tree_.Hopeless(*depth, rigour, allowance);
    const uint64_t cost = allowance.work() + height_ + kStepsPerTest;
    tree_.Spend(cost);
    if (hopeless) {
      while (height_ > *depth) Leave();
      schedule.Refuted(cost);
    } else {
      schedule.NotRefuted(*depth, cost, tree_.steps());
    }
    return hopeless;
  }

  // Passes dead choices and leaves dead nodes, and goes down the first way that is not dead. This
  // needs no quota, as it visits only what the search would have visited.
  void FindWay() {
    Interrupt watch = tree_.Watch();
    Prospect prospect = Prospect::kDead;
    while (prospect == Prospect::kDead && frames_[height_ - 1].leaves.empty() && tree_.Guides()) {
      Frame& frame = frames_[height_ - 1];
      if (frame.next == frame.end) {
        // The finder may free this node's vertex only if the choices behind it are dead too.
        Leave();
        if (done() || !tree_.Guides()) break;
        Allowance allowance(watch, kLeastPatience + watch.work());
        prospect = tree_.Explore(frames_[height_ - 1].next[-1], finder_, allowance);
      } else if ((prospect = tree_.Explore(*frame.next, finder_, watch)) == Prospect::kDead) {
        ++frame.next;
      } else {
        for (const Vertex v : finder_.way()) {
          if (!Follow(v)) break;
        }
      }
    }
    finder_.Forget();
    tree_.Spend(watch.work());
  }

  T tree_;
  Split shard_;
  Split lane_;
  size_t hashed_depth_;
  std::vector<Frame> frames_;
  size_t height_ = 0;         // Frames in use.
  size_t floor_ = 0;          // Those that lie above all that is to be visited.
  bool is_confined_ = false;  // Whether the one choice from there is still to come.
  Handover handover_;
  uint64_t last_found_ = 0;
  uint64_t next_check_ = 0;  // For silence.
  PruneSchedule quick_{kLeastPatience};
  PruneSchedule thorough_{kLeastPatienceForRigour};
  WayFinder finder_;
  uint64_t last_way_ = 0;
  uint64_t way_patience_ = kLeastPatience;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TRAVERSAL_H_
