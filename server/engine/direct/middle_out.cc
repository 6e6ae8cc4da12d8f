#include "server/engine/direct/middle_out.h"

#include <algorithm>

#include "server/engine/batch.h"

namespace pathlift {

bool MiddleOutTree::Suits(const Instance& instance, const Bounds& bounds) {
  constexpr uint32_t kAlwaysShort = 8;
  constexpr uint32_t kNeverShort = 64;
  const uint32_t length = instance.lengths.min;
  const bool constrained = instance.has_sources || !instance.through.empty();
  const uint32_t is_short = std::clamp(bounds.longest.of_all / 2, kAlwaysShort, kNeverShort);
  return !instance.cycles && !instance.directed && !constrained && length <= is_short;
}

bool MiddleOutTree::ArmsServe(const Instance& instance, const Bounds& bounds) {
  const Lengths lengths = instance.lengths;
  return Suits(instance, bounds) && lengths.min == lengths.max && lengths.min >= 6;
}

// Where a walk has many ways to go on, single ends make large blocks already, and arms often meet.
bool MiddleOutTree::ArmsPay(const Bounds& bounds) {
  constexpr double kMostWaysOn = 8;
  double shorter = 0;
  double longer = 0;
  for (size_t v = 0; v < bounds.walks[0].size(); ++v) {
    shorter += static_cast<double>(bounds.walks[0][v]) * bounds.walks[1][v];
    longer += static_cast<double>(bounds.walks[1][v]) * bounds.walks[1][v];
  }
  return longer <= kMostWaysOn * shorter;
}

MiddleOutTree::MiddleOutTree(const Instance& instance, const Bounds& bounds, bool by_arms)
    : TreeBase(instance.graph.vertex_count()),
      instance_(instance),
      graph_(instance.graph),
      bounds_(bounds),
      by_arms_(by_arms),
      path_(size_t{instance.lengths.max} + 6 + Batch::kOverread),
      pruner_(graph_.vertex_count()) {
  SetUsed(instance.absent, 1);
  for (Zeroed<Vertex>& lists : lists_) lists = Zeroed<Vertex>(2 * size_t{graph_.highest_degree()});
  ends_[kRight] = instance.lengths.max / 2 + 2;
  ends_[kLeft] = ends_[kRight] + 1;
}

Node MiddleOutTree::Root() {
  const Lengths lengths = instance_.lengths;
  parities_ = {lengths.min % 2};
  if (lengths.min < lengths.max) parities_.push_back(1 - lengths.min % 2);
  return {.leaves = {}, .choices = parities_};
}

bool MiddleOutTree::PushSeed(const Choice* choice, Node& child) {
  if (depth_ == 0) {
    ++depth_;
    longest_ = instance_.lengths.max - (instance_.lengths.max + *choice) % 2;
    const bool singles = *choice == 1 && instance_.lengths.min == 1;
    const Vertices all = bounds_.starts;
    child = {.leaves = singles ? all : Vertices(), .choices = longest_ > 1 ? all : Vertices()};
    return true;
  }
  if (used_[*choice] != 0) return false;
  Grow(*choice, kLeft);
  const Vertices neighbors = graph_.Neighbors(*choice);
  child = Balanced() ? Ends()
                     : SecondEnd({std::ranges::upper_bound(neighbors, *choice), neighbors.end()});
  return true;
}

std::optional<Choice> MiddleOutTree::Toward(Vertices solution) const {
  const size_t length = solution.size();
  if (depth_ == 0) return length % 2;
  if (size() + 1 >= length) return std::nullopt;
  if (depth_ == 1) return solution[(length - 1) / 2];
  // The seed's first vertex has the same place in path_ whatever the length.
  const size_t seed = instance_.lengths.max / 2 + 2;
  const Side side = NextSide();
  const size_t place = (length - 1) / 2 + (ends_[side] + Outward(side)) - seed;
  return place < length ? solution[place] : kNoVertex;
}

bool MiddleOutTree::Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
  std::vector<std::pair<Vertex, Side>> undone;
  while (depth_ > std::max<size_t>(depth, 1)) {
    undone.emplace_back(End(sides_.back()), sides_.back());
    Pop();
  }
  const auto open = [&](Vertex v) { return used_[v] == 0; };
  bool hopeless = false;
  if (depth < kSeedDepth) {
    const uint32_t edges = instance_.lengths.min - 1;
    hopeless =
        pruner_.Refutes({graph_, bounds_.starts, open, open, {edges, edges}}, rigour, interrupt);
  } else {
    const uint32_t shortest = instance_.lengths.min + (instance_.lengths.min + longest_) % 2;
    const uint32_t missing = shortest - std::min(shortest, size());
    std::array<uint32_t, 2> arms = {missing / 2, missing / 2};
    arms[LeafSide()] += missing % 2;
    hopeless = missing >= 2 && !InArms() &&
               pruner_.RefutesArms(graph_, End(kLeft), arms[kLeft], End(kRight), arms[kRight], open,
                                   rigour, interrupt);
  }
  for (auto step = undone.rbegin(); step != undone.rend(); ++step) Grow(step->first, step->second);
  return hopeless;
}

}  // namespace pathlift
