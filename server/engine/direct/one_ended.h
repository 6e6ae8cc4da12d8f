#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_ONE_ENDED_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_ONE_ENDED_H_

// The direct search that serves every query: depth first from one end, never to a vertex from which
// the other end is out of reach. A node costs its tip's degree.
//
// An undirected cycle runs from its start to the later of the start's two neighbours on it, so it
// is found in one direction only.
//
//     a - s - b      From s the search takes b second and closes through a:  s b x a.
//      \     /       With a second there is no earlier neighbour to close through.
//       - x -

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/engine/direct/bounds.h"
#include "server/engine/direct/closing_lists.h"
#include "server/engine/direct/cycle_components.h"
#include "server/engine/instance/instance.h"
#include "server/engine/tree/bundle_writer.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// A tree (tree.h) whose choices are the vertices of a solution, in order.
class OneEndedTree : public TreeBase {
 public:
  OneEndedTree(const Instance& instance, const Bounds& bounds);

  Node Root();

  bool Push(const Choice* choice, Node& child) {
    const Vertex v = *choice;
    if (size_ == 0 && (used_[v] != 0 || longest_[v] < shortest_)) return false;
    if (!instance_.through.empty() && !MeetsThrough(v)) return false;
    path_[size_++] = v;
    used_[v] = 1;
    missing_ -= instance_.Required(v);
    if (size_ <= 2 && instance_.cycles) {
      AimAtStart(choice);
    } else if (steps_ >= next_growth_) [[unlikely]] {
      GrowBall();
    }
    child = Expand();
    return true;
  }

  void Pop() {
    const Vertex v = path_[--size_];
    used_[v] = 0;
    missing_ += instance_.Required(v);
  }

  Vertices stem() const { return {path_.data(), size_ + 1}; }
  uint32_t hole() const { return size_; }

  std::optional<Choice> Toward(Vertices solution) const {
    if (size_ + 1 >= solution.size()) return std::nullopt;
    return solution[size_];
  }
  uint64_t BundleSize() { return bundle_size_ = instance_.cycles ? CyclesBelow() : PathsBelow(); }

  template <typename Take>
  void ForEachRun(Take take) {
    if (!instance_.cycles) return Descend(take);
    take(stem(), size_, leaves(), false);
    const Vertices next = choices();
    ++size_;
    for (const Vertex v : next) {
      path_[size_ - 1] = v;
      take(stem(), size_, closing_.After(v), false);
    }
    --size_;
  }

