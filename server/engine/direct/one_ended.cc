#include "server/engine/direct/one_ended.h"

#include "server/engine/batch.h"

namespace pathlift {

OneEndedTree::OneEndedTree(const Problem& problem)
    : TreeBase(problem.graph().vertex_count()),
      problem_(problem),
      graph_(problem.graph()),
      bounds_(*problem.bounds),
      large_(problem.cycles && graph_.edge_count() > kCostlySteps),
      path_(size_t{problem.lengths.max} + 1 + Batch::kOverread),
      missing_(problem.through.size()),
      tops_(size_t{problem.lengths.max} + 1),
      to_start_(problem.cycles ? graph_.vertex_count() : 0, kFar),
      survey_(graph_, problem) {
  const uint64_t arcs =
      std::min(2 * graph_.edge_count(), uint64_t{problem.lengths.max} * bounds_.highest_degree);
  // NOLINTNEXTLINE(modernize-avoid-c-arrays)
  lists_ = std::make_unique_for_overwrite<Vertex[]>(2 * arcs + 1);
  tops_[0] = lists_.get();
  to_end_ = problem.cycles ? to_start_.data() : problem.to_end.data();
}

Node OneEndedTree::Root() {
  if (problem_.lengths.min == 1) {
    for (const Vertex v : bounds_.starts) {
      if (problem_.MayEnd(v) && problem_.Required(v) == missing_) singles_.push_back(v);
    }
  }
  return {.leaves = singles_, .choices = problem_.lengths.max > 1 ? bounds_.starts : Vertices()};
}

bool OneEndedTree::MeetsThrough(Vertex v) const {
  const uint32_t room = problem_.lengths.max - size_ - 1;
  return missing_ - problem_.Required(v) <= room && problem_.InReach(v, room, used());
}

void OneEndedTree::AimAtStart(const Choice* choice) {
  if (size_ == 1) {
    start_rank_ = bounds_.rank[path_[0]];
    ForgetLastVertices();
    if (problem_.directed) {
      AddLastVertices(graph_.Predecessors(path_[0]));
    } else {
      horizon_ = 0;  // Any neighbour may be second.
    }
  } else if (!problem_.directed) {
    // Second vertices mostly come in order, and then distances only shrink.
    const size_t earlier = choice - second_choices_.data();
    if (earlier < last_count_ || last_count_ == 0) ForgetLastVertices();
    AddLastVertices(second_choices_.subspan(last_count_, earlier - last_count_));
    last_count_ = earlier;
  }
}

void OneEndedTree::ForgetLastVertices() {
  for (const Vertex v : near_start_) to_start_[v] = kFar;
  steps_ += near_start_.size();
  near_start_.clear();
  last_count_ = 0;
  horizon_ = kFar;
}

// Distances up to half a cycle are enough: a path has not gone farther before it must turn back.
void OneEndedTree::AddLastVertices(Vertices vertices) {
  const uint32_t radius = (problem_.lengths.max - 1) / 2;
  queue_.clear();
  const auto reach = [&](Vertex v, uint32_t distance) {
    if (to_start_[v] <= distance || bounds_.rank[v] <= start_rank_) return;
    if (to_start_[v] == kFar) near_start_.push_back(v);
    to_start_[v] = distance;
    queue_.push_back(v);
  };
  for (const Vertex v : vertices) reach(v, 0);
  for (size_t i = 0; i < queue_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    const Vertex v = queue_[i];
    if (to_start_[v] + 1 >= radius) {
      horizon_ = to_start_[v] + 1;
      break;
    }
    steps_ += graph_.Predecessors(v).size();
    for (const Vertex w : graph_.Predecessors(v)) reach(w, to_start_[v] + 1);
  }
}

bool OneEndedTree::Hopeless(size_t depth) {
  // An undirected cycle's last vertices are known from its second vertex on.
  if (problem_.cycles && !problem_.directed && depth < 2) return false;
  const auto size = static_cast<uint32_t>(depth);
  const Vertices later = Vertices(path_).subspan(size, size_ - size);
  uint32_t missing = missing_;
  for (const Vertex v : later) missing += problem_.Required(v);
  const Lengths edges = {std::max(problem_.lengths.min, size + 1) - size,
                         problem_.lengths.max - size};
  const auto open = [&](Vertex v) {
    return used_[v] == 0 && bounds_.rank[v] > start_rank_ && ToEnd(v) < edges.max;
  };
  SetUsed(later, 0);
  const bool surveyed = survey_.RunBriefly({&path_[size - 1], 1}, edges.max, open, steps_);
  SetUsed(later, 1);
  steps_ += later.size();
  return surveyed && std::ranges::none_of(survey_.reached(), [&](const Survey::Reach& end) {
           return end.Allows(edges, missing) && CanBeLast(end.vertex);
         });
}

}  // namespace pathlift
