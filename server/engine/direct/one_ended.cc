#include "server/engine/direct/one_ended.h"

#include <iterator>

#include "server/engine/batch.h"

namespace pathlift {
namespace {

// The search for shorter cycles stays near their start anyway.
constexpr uint32_t kShortestRoamingCycle = 16;
constexpr uint64_t kStepsPerGrowth = 1 << 14;

}  // namespace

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
      components_(graph_, rank_),
      closing_(graph_),
      pruner_(graph_.vertex_count()) {
  tops_[0] = lists_.data();
  to_end_ = instance.cycles ? to_start_.data() : instance.to_end.data();
  SetUsed(instance.absent, 1);
  const bool ends_anywhere = !instance.cycles && !instance.has_targets &&
                             instance.through.empty() &&
                             (instance.directed || instance.sources.size() == 1);
  if (!ends_anywhere) return;
  const uint64_t degree = std::max<uint64_t>(graph_.highest_degree(), 2);
  // Up to two levels are sized exactly, and more by the highest degree.
  bundle_sizes_ = {0, degree, degree * (degree + 1)};
  while (bundle_sizes_.back() < kLargestBundle / degree)
    bundle_sizes_.push_back(degree * (bundle_sizes_.back() + 1));
}

Vertices OneEndedTree::Starts() const {
  if (instance_.cycles && !instance_.through.empty()) return Vertices(instance_.through).first(1);
  return instance_.has_sources ? instance_.sources : bounds_.starts;
}

Node OneEndedTree::Root() {
  const Vertices starts = Starts();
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
  ++cheap_aims_;
  if (size_ == 1) {
    least_rank_ = instance_.through.empty() ? rank_[path_[0]] + 1 : 0;
    ForgetLastVertices();
    if (instance_.through.empty() && instance_.lengths.max >= kShortestRoamingCycle) {
      Interrupt watch = Watch();
      components_.Refresh(rank_[path_[0]], steps_, watch);
      steps_ += watch.work();
    }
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
  closing_.Restart(graph_.Predecessors(path_[0]).size(), steps_);
  last_count_ = 0;
  horizon_ = kFar;
}

void OneEndedTree::AddLastVertices(Vertices vertices) {
  queue_.clear();
  grown_ = 0;
  for (const Vertex v : vertices) Reach(v, 0);
  for (const Vertex v : queue_) closing_.Add(v);
  GrowBall();
}

inline void OneEndedTree::Reach(Vertex v, uint32_t distance) {
  if (rank_[v] < least_rank_ || ~to_start_[v] <= distance || v == path_[0]) return;
  if (!components_.MayShareCycle(v, path_[0])) return;
  if (to_start_[v] == 0) near_start_.push_back(v);
  to_start_[v] = ~distance;
  queue_.push_back(v);
}

// Distances up to half a cycle are enough: a path has not gone farther before it must turn back.
// The large ball around a hub of a digraph grows in turns with the search, which may not need it.
void OneEndedTree::GrowBall() {
  const uint32_t radius = instance_.lengths.max / 2;
  const bool in_turns = instance_.directed && instance_.lengths.max < kShortestRoamingCycle;
  if (in_turns) horizon_ = kFar;
  next_growth_ = UINT64_MAX;
  Interrupt watch = Watch();
  for (; grown_ < queue_.size(); ++grown_) {
    const Vertex v = queue_[grown_];
    const uint32_t onward = ~to_start_[v] + 1;
    const bool pauses = in_turns && onward < radius && watch.work() >= kStepsPerGrowth;
    if (pauses) next_growth_ = steps_ + watch.work() + kStepsPerGrowth;
    if (pauses || onward >= radius || watch.After(graph_.Predecessors(v).size())) {
      horizon_ = std::min(horizon_, onward);
      break;
    }
    for (const Vertex w : graph_.Predecessors(v)) Reach(w, onward);
  }
  if (watch.work() > kCostlySteps) cheap_aims_ = 0;
  steps_ += watch.work();
}

// Where a vertex closes few cycles, tuples of two save their stems.
void OneEndedTree::WriteBundle(BundleWriter& writer) {
  constexpr uint64_t kLeastPerRun = 6;
  BundleWriter own = writer;  // A local copy stays in registers.
  if (instance_.cycles && bundle_size_ < kLeastPerRun * choices().size()) {
    if (!leaves().empty()) own.WriteRun(stem(), size_, leaves(), false, used());
    own.Start({path_.data(), size_ + 2});
    for (const Vertex v : choices()) own.AddPairs(v, closing_.After(v));
    own.FilterPairs(used(), 0);
    own.End(size_, 2);
  } else {
    ForEachRun([&](Vertices stem, uint32_t hole, Vertices run, bool all_unused) __attribute__((
        always_inline)) { own.WriteRun(stem, hole, run, all_unused, used()); });
  }
  writer = own;
}

bool OneEndedTree::Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
  if (instance_.cycles && depth < SettledSize()) return false;
  const auto size = static_cast<uint32_t>(depth);
  const Vertices later = {path_.data() + size, size_ - size};
  SetUsed(later, 0);
  const auto open = [&](Vertex v) { return used_[v] == 0 && rank_[v] >= least_rank_; };
  const auto last = [&](Vertex v) { return size == 0 ? instance_.MayEnd(v) : CanBeLast(v); };
  std::vector<Vertex> owed;
  std::ranges::copy_if(instance_.through, std::back_inserter(owed), open);
  // At the root any start is a tip.
  const Vertices tips = size == 0 ? Starts() : Vertices(&path_[size - 1], 1);

  const uint32_t behind = std::max(size, 1U);
  const Lengths edges = {std::max(instance_.lengths.min, size + 1) - behind,
                         instance_.lengths.max - behind};
  const bool hopeless = pruner_.Refutes({graph_, tips, open, last, edges, owed}, rigour, interrupt);
  SetUsed(later, 1);
  return hopeless;
}

// Where a path may end anywhere, the way that is looked for leads to a through vertex that it owes.
Prospect OneEndedTree::Explore(Choice choice, WayFinder& finder, Interrupt& interrupt) {
  Vertex owed = kNoVertex;
  if (missing_ > 0 && !instance_.cycles && !instance_.has_targets) {
    if (instance_.Required(choice) != 0) return finder.Arrive(choice);
    owed = *std::ranges::find_if(instance_.through, [&](Vertex v) { return used_[v] == 0; });
  }
  const bool binds = instance_.lengths.max < instance_.size();
  return finder.Explore(
      choice, binds ? instance_.lengths.max - size_ - 1 : WayFinder::kAnyRoom,
      [&](Vertex v) { return graph_.Neighbors(v); },
      [&](Vertex v, uint32_t room) {
        return used_[v] == 0 && rank_[v] >= least_rank_ && ToEnd(v) <= std::min(room, kFar - 1);
      },
      [&](Vertex v) { return owed != kNoVertex ? v == owed : CanBeLast(v); }, interrupt);
}

}  // namespace pathlift
