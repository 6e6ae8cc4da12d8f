#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_MAXIMAL_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_MAXIMAL_H_

// Lists maximal paths by extending them, where a search from one end would wait to meet them. A
// path grows forwards from its least vertex, its *anchor*, then *turns* and grows backwards. Going
// on comes before turning, so the first descent ends at a solution.
//
//   f <- e <- [a] -> b -> c       forwards until c is stuck, then backwards until f is
//
// From a source it grows forwards only, and all its descents end at solutions.

#include <cstdint>
#include <optional>
#include <vector>

#include "server/engine/instance/instance.h"
#include "server/engine/prune/pruner.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// A tree (tree.h) whose choices are the next vertex, or kTurn. Requires an instance that shares the
// stored graph's graph, and has no targets or through vertices. Without arcs it has at most one
// source.
class MaximalTree : public TreeBase {
 public:
  explicit MaximalTree(const Instance& instance);

  Node Root();
  bool Push(const Choice* choice, Node& child);
  void Pop();

  Vertices stem() const { return {path_.data() + first_ - (turned() ? 1 : 0), size() + 1}; }
  uint32_t hole() const { return turned() ? 0 : size(); }
  std::optional<Choice> Toward(Vertices solution) const;

  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt);

 private:
  static constexpr Choice kTurn = kNoVertex;

  // The leaves and choices of a node.
  struct Lists {
    std::vector<Vertex> leaves;
    std::vector<Choice> choices;
  };

  uint32_t size() const { return end_ - first_; }
  bool turned() const { return turn_depth_ != 0; }
  Vertex anchor() const { return path_[middle_]; }
  bool IsOpen(Vertex v) const { return used_[v] == 0 && (instance_.has_sources || v > anchor()); }
  // Whether all of them are used, or are `last`.
  bool AllUsed(Vertices vertices, Vertex last);
  void ExpandForwards(Lists& lists);
  void ExpandBackwards(Lists& lists);

  const Instance& instance_;
  const Graph& graph_;
  const size_t middle_;
  Zeroed<Vertex> path_;  // From `first_` to before `end_`, with the anchor at `middle_`.
  size_t first_;
  size_t end_;
  size_t depth_ = 0;
  size_t turn_depth_ = 0;     // That of the node which has turned, if any.
  std::vector<Lists> lists_;  // By depth.
  Pruner pruner_;
};

static_assert(Tree<MaximalTree> && Prunable<MaximalTree>);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_MAXIMAL_H_
