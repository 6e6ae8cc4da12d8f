#include "server/engine/direct/maximal.h"

#include <algorithm>

#include "server/engine/batch.h"

namespace pathlift {

MaximalTree::MaximalTree(const Instance& instance)
    : TreeBase(instance.graph.vertex_count()),
      instance_(instance),
      graph_(instance.graph),
      middle_(size_t{instance.lengths.max} + 1),
      path_(2 * middle_ + Batch::kOverread),
      first_(middle_),
      end_(middle_),
      lists_(1),
      pruner_(vertex_count()) {
  SetUsed(instance.absent, 1);
}

bool MaximalTree::AllUsed(Vertices vertices, Vertex last) {
  return std::ranges::all_of(vertices,
                             [&](Vertex v) { return (++steps_, used_[v] != 0 || v == last); });
}

Node MaximalTree::Root() {
  Lists& lists = lists_.front();
  lists.choices = instance_.sources;
  for (Vertex v = 0; v < vertex_count() && !instance_.has_sources; ++v) {
    if (used_[v] == 0) lists.choices.push_back(v);
  }
  for (const Vertex v : instance_.lengths.min == 1 ? lists.choices : Vertices()) {
    if (AllUsed(graph_.Neighbors(v), v) &&
        (instance_.has_sources || AllUsed(graph_.Predecessors(v), v)))
      lists.leaves.push_back(v);
  }
  return {lists.leaves, instance_.lengths.max > 1 ? lists.choices : Vertices()};
}

bool MaximalTree::Push(const Choice* choice, Node& child) {
  const Vertex v = *choice;
  ++depth_;
  if (v == kTurn) {
    turn_depth_ = depth_;
  } else {
    (turned() ? path_[--first_] : path_[end_++]) = v;
    used_[v] = 1;
  }
  if (depth_ == lists_.size()) lists_.emplace_back();
  Lists& lists = lists_[depth_];
  lists.leaves.clear();
  lists.choices.clear();
  turned() ? ExpandBackwards(lists) : ExpandForwards(lists);
  if (size() + 1 < instance_.lengths.min) lists.leaves.clear();
  if (size() + 1 == instance_.lengths.max)
    std::erase_if(lists.choices, [](Choice next) { return next != kTurn; });
  child = {lists.leaves, lists.choices};
  return true;
}

void MaximalTree::Pop() {
  if (depth_-- == turn_depth_) {
    turn_depth_ = 0;
  } else {
    used_[turned() ? path_[first_++] : path_[--end_]] = 0;
  }
}

void MaximalTree::ExpandForwards(Lists& lists) {
  const Vertices behind = instance_.has_sources ? Vertices() : graph_.Predecessors(anchor());
  bool may_turn = !instance_.has_sources && (instance_.directed || size() > 1);
  for (const Vertex v : graph_.Neighbors(path_[end_ - 1])) {
    ++steps_;
    // What lies beyond the end at which it turns must come into the path behind the anchor.
    may_turn = may_turn && (used_[v] != 0 || IsOpen(v));
    if (!IsOpen(v)) continue;
    if (AllUsed(graph_.Neighbors(v), v) && AllUsed(behind, v)) lists.leaves.push_back(v);
    lists.choices.push_back(v);
  }
  if (may_turn) lists.choices.push_back(kTurn);
}

// Without arcs, the lesser of the anchor's two neighbours is the one that comes forwards.
void MaximalTree::ExpandBackwards(Lists& lists) {
  const Vertex least = !instance_.directed && first_ == middle_ ? path_[middle_ + 1] : 0;
  for (const Vertex v : graph_.Predecessors(path_[first_])) {
    ++steps_;
    if (!IsOpen(v) || v < least) continue;
    const bool is_stuck = AllUsed(graph_.Predecessors(v), v);
    if (!is_stuck) lists.choices.push_back(v);
    if (is_stuck && AllUsed(graph_.Neighbors(path_[end_ - 1]), v)) lists.leaves.push_back(v);
  }
}

std::optional<Choice> MaximalTree::Toward(Vertices solution) const {
  const size_t before =
      instance_.has_sources ? 0 : std::ranges::min_element(solution) - solution.begin();
  const size_t ahead = end_ - middle_;
  const size_t behind = middle_ - first_;
  if (turned())
    return behind + 1 < before ? std::optional(solution[before - behind - 1]) : std::nullopt;
  if (before + ahead + (before == 0 ? 1 : 0) < solution.size()) return solution[before + ahead];
  return before > 0 ? std::optional(kTurn) : std::nullopt;
}

// Only a node that has turned owes vertices: those beyond its other end.
bool MaximalTree::Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
  if (!turned() || depth < turn_depth_) return false;
  const Vertices later = {path_.data() + first_, depth_ - depth};
  const auto kept = static_cast<uint32_t>(size() - later.size());
  SetUsed(later, 0);
  std::vector<Vertex> owed;
  std::ranges::copy_if(graph_.Neighbors(path_[end_ - 1]), std::back_inserter(owed),
                       [&](Vertex v) { return used_[v] == 0; });
  const auto open = [&](Vertex v) { return IsOpen(v); };
  const auto last = [&](Vertex v) {
    return std::ranges::all_of(graph_.Predecessors(v),
                               [&](Vertex w) { return used_[w] != 0 || IsOpen(w); });
  };
  const Lengths edges = {std::max(instance_.lengths.min, kept + 1) - kept,
                         instance_.lengths.max - kept};
  const bool hopeless = pruner_.Refutes(
      {graph_.Reversed(), {later.data() + later.size(), 1}, open, last, edges, owed}, rigour,
      interrupt);
  SetUsed(later, 1);
  return hopeless;
}

}  // namespace pathlift
