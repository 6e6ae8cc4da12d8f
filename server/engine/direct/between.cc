#include "server/engine/direct/between.h"

#include <cassert>

namespace pathlift {
namespace {

SuccessorsByDistance SortTowardGoals(const Instance& instance, Interrupt& interrupt) {
  assert(!instance.empty && instance.absent.empty());
  const Vertices ends = instance.cycles ? instance.through : instance.targets;
  if (ends.size() > 1) return {instance.graph, ends, {}, interrupt};
  return {instance.graph, instance.graph.Predecessors(ends.front()), ends, interrupt};
}

}  // namespace

BetweenTree::Map::Map(const Instance& instance, Interrupt& interrupt)
    : target(instance.targets.size() == 1 ? instance.targets.front() : kNoVertex),
      by_distance(SortTowardGoals(instance, interrupt)),
      starts(instance.cycles ? instance.through : by_distance.Sorted(instance.sources)) {
  for (uint32_t room = 1; room <= kBundleLevels; ++room) {
    std::vector<uint32_t>& level = sizes[room - 1];
    level.resize(instance.graph.vertex_count());
    for (Vertex v = 0; v < level.size(); ++v) {
      const Vertices onward =
          room == 1 ? by_distance.Close(v) : by_distance.Within(by_distance.Onward(v), room);
      if (interrupt.After(1 + onward.size())) return;
      uint64_t size = by_distance.Goals(v).size();
      for (const Vertex w : onward)
        size += room == 1 ? by_distance.Goals(w).size() : sizes[room - 2][w];
      level[v] = std::min(size, kNoBundle);
    }
  }
}

BetweenTree::BetweenTree(const Instance& instance, const Map& map)
    : TreeBase(instance.graph.vertex_count()),
      instance_(instance),
      map_(map),
      by_distance_(map.by_distance),
      lengths_(instance.lengths),
      target_(map.target != kNoVertex ? map.target : 0),
      closing_(map.target != kNoVertex ? 2 : 1),
      one_way_(instance.cycles && !instance.directed),
      path_(size_t{lengths_.max} + 2 + Batch::kOverread),
      pruner_(instance.graph.vertex_count()) {
  path_[1] = target_;
}

Node BetweenTree::Root() {
  const Vertices starts = map_.starts;
  if (instance_.cycles) return {.leaves = {}, .choices = starts};
  if (lengths_.max < closing_) return {};
  return {.leaves = closing_ >= lengths_.min ? by_distance_.Within(starts, 0) : Vertices(),
          .choices = Room() > 0 ? by_distance_.Within(starts, Room()) : Vertices()};
}

template <uint32_t kRoom>
[[gnu::always_inline]] inline void BetweenTree::Write(Vertex tip, BundleWriter& writer) {
  if (const Vertices leaves = Leaves(tip); !leaves.empty()) {
    writer.WriteRun(stem(), size_, leaves, used_goals_ == 0, used());
  }
  if (kRoom == 1 && !OpensCycle()) {
    path_[size_ + 2] = target_;
    writer.Start({path_.data(), lengths_.max});
    for (const Vertex v : by_distance_.Close(tip)) {
      if (used_[v] == 0) writer.AddPairs(v, by_distance_.Goals(v));
    }
    steps_ += kStepsPerNode * by_distance_.Close(tip).size();
    if (one_way_ || used_goals_ != 0) writer.FilterPairs(used(), one_way_ ? path_[1] + 1 : 0);
    writer.End(size_, 2);
  } else if constexpr (kRoom > 0) {
    ForEachChild(
        tip, kRoom, [&](Vertex v) __attribute__((always_inline)) { Write<kRoom - 1>(v, writer); });
  }
}

void BetweenTree::WriteBundle(BundleWriter& writer) {
  BundleWriter own = writer;  // A local copy stays in registers.
  WithRoom([&](auto room) __attribute__((always_inline)) { Write<room>(path_[size_ - 1], own); });
  writer = own;
}

bool BetweenTree::Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
  const auto size = static_cast<uint32_t>(depth);
  if (instance_.cycles && size == 0) return false;
  const Vertices later(path_.data() + size, size_ - size);
  const auto open = [&](Vertex v) { return used_[v] == 0 && by_distance_.Distance(v) != kFar; };
  const auto last = [&](Vertex v) {
    return by_distance_.Distance(v) == 0 && (!one_way_ || size < 2 || v > path_[1]);
  };
  // The edges up to the leaf. At the root any start is a tip.
  const Vertices tips = size == 0 ? Vertices(map_.starts) : Vertices(&path_[size - 1], 1);
  const uint32_t fixed = std::max(size, 1U) + closing_ - 1;
  const Lengths edges = {std::max(lengths_.min, size + closing_) - fixed, lengths_.max - fixed};
  SetUsed(later, 0);
  const bool hopeless =
      pruner_.Refutes({instance_.graph, tips, open, last, edges}, rigour, interrupt);
  SetUsed(later, 1);
  return hopeless;
}

Prospect BetweenTree::Explore(Choice choice, WayFinder& finder, Interrupt& interrupt) {
  if (used_[choice] != 0) return Prospect::kDead;
  return finder.Explore(
      choice, lengths_.max < instance_.size() ? Room() : WayFinder::kAnyRoom,
      [&](Vertex v) { return by_distance_.Onward(v); },
      [&](Vertex v, uint32_t room) { return used_[v] == 0 && by_distance_.Distance(v) <= room; },
      [&](Vertex v) { return by_distance_.Distance(v) == 0 && (!one_way_ || v > path_[1]); },
      interrupt);
}

}  // namespace pathlift
