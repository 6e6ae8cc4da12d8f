#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_ONE_ENDED_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_ONE_ENDED_H_

// The direct search for cycles, for directed graphs and for paths with constraints: depth first
// from one end, never to a vertex from which the other end is out of reach.
//
// An undirected cycle runs from its start to the later of the start's two neighbours on it, so it
// is found in one direction only.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "server/engine/direct/bounds.h"
#include "server/engine/instance/problem.h"
#include "server/engine/prune/survey.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// A tree (tree.h) whose choices are the vertices of a solution, in order.
class OneEndedTree : public TreeBase {
 public:
  explicit OneEndedTree(const Problem& problem);

  Node Root();

  bool Push(const Choice* choice, Node& child) {
    const Vertex v = *choice;
    if (!problem_.through.empty() && !MeetsThrough(v)) return false;
    path_[size_++] = v;
    used_[v] = 1;
    missing_ -= problem_.Required(v);
    if (size_ <= 2 && problem_.cycles) {
      AimAtStart(choice);
    }
    child = Expand();
    return true;
  }

  void Pop() {
    const Vertex v = path_[--size_];
    used_[v] = 0;
    missing_ += problem_.Required(v);
  }

  Vertices pattern() const { return {path_.data(), size_ + 1}; }
  uint32_t hole() const { return size_; }

  std::optional<Choice> Toward(Vertices solution) const {
    if (size_ + 1 >= solution.size()) return std::nullopt;
    return solution[size_];
  }
  bool Hopeless(size_t depth);
  bool Costly(const Choice* /*choice*/) const { return size_ < 2 && large_; }

 private:
  // A lower bound on the edges from `v` to a vertex that can be the last.
  uint32_t ToEnd(Vertex v) const { return std::min(to_end_[v], horizon_); }
  bool CanBeLast(Vertex v) const {
    return problem_.cycles ? to_end_[v] == 0 : problem_.Completes(path_[0], v);
  }

  Node Expand() {
    const Vertices neighbors = graph_.Neighbors(path_[size_ - 1]);
    const uint32_t length = size_ + 1;
    Vertex* const leaves = tops_[size_ - 1];
    Vertex* top = leaves;
    if (length >= problem_.lengths.min && missing_ <= 1) {
      for (const Vertex v : neighbors) {
        *top = v;
        top += static_cast<int>(CanBeLast(v)) & static_cast<int>(problem_.Required(v) == missing_);
      }
    }
    Vertex* const choices = top;
    if (length < problem_.lengths.max) {
      const uint32_t room = problem_.lengths.max - length;
      const uint32_t wanted = problem_.lengths.min - std::min(problem_.lengths.min, size_);
      for (const Vertex v : neighbors) {
        *top = v;
        top += (used_[v] ^ 1U) & static_cast<unsigned>(ToEnd(v) <= room) &
               static_cast<unsigned>(bounds_.rank[v] > start_rank_) &
               static_cast<unsigned>(bounds_.longest[v] >= wanted);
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

  const Problem& problem_;
  const Graph& graph_;
  const Bounds& bounds_;
  bool large_;
  std::vector<Vertex> path_;
  uint32_t size_ = 0;
  uint32_t missing_;  // Through vertices not on the path.
  std::vector<Vertex> singles_;

  // The leaves and choices of the nodes on the path, and where those of each end. Left
  // uninitialised, so that only the pages in use take memory.
  std::unique_ptr<Vertex[]> lists_;  // NOLINT(modernize-avoid-c-arrays)
  std::vector<Vertex*> tops_;
  Vertices second_choices_;

  const uint32_t* to_end_;
  uint32_t horizon_ = kFar;  // to_end_ is exact below this.

  // For cycles, whose last vertices change with the first two.
  uint32_t start_rank_ = 0;
  std::vector<uint32_t> to_start_;
  std::vector<Vertex> near_start_;  // Those whose to_start_ is set.
  std::vector<Vertex> queue_;
  size_t last_count_ = 0;  // How many of second_choices_ can be last.

  Survey survey_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_ONE_ENDED_H_
