#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_MIDDLE_OUT_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_MIDDLE_OUT_H_

// The direct search for paths without constraints.
//
// A path grows from its middle vertex or edge by one vertex at each end in turn. So each is found
// once, not once from each end, and its two ends are a pair of lists, not two levels of search.
//
//        c              c - d              a - c - b         a - c - d - b
//     odd seed     even seed, c < d          a < b
//
// *By arms*, the last two vertices of one end both come before those of the other (arm_writer.h).

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/engine/direct/bounds.h"
#include "server/engine/instance/instance.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// A tree (tree.h). The first choice is the parity of the length, and the others are vertices.
class MiddleOutTree : public TreeBase {
 public:
  // Paths that are long for their graph are pruned better when searched from one end.
  static bool Suits(const Instance& instance, const Bounds& bounds);

  // Whether it can also search by arms, and whether a listing is faster that way.
  static bool ArmsServe(const Instance& instance, const Bounds& bounds);
  static bool ArmsPay(const Bounds& bounds);

  MiddleOutTree(const Instance& instance, const Bounds& bounds, bool by_arms);

  Node Root();

  bool Push(const Choice* choice, Node& child) {
    if (depth_ < kSeedDepth) return PushSeed(choice, child);
    const Vertex v = *choice;
    if (used_[v] != 0) return false;
    const bool balanced = Balanced();
    Grow(v, NextSide());
    if (InArms()) {
      child = SecondEnd(graph_.Neighbors(End(LeafSide())));
    } else if (!balanced) {
      child = Ends();
    } else if (size() == 2) {
      const Vertices neighbors = graph_.Neighbors(End(1 - sides_.back()));
      child = SecondEnd({choice + 1, neighbors.data() + neighbors.size()});
    } else {
      child = SecondEnd(graph_.Neighbors(End(1 - sides_.back())));
    }
    return true;
  }

  void Pop() {
    if (--depth_ == 0) return;
    const Side side = sides_.back();
    sides_.pop_back();
    used_[End(side)] = 0;
    ends_[side] -= Outward(side);
  }

  // With the place that the next vertex takes.
  Vertices stem() const { return {&path_[ends_[kLeft] - 1 + LeafSide()], size() + 1}; }
  uint32_t hole() const { return LeafSide() == kLeft ? 0 : size(); }

  bool AsPairs(Pairs& pairs) {
    if (size() + 2 != longest_ || size() < 2 || by_arms_) return false;
    pairs = Around(&path_[ends_[kLeft]], &path_[ends_[kRight]]);
    return true;
  }

  bool AsArms(Arms& arms) {
    if (size() + 4 != longest_ || size() < 2 || !OnlyLongest()) return false;
    arms = ArmsOf(&path_[ends_[kLeft]], &path_[ends_[kRight]]);
    return true;
  }

  uint64_t BundleSize() const {
    const uint32_t missing = longest_ - size();
    const uint32_t rounds = missing / 2;
    if (missing % 2 != 0 || rounds < 2 || rounds > 3 || size() < 2 || !OnlyLongest()) {
      return kNoBundle;
    }
    const std::vector<uint16_t>& walks = bounds_.walks[rounds - 2];
    const uint64_t left = walks[End(kLeft)];
    const uint64_t right = walks[End(kRight)];
    return std::max(left, right) < UINT16_MAX ? left * right : kNoBundle;
  }

  template <typename Take>
  void ForEachPairs(Take take) {
    Vertex* const left = &path_[ends_[kLeft]];
    Vertex* const right = &path_[ends_[kRight]];
    const auto last = [&](Vertex * first, Vertex * second) __attribute__((always_inline)) {
      take(Around(first, second));
    };
    longest_ - size() == 4 ? Descend<1>(left, right, last) : Descend<2>(left, right, last);
  }

  bool by_arms() const { return by_arms_; }
  template <typename Take>
  void ForEachArms(Take take) {
    Vertex* const left = &path_[ends_[kLeft]];
    Vertex* const right = &path_[ends_[kRight]];
    const auto last = [&](Vertex* first, Vertex* second) { take(ArmsOf(first, second)); };
    longest_ - size() == 4 ? last(left, right) : Descend<1>(left, right, last);
  }