  uint64_t BundleBlocks() const { return instance_.cycles ? 1 + choices().size() : bundle_size_; }
  void WriteBundle(BundleWriter& writer);

  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt);
  bool Guides() const { return size_ >= SettledSize(); }
  bool WaysAreSolutions() const { return missing_ == 0 && size_ + 2 >= instance_.lengths.min; }
  Prospect Explore(Choice choice, WayFinder& finder, Interrupt& interrupt);
  // A start or a second vertex may search the whole graph. Where many in a row have not, solutions
  // do not leave one by one for fear of that.
  bool Costly(const Choice* /*choice*/) const {
    return size_ < 2 && large_ && cheap_aims_ < kTrustedAims;
  }

 private:
  static constexpr uint64_t kLargestBundle = 2048;
  static constexpr uint64_t kTrustedAims = 64;

  // Straight after a Push.
  Vertices leaves() const { return {tops_[size_ - 1], first_choice_}; }
  Vertices choices() const { return {first_choice_, tops_[size_]}; }

  uint64_t PathsBelow() const {
    const uint32_t room = instance_.lengths.max - size_;
    if (room >= bundle_sizes_.size()) return kNoBundle;
    const Vertices next = graph_.Neighbors(path_[size_ - 1]);
    if (room > 2) return bundle_sizes_[room];
    uint64_t size = next.size();
    for (const Vertex v : room == 2 ? next : Vertices()) size += graph_.Degree(v);
    return size <= kLargestBundle ? size : kNoBundle;
  }
  // A bundle of cycles is a node that lacks two vertices.
  uint64_t CyclesBelow() {
    if (size_ + 2 != instance_.lengths.max || size_ < SettledSize() || !instance_.through.empty() ||
        !closing_.Update(steps_))
      return kNoBundle;
    uint64_t size = leaves().size();
    for (const Vertex v : choices()) size += closing_.After(v).size();
    steps_ += choices().size();
    return std::min(size, kNoBundle);
  }

  // Every unused neighbour may end a path, as bundles exist only then.
  template <typename Take>
  void Descend(Take& take) {
    const Vertices next = graph_.Neighbors(path_[size_ - 1]);
    steps_ += 1 + next.size();
    if (size_ + 1 >= instance_.lengths.min) take(stem(), size_, next, false);
    if (size_ + 1 == instance_.lengths.max) return;
    const bool last = ++size_ + 1 == instance_.lengths.max;
    for (const Vertex v : next) {
      if (used_[v] != 0) continue;
      path_[size_ - 1] = v;
      if (last) {
        steps_ += graph_.Degree(v);
        take(stem(), size_, graph_.Neighbors(v), false);
        continue;
      }
      used_[v] = 1;
      Descend(take);
      used_[v] = 0;
    }
    --size_;
  }

  // From how many vertices on it is known which may be last.
  uint32_t SettledSize() const { return instance_.cycles && !instance_.directed ? 2 : 1; }
  Vertices Starts() const;
  // A lower bound on the edges from `v` to a vertex that can be the last.
  uint32_t ToEnd(Vertex v) const { return std::min(to_end_[v] ^ flip_, horizon_); }
  bool CanBeLast(Vertex v) const {
    return instance_.cycles ? to_end_[v] == flip_ : instance_.Completes(path_[0], v);
  }

  Node Expand() {
    const Vertices neighbors = graph_.Neighbors(path_[size_ - 1]);
    const uint32_t length = size_ + 1;
    Vertex* const leaves = tops_[size_ - 1];
    Vertex* top = leaves;
    if (length >= instance_.lengths.min && missing_ <= 1) {
      for (const Vertex v : neighbors) {
        *top = v;
        top += static_cast<int>(CanBeLast(v)) & static_cast<int>(instance_.Required(v) == missing_);
      }
    }
    Vertex* const choices = first_choice_ = top;
    if (length < instance_.lengths.max) {
      const uint32_t room = instance_.lengths.max - length;
      const uint32_t wanted = instance_.cycles ? shortest_ : shortest_ - std::min(shortest_, size_);
      const bool is_selective = large_ && room < horizon_;  // Then one look settles most.
      for (const Vertex v : neighbors) {
        if (is_selective && ToEnd(v) > room) continue;
        *top = v;
        top += (used_[v] ^ 1U) & static_cast<unsigned>(ToEnd(v) <= room) &
               static_cast<unsigned>(rank_[v] >= least_rank_) &
               static_cast<unsigned>(longest_[v] >= wanted);
      }
    }
    tops_[size_] = top;
    steps_ += neighbors.size();
    if (size_ == 1) second_choices_ = {choices, top};
    return {.leaves = {leaves, choices}, .choices = {choices, top}};
  }

  bool MeetsThrough(Vertex v) const;
  void AimAtStart(const Choice* choice);
  void ForgetLastVertices();
  void AddLastVertices(Vertices vertices);
  void Reach(Vertex v, uint32_t distance);
  void GrowBall();

  const Instance& instance_;
  const Graph& graph_;
  const Bounds& bounds_;
  const uint32_t* rank_;
  const uint32_t* longest_;
  uint32_t shortest_;  // What `longest_` must allow.
  bool large_;
  uint64_t cheap_aims_ = 0;
  // By the vertices that a solution may still get: the most solutions below any node.
  std::vector<uint64_t> bundle_sizes_;
  uint64_t bundle_size_ = 0;  // That of the current node, once it has been asked.
  Zeroed<Vertex> path_;
  uint32_t size_ = 0;
  uint32_t missing_;  // Through vertices not on the path.
  std::vector<Vertex> singles_;

  // The leaves and choices of the nodes on the path, and where those of each end.
  Zeroed<Vertex> lists_;
  Zeroed<Vertex*> tops_;
  Vertices second_choices_;
  Vertex* first_choice_ = nullptr;  // Of the node that was last pushed.

  // Distances are kept as their complements, so that zero stands for one that is not known. For
  // paths they are known, and `flip_` is zero.
  const uint32_t* to_end_;
  uint32_t flip_;
  uint32_t horizon_ = kFar;  // to_end_ is exact below this.

  // For cycles, whose last vertices change with the first two.
  uint32_t least_rank_ = 0;
  Zeroed<uint32_t> to_start_;
  std::vector<Vertex> near_start_;  // Those whose to_start_ is set.
  std::vector<Vertex> queue_;
  size_t grown_ = 0;                   // How much of the queue has been dealt with.
  uint64_t next_growth_ = UINT64_MAX;  // The step count at which more of it will be.
  size_t last_count_ = 0;              // How many of second_choices_ can be last.

  CycleComponents components_;
  ClosingLists closing_;

  Pruner pruner_;
};

static_assert(Tree<OneEndedTree> && Prunable<OneEndedTree> && Guidable<OneEndedTree> &&
              WritesBundles<OneEndedTree> && HasCostlyChoices<OneEndedTree>);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_ONE_ENDED_H_
