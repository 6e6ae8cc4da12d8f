#include "server/engine/direct/one_ended.h"

#include <iterator>

#include "server/engine/batch.h"

namespace pathlift {

OneEndedTree::OneEndedTree(const Instance& instance, const Bounds& bounds)
    : TreeBase(instance.graph.vertex_count()),
      instance_(instance),
      graph_(instance.graph),
      bounds_(bounds),
      rank_(bounds.rank.data()),
      longest_(bounds.LongestFor(instance.lengths).by_vertex.data()),
      shortest_(bounds.has_longest ? instance.lengths.min : 0),
      large_(instance.cycles && graph_.edge_count() > kCostlySteps),
      path_(size_t{instance.lengths.max} + 1 + Batch::kOverread),
      missing_(instance.through.size()),
      lists_(1 +
             2 * std::min(graph_.arc_count(), Arc{instance.lengths.max} * graph_.highest_degree())),
      tops_(size_t{instance.lengths.max} + 1),
      flip_(instance.cycles ? UINT32_MAX : 0),
      to_start_(instance.cycles ? graph_.vertex_count() : 0),
      survey_(graph_, instance) {
  tops_[0] = lists_.data();
  to_end_ = instance.cycles ? to_start_.data() : instance.to_end.data();
  SetUsed(instance.absent, 1);
}

Node OneEndedTree::Root() {
  Vertices starts = instance_.has_sources ? instance_.sources : bounds_.starts;
  if (instance_.cycles && !instance_.through.empty()) starts = Vertices(instance_.through).first(1);
  Vertices singles = instance_.lengths.min == 1 ? starts : Vertices();
  if (instance_.has_targets || missing_ > 0) {
    std::ranges::copy_if(singles, std::back_inserter(singles_), [&](Vertex v) {
      return instance_.MayEnd(v) && instance_.Required(v) == missing_;
    });
    singles = singles_;
  }
  return {.leaves = singles, .choices = instance_.lengths.max > 1 ? starts : Vertices()};
}

bool OneEndedTree::MeetsThrough(Vertex v) const {
  const uint32_t room = instance_.lengths.max - size_ - 1;
  return missing_ - instance_.Required(v) <= room && instance_.InReach(v, room, used());
}

void OneEndedTree::AimAtStart(const Choice* choice) {
  if (size_ == 1) {
    least_rank_ = instance_.through.empty() ? rank_[path_[0]] + 1 : 0;
    ForgetLastVertices();
    if (instance_.directed) {
      AddLastVertices(graph_.Predecessors(path_[0]));
    } else {
      horizon_ = 0;  // Any neighbour may be second.
    }
  } else if (!instance_.directed) {
    // Second vertices mostly come in order, and then distances only shrink.
    const size_t earlier = choice - second_choices_.data();
    if (earlier < last_count_ || last_count_ == 0) ForgetLastVertices();
    AddLastVertices(second_choices_.subspan(last_count_, earlier - last_count_));
    last_count_ = earlier;
  }
}

void OneEndedTree::ForgetLastVertices() {
  for (const Vertex v : near_start_) to_start_[v] = 0;
  steps_ += near_start_.size();
  near_start_.clear();
  last_count_ = 0;
  horizon_ = kFar;
}

// Distances up to half a cycle are enough: a path has not gone farther before it must turn back.
void OneEndedTree::AddLastVertices(Vertices vertices) {
  const uint32_t radius = (instance_.lengths.max - 1) / 2;
  queue_.clear();
  const auto reach = [&](Vertex v, uint32_t distance) {
    if (~to_start_[v] <= distance || rank_[v] < least_rank_ || v == path_[0]) return;
    if (to_start_[v] == 0) near_start_.push_back(v);
    to_start_[v] = ~distance;
    queue_.push_back(v);
  };
  for (const Vertex v : vertices) reach(v, 0);
  for (size_t i = 0; i < queue_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    const Vertex v = queue_[i];
    const uint32_t onward = ~to_start_[v] + 1;
    if (onward >= radius) {
      horizon_ = onward;
      break;
    }
    steps_ += graph_.Predecessors(v).size();
    for (const Vertex w : graph_.Predecessors(v)) reach(w, onward);
  }
}

bool OneEndedTree::Hopeless(size_t depth) {
  // An undirected cycle's last vertices are known from its second vertex on.
  if (instance_.cycles && !instance_.directed && depth < 2) return false;
  const auto size = static_cast<uint32_t>(depth);
  const Vertices later = {path_.data() + size, size_ - size};
  uint32_t missing = missing_;
  for (const Vertex v : later) missing += instance_.Required(v);
  const Lengths edges = {std::max(instance_.lengths.min, size + 1) - size,
                         instance_.lengths.max - size};
  const auto open = [&](Vertex v) {
    return used_[v] == 0 && rank_[v] >= least_rank_ && ToEnd(v) < edges.max;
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
