#include "server/engine/direct/tour.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <iterator>
#include <numeric>

namespace pathlift {
namespace {

enum Fork : Choice { kTakeTail, kGrowHead };
constexpr std::array<Choice, 2> kForks = {kTakeTail, kGrowHead};

// The fewest edges to a goal from `v`, which may be barred itself.
uint32_t EdgesFrom(const SuccessorsByDistance& by_distance, Vertex v) {
  const Vertices onward = by_distance.Onward(v);
  return onward.empty() ? kFar : by_distance.Distance(onward.front()) + 1;
}

// With `stops` as the order. Its `edges` are kFar if there is no such tour.
TourTree::Map::Order MeasureTour(const Instance& instance, const TourTree::Map& map,
                                 const std::vector<uint32_t>& stops) {
  TourTree::Map::Order order = {stops, std::vector<uint32_t>(stops.size())};
  const Vertex last = instance.through[stops.back()];
  const bool may_stop = instance.cycles ? instance.graph.HasEdge(last, instance.through.front())
                                        : instance.MayEnd(last);
  uint32_t edges = may_stop ? 0 : EdgesFrom(*map.closing, last);
  for (size_t i = stops.size(); i-- > 0;) {
    order.after[i] = edges;
    if (i > 0)
      edges = std::min(kFar, edges + EdgesFrom(map.legs[stops[i]], instance.through[stops[i - 1]]));
  }
  const std::vector<Vertex>& starts = map.starts[stops.front()];
  if (instance.has_sources)
    edges += starts.empty() ? kFar : map.legs[stops.front()].Distance(starts.front());
  order.edges = edges;
  return order;
}

}  // namespace

TourTree::Map::Map(const Instance& instance, Interrupt& interrupt) {
  const std::vector<Vertex>& through = instance.through;
  assert(!through.empty() && through.size() <= kMostThrough);
  for (const Vertex goal : through) {
    std::vector<Vertex> barred = through;
    if (instance.targets.size() == 1) barred.push_back(instance.targets.front());
    std::erase(barred, goal);
    if (instance.has_sources || through.size() > 1)
      legs.emplace_back(instance.graph, Vertices(&goal, 1), barred, interrupt);
    starts.push_back(instance.has_sources ? legs.back().Sorted(instance.sources)
                                          : std::vector{goal});
  }
  if (instance.cycles || instance.has_targets) {
    const Vertices last =
        instance.cycles ? instance.graph.Predecessors(through.front()) : instance.targets;
    closing.emplace(instance.graph, last, through, interrupt);
  }
  if (interrupt.stopped()) return;

  std::vector<uint32_t> stops(through.size());
  std::iota(stops.begin(), stops.end(), 0);
  const auto free = stops.begin() + (instance.cycles ? 1 : 0);
  const bool reversible = !instance.directed && !instance.has_sources;
  do {
    if (reversible && *free > stops.back()) continue;
    Order order = MeasureTour(instance, *this, stops);
    if (order.edges < instance.lengths.max) orders.push_back(std::move(order));
  } while (std::next_permutation(free, stops.end()));
  std::ranges::stable_sort(orders, {}, &Order::edges);
  order_numbers.resize(orders.size());
  std::iota(order_numbers.begin(), order_numbers.end(), 0);
}

TourTree::TourTree(const Instance& instance, const Map& map)
    : TreeBase(instance.graph.vertex_count()),
      instance_(instance),
      map_(map),
      origin_(instance.lengths.max + 1),
      one_way_(instance.cycles && !instance.directed && instance.through.size() == 2),
      path_(2 * size_t{origin_} + Batch::kOverread),
      states_({{Phase::kOrder, 0, origin_, origin_}}),
      pruner_(instance.graph.vertex_count()) {
  SetUsed(instance.absent, 1);
}

TourTree::Phase TourTree::AfterLegs() const {
  if (map_.closing) return Phase::kClosing;
  return instance_.has_sources ? Phase::kTail : Phase::kFork;
}

// `size` vertices are on the path before it.
bool TourTree::CanBeLast(Vertex v, uint32_t size) const {
  if (!instance_.cycles) {
    return instance_.has_sources && size > 0 ? instance_.Completes(path_[origin_], v)
                                             : instance_.MayEnd(v);
  }
  return instance_.graph.HasEdge(v, instance_.through.front()) &&
         (!one_way_ || size < 2 || v > path_[origin_ + 1]);
}

bool TourTree::Push(const Choice* choice, Node& child) {
  State next = now();
  const Vertex v = *choice;
  if (next.phase == Phase::kOrder) {
    order_ = &map_.orders[*choice];
    next.phase = Phase::kLeg;
  } else if (next.phase == Phase::kFork) {
    next.phase = *choice == kTakeTail ? Phase::kTail : Phase::kHead;
  } else if (used_[v] != 0 || (instance_.targets.size() == 1 && v == instance_.targets.front())) {
    return false;
  } else if (next.phase == Phase::kHead) {
    used_[path_[--next.left] = v] = 1;
    next.phase = Phase::kFork;
  } else {
    used_[path_[next.right++] = v] = 1;
    if (next.phase == Phase::kLeg && v == StopAt(next.stop) &&
        ++next.stop == order_->stops.size()) {
      next.phase = AfterLegs();
    }
  }
  states_.push_back(next);
  steps_ += 3;
  child = size() < instance_.lengths.max ? Expand() : Node();
  if (instance_.sources.size() > 1 && !instance_.directed)
    child.leaves = WithoutMirrorImages(child.leaves);
  return true;
}

// A path between two sources may be a solution in both directions.
Vertices TourTree::WithoutMirrorImages(Vertices leaves) {
  leaves_.resize(std::max(leaves_.size(), states_.size()));
  std::vector<Vertex>& kept = leaves_[states_.size() - 1];
  kept.clear();
  std::ranges::copy_if(leaves, std::back_inserter(kept),
                       [&](Vertex v) { return CanBeLast(v, size()); });
  return kept;
}

void TourTree::Pop() {
  const State left = now();
  states_.pop_back();
  if (left.left != now().left) used_[path_[left.left]] = 0;
  if (left.right != now().right) used_[path_[left.right - 1]] = 0;
}

// Around a single through vertex, the tail starts with the greater neighbour.
Vertices TourTree::NextInTail(const State& state) const {
  const Vertices next = instance_.graph.Neighbors(path_[state.right - 1]);
  if (!NeedsTail() || state.left == origin_ || state.right != origin_ + 1) return next;
  return {std::ranges::upper_bound(next, path_[origin_ - 1]), next.end()};
}

Node TourTree::Expand() {
  const State& state = now();
  const bool ends = size() + 1 >= instance_.lengths.min;
  const uint32_t room = instance_.lengths.max - size() - 1;  // Edges after the next vertex.
  switch (state.phase) {
    case Phase::kClosing: {
      const Vertex tip = path_[state.right - 1];
      Vertices goals = ends ? map_.closing->Goals(tip) : Vertices();
      if (one_way_) goals = {std::ranges::upper_bound(goals, path_[origin_ + 1]), goals.end()};
      return {goals, room > 0 ? map_.closing->Within(map_.closing->Onward(tip), room) : Vertices()};
    }
    case Phase::kFork: {
      const auto unused = [&](Vertex v) { return used_[v] == 0; };
      if (NeedsTail() && std::ranges::none_of(NextInTail(state), unused)) return {};
      return {.leaves = {}, .choices = kForks};
    }
    case Phase::kHead: {
      const Vertices next = instance_.graph.Predecessors(path_[state.left]);
      return {ends && !NeedsTail() ? next : Vertices(), room > 0 ? next : Vertices()};
    }
    case Phase::kTail:
      return {ends ? NextInTail(state) : Vertices(), room > 0 ? NextInTail(state) : Vertices()};
    default:
      return ExpandLeg();
  }
}

Node TourTree::ExpandLeg() {
  const State& state = now();
  const uint32_t index = order_->stops[state.stop];
  const uint32_t room = instance_.lengths.max - size() - 1;
  Vertices next =
      size() == 0 ? map_.starts[index] : map_.legs[index].Onward(path_[state.right - 1]);
  if (room < order_->after[state.stop]) return {};
  if (!map_.legs.empty()) next = map_.legs[index].Within(next, room - order_->after[state.stop]);
  // A solution may end with its last through vertex. A cycle has then come by a second vertex.
  const bool ends = state.stop + 1 == order_->stops.size() && size() + 1 >= instance_.lengths.min &&
                    !next.empty() && next.front() == StopAt(state.stop) &&
                    CanBeLast(next.front(), size());
  return {next.first(ends ? 1 : 0), room > 0 ? next : Vertices()};
}

std::optional<Choice> TourTree::Toward(Vertices solution) const {
  const State& state = now();
  if (state.phase == Phase::kOrder) {
    std::vector<uint32_t> stops;
    for (const Vertex v : solution) {
      if (instance_.Required(v) == 0) continue;
      stops.push_back(std::ranges::find(instance_.through, v) - instance_.through.begin());
    }
    return std::ranges::find(map_.orders, stops, &Map::Order::stops) - map_.orders.begin();
  }
  const size_t head =
      AfterLegs() == Phase::kFork ? std::ranges::find(solution, StopAt(0)) - solution.begin() : 0;
  const size_t grown = origin_ - state.left;
  if (state.phase == Phase::kFork) return grown < head ? kGrowHead : kTakeTail;
  if (size() + 1 >= solution.size()) return std::nullopt;
  const size_t place =
      state.phase == Phase::kHead ? head - grown - 1 : head + state.right - origin_;
  return place < solution.size() ? solution[place] : kNoVertex;
}

bool TourTree::Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
  const State& then = states_[depth];
  const uint32_t size = then.right - then.left;
  if (size == 0 || then.phase == Phase::kFork || then.phase == Phase::kHead) return false;
  const Vertices head(path_.data() + now().left, then.left - now().left);
  const Vertices later(path_.data() + then.right, now().right - then.right);
  std::vector<Vertex> owed;
  for (size_t stop = then.stop; stop < order_->stops.size(); ++stop) owed.push_back(StopAt(stop));
  // A head that is still to come may make up for any length.
  const bool may_get_head = then.phase == Phase::kLeg && AfterLegs() == Phase::kFork;
  const Lengths edges = {may_get_head ? 1 : std::max(instance_.lengths.min, size + 1) - size,
                         instance_.lengths.max - size};
  const auto open = [&](Vertex v) { return used_[v] == 0; };
  const auto last = [&](Vertex v) { return CanBeLast(v, size); };
  for (const Vertices undone : {head, later}) SetUsed(undone, 0);
  const bool hopeless = pruner_.Refutes(
      {instance_.graph, {&path_[then.right - 1], 1}, open, last, edges, owed, /*in_order=*/true},
      rigour, interrupt);
  for (const Vertices undone : {head, later}) SetUsed(undone, 1);
  return hopeless;
}

// The way that is looked for is the rest of the present leg.
Prospect TourTree::Explore(Choice choice, WayFinder& finder, Interrupt& interrupt) {
  if (used_[choice] != 0) return Prospect::kDead;
  const bool closing = now().phase == Phase::kClosing;
  const SuccessorsByDistance& by_distance =
      closing ? *map_.closing : map_.legs[order_->stops[now().stop]];
  const uint32_t room =
      instance_.lengths.max - size() - 1 - (closing ? 0 : order_->after[now().stop]);
  if (!closing && choice == StopAt(now().stop)) return finder.Arrive(choice);
  return finder.Explore(
      choice, instance_.lengths.max < instance_.size() ? room : WayFinder::kAnyRoom,
      [&](Vertex v) { return by_distance.Onward(v); },
      [&](Vertex v, uint32_t left) { return used_[v] == 0 && by_distance.Distance(v) <= left; },
      [&](Vertex v) { return by_distance.Distance(v) == 0 && (!closing || CanBeLast(v, size())); },
      interrupt);
}

}  // namespace pathlift