  std::optional<Choice> Toward(Vertices solution) const;
  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt);

 private:
  using Side = uint32_t;
  static constexpr Side kLeft = 0;
  static constexpr Side kRight = 1;
  static constexpr uint32_t kSeedDepth = 2;

  static uint32_t Outward(Side side) { return 2 * side - 1; }

  uint32_t size() const { return ends_[kRight] + 1 - ends_[kLeft]; }
  Vertex End(Side side) const { return path_[ends_[side]]; }
  // Whether both ends have grown equally often.
  bool Balanced() const { return (longest_ - size()) % 2 == 0; }
  // Whether no shorter path of this parity is wanted.
  bool OnlyLongest() const { return instance_.lengths.min + 2 > longest_; }
  // Whether an arm has been begun.
  bool InArms() const { return by_arms_ && size() + 4 > longest_; }
  // The end with more ways to go on grows last, which makes the runs long.
  Side FirstSide() const {
    if (by_arms_ && size() + 4 == longest_)
      return bounds_.walks[0][End(kLeft)] <= bounds_.walks[0][End(kRight)] ? kLeft : kRight;
    return graph_.Degree(End(kLeft)) <= graph_.Degree(End(kRight)) ? kLeft : kRight;
  }
  Side NextSide() const { return Balanced() && !InArms() ? FirstSide() : LeafSide(); }
  Side LeafSide() const {
    if (sides_.empty()) return kRight;
    return InArms() && !Balanced() ? sides_.back() : 1 - sides_.back();
  }

  void Grow(Vertex v, Side side) {
    ++depth_;
    sides_.push_back(side);
    ends_[side] += Outward(side);
    path_[ends_[side]] = v;
    used_[v] = 1;
  }

  Node Ends() const { return {.leaves = {}, .choices = graph_.Neighbors(End(FirstSide()))}; }
  Node SecondEnd(Vertices candidates) const {
    return {.leaves = size() + 1 >= instance_.lengths.min ? candidates : Vertices(),
            .choices = size() + 1 < longest_ ? candidates : Vertices()};
  }

  // The ways to add a vertex at each end of a balanced path.
  Pairs Around(Vertex* left, Vertex* right) const {
    const auto last = static_cast<uint32_t>(right - left + 2);
    const bool left_first = graph_.Degree(*left) <= graph_.Degree(*right);
    return {.stem = {left - 1, last + 1},
            .outer_hole = left_first ? 0 : last,
            .inner_hole = left_first ? last : 0,
            .outer = graph_.Neighbors(left_first ? *left : *right),
            .inner = graph_.Neighbors(left_first ? *right : *left)};
  }

  // And those to add two.
  Arms ArmsOf(Vertex* left, Vertex* right) const {
    const std::vector<uint16_t>& ways = bounds_.walks[0];
    const Vertex first = ways[*left] <= ways[*right] ? *left : *right;
    const Vertex second = first ^ *left ^ *right;
    return {&graph_, {left - 2, longest_}, first, second, ways[first], ways[second]};
  }

  // Calls `last` with the ends of each path that has grown for so many rounds.
  template <int kRounds, typename Last>
  [[gnu::always_inline]] void Descend(Vertex* left, Vertex* right, const Last& last) {
    if constexpr (kRounds == 0) {
      last(left, right);
    } else {
      const Pairs pairs = Around(left, right);
      Flag* const used = used_.data();
      // Filtering first saves a mispredicted branch at nearly every vertex.
      Vertex* const lists = lists_[kRounds - 1].data();
      const Vertices outer(lists, CopyUnused(pairs.outer, used, lists));
      const Vertices inner(lists + outer.size(),
                           CopyUnused(pairs.inner, used, lists + outer.size()));
      for (const Vertex v : outer) {
        used[v] = 1;
        pairs.stem[pairs.outer_hole] = v;
        for (const Vertex w : inner) {
          if (w == v) continue;
          used[w] = 1;
          pairs.stem[pairs.inner_hole] = w;
          Descend<kRounds - 1>(left - 1, right + 1, last);
          used[w] = 0;
        }
        used[v] = 0;
      }
    }
  }

  bool PushSeed(const Choice* choice, Node& child);

  const Instance& instance_;
  const Graph& graph_;
  const Bounds& bounds_;
  const bool by_arms_;
  std::vector<Choice> parities_;
  uint32_t depth_ = 0;
  uint32_t longest_ = 0;  // The greatest length of the chosen parity.
  Zeroed<Vertex> path_;
  std::array<uint32_t, 2> ends_{};       // Indices into path_, both included.
  std::vector<Side> sides_;              // Where each vertex was added.
  std::array<Zeroed<Vertex>, 2> lists_;  // For the upper rounds of a bundle.
  Pruner pruner_;
};

static_assert(Tree<MiddleOutTree> && HasPairs<MiddleOutTree> && HasArms<MiddleOutTree> &&
              HasArmBundles<MiddleOutTree> && Prunable<MiddleOutTree>);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_MIDDLE_OUT_H_
