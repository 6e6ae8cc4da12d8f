#include "server/engine/direct/between.h"

#include <cassert>

namespace pathlift {
namespace {

Approach ApproachToGoals(const Instance& instance, Interrupt& interrupt) {
  assert(!instance.empty && instance.absent.empty());
  const Vertices ends = instance.cycles ? instance.through : instance.targets;
  if (ends.size() > 1) return {instance.graph, ends, {}, interrupt};
  return {instance.graph, instance.graph.Predecessors(ends.front()), ends, interrupt};
}

}  // namespace

BetweenTree::Map::Map(const Instance& instance, Interrupt& interrupt)
    : target(instance.targets.size() == 1 ? instance.targets.front() : kNoVertex),
      approach(ApproachToGoals(instance, interrupt)),
      starts(instance.cycles ? instance.through : approach.Sorted(instance.sources)) {
  for (uint32_t room = 1; room <= kBundleLevels; ++room) {
    std::vector<uint32_t>& level = sizes[room - 1];
    level.resize(instance.graph.vertex_count());
    for (Vertex v = 0; v < level.size(); ++v) {
      const Vertices onward = approach.Within(approach.Onward(v), room);
      if (interrupt.After(1 + onward.size())) return;
      uint64_t size = approach.Goals(v).size();
      for (const Vertex w : onward)
        size += room == 1 ? approach.Goals(w).size() : sizes[room - 2][w];
      level[v] = std::min(size, kNoBundle);
    }
  }
}

BetweenTree::BetweenTree(const Instance& instance, const Map& map)
    : TreeBase(instance.graph.vertex_count()),
      instance_(instance),
      map_(map),
      approach_(map.approach),
      lengths_(instance.lengths),
      target_(map.target != kNoVertex ? map.target : 0),
      closing_(map.target != kNoVertex ? 2 : 1),
      one_way_(instance.cycles && !instance.directed),
      path_(size_t{lengths_.max} + 2 + Batch::kOverread),
      survey_(instance.graph, instance) {
  path_[1] = target_;
}

Node BetweenTree::Root() {
  const Vertices starts = map_.starts;
  if (instance_.cycles) return {.leaves = {}, .choices = starts};
  if (lengths_.max < closing_) return {};
  return {.leaves = closing_ >= lengths_.min ? approach_.Within(starts, 0) : Vertices(),
          .choices = Room() > 0 ? approach_.Within(starts, Room()) : Vertices()};
}

bool BetweenTree::Hopeless(size_t depth) {
  const auto size = static_cast<uint32_t>(depth);
  const Vertices later(path_.data() + size, size_ - size);
  const uint32_t fixed = size + closing_ - 1;
  const Lengths edges = {std::max(lengths_.min, fixed + 1) - fixed, lengths_.max - fixed};
  const auto open = [&](Vertex v) { return used_[v] == 0 && approach_.Distance(v) < edges.max; };
  SetUsed(later, 0);
  const bool surveyed = survey_.RunBriefly({&path_[size - 1], 1}, edges.max, open, steps_);
  SetUsed(later, 1);
  steps_ += later.size();
  return surveyed && std::ranges::none_of(survey_.reached(), [&](const Survey::Reach& end) {
           return end.Allows(edges, 0) && approach_.Distance(end.vertex) == 0 &&
                  (!one_way_ || size < 2 || end.vertex > path_[1]);
         });
}

}  // namespace pathlift
