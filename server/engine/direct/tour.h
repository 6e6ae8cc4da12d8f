#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_TOUR_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_TOUR_H_

// The direct search for solutions through named vertices.
//
// It first chooses the order in which they are passed, the shortest tours first, and then walks one
// leg after another, each along an SuccessorsByDistance to its goal. A path without a source starts
// at its first through vertex and grows its free ends last, so no start is ever tried that is too
// far away.
//
//   head            legs            tail
//   b - a - [w1] - c - d - [w2] - e - f        chosen as:  order, w1, c, d, w2, a, b, e, f
//
// An undirected solution is found in one direction only: by the order of its through vertices if
// that tells the two apart, and otherwise by the two neighbours of the first.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/engine/direct/by_distance.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// A tree (tree.h).
class TourTree : public TreeBase {
 public:
  // The orders of more through vertices are too many to try one by one.
  static constexpr size_t kMostThrough = 6;

  // What all trees of one instance share. Requires an instance that is not empty, with through
  // vertices: two for a cycle.
  struct Map {
    struct Order {
      std::vector<uint32_t> stops;  // Indices into the instance's through vertices.
      std::vector<uint32_t> after;  // For each stop: the fewest edges from there to the end.
      uint32_t edges = 0;           // The fewest of the whole tour.
    };

    Map(const Instance& instance, Interrupt& interrupt);

    // To each through vertex. None for a single one that is also the start.
    std::vector<SuccessorsByDistance> legs;
    std::vector<std::vector<Vertex>> starts;      // Of the tours that begin with each.
    std::optional<SuccessorsByDistance> closing;  // To the targets, or to a cycle's last vertices.
    std::vector<Order> orders;
    std::vector<Choice> order_numbers;
  };

  TourTree(const Instance& instance, const Map& map);

  Node Root() { return {.leaves = {}, .choices = map_.order_numbers}; }
  bool Push(const Choice* choice, Node& child);
  void Pop();

  Vertices stem() const {
    return {path_.data() + now().left - (now().phase == Phase::kHead ? 1 : 0), size() + 1};
  }
  uint32_t hole() const { return now().phase == Phase::kHead ? 0 : size(); }
  std::optional<Choice> Toward(Vertices solution) const;

  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt);
  bool Guides() const {
    return size() >= 2 && (now().phase == Phase::kLeg || now().phase == Phase::kClosing);
  }
  bool WaysAreSolutions() const {
    return now().phase == Phase::kClosing && size() + 2 >= instance_.lengths.min;
  }
  Prospect Explore(Choice choice, WayFinder& finder, Interrupt& interrupt);

 private:
  // What the choices of a node are.
  enum class Phase : uint8_t {
    kOrder,
    kLeg,      // The next vertex on the way to a through vertex, or the first of all.
    kClosing,  // The same on the way to a target, or back to a cycle's start.
    kFork,     // Whether the tail follows now, or another vertex of the head.
    kHead,
    kTail,
  };

  struct State {
    Phase phase;
    uint32_t stop;  // How many through vertices have been passed.
    uint32_t left;  // The path is path_[left, right).
    uint32_t right;
  };

  const State& now() const { return states_.back(); }
  uint32_t size() const { return now().right - now().left; }
  Vertex StopAt(size_t stop) const { return instance_.through[order_->stops[stop]]; }
  Phase AfterLegs() const;
  bool CanBeLast(Vertex v, uint32_t size) const;
  bool NeedsTail() const { return !instance_.directed && instance_.through.size() == 1; }
  Vertices NextInTail(const State& state) const;
  Vertices WithoutMirrorImages(Vertices leaves);
  Node Expand();
  Node ExpandLeg();

  const Instance& instance_;
  const Map& map_;
  const Map::Order* order_ = nullptr;
  const uint32_t origin_;  // Where in `path_` the vertex goes that is chosen first.
  const bool one_way_;     // Whether a cycle's direction is told by its second and last vertex.
  Zeroed<Vertex> path_;
  std::vector<State> states_;                // By depth.
  std::vector<std::vector<Vertex>> leaves_;  // By depth, where they had to be filtered.
  Pruner pruner_;
};

static_assert(Tree<TourTree> && Prunable<TourTree> && Guidable<TourTree>);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_TOUR_H_
