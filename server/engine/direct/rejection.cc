#include "server/engine/direct/rejection.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "server/base/big.h"

namespace pathlift {
namespace {

constexpr uint64_t kMostTableEntries = 1 << 25;

}  // namespace

RejectionSampler::RejectionSampler(const Instance& instance, Interrupt& interrupt)
    : instance_(instance), graph_(instance.graph), used_(graph_.vertex_count()) {
  const Vertex count = graph_.vertex_count();
  const uint64_t length = instance.lengths.max;
  if (instance.empty || length * 2 * count > kMostTableEntries) return;
  by_arcs_ = !instance.directed && length * (count + graph_.arc_count()) <= kMostTableEntries;
  std::vector<uint64_t> walks(count);  // From each vertex, with the edges of the last level.
  const bool rooted = instance.cycles && !instance.through.empty();
  for (Vertex v = 0; v < count; ++v) {
    const bool ends = rooted ? graph_.HasEdge(v, instance.through.front()) : instance.MayEnd(v);
    walks[v] = ends && instance.Has(v) ? 1 : 0;
  }
  levels_.emplace_back();
  for (size_t shifts = 0; !interrupt.stopped();) {
    if (levels_.size() >= instance.lengths.min) AddStarts(walks, shifts);
    if (levels_.size() == length) return;
    AddLevel(walks, interrupt);
    shifts += levels_.back().shift;
    for (Vertex v = 0; v < count && !interrupt.After(graph_.Degree(v) + 1); ++v) {
      walks[v] = 0;
      for (size_t i = 0; i < graph_.Degree(v) && instance.Has(v); ++i)
        walks[v] += Weight(levels_.back(), v, i);
    }
  }
  total_ = 0;
}

// A cycle with through vertices starts at the first of them.
bool RejectionSampler::MayStart(Vertex v) const {
  return instance_.cycles && !instance_.through.empty() ? v == instance_.through.front()
                                                        : instance_.MayStart(v);
}

uint64_t RejectionSampler::Weight(const Level& level, Vertex from, size_t index) const {
  return level.weights[by_arcs_ ? graph_.FirstArc(from) + index : graph_.Neighbors(from)[index]];
}

void RejectionSampler::AddLevel(const std::vector<uint64_t>& onward, Interrupt& interrupt) {
  // The weights of all arcs together must fit.
  const size_t room = 62 - std::bit_width(2 * graph_.edge_count());
  const size_t bits = std::bit_width(std::ranges::max(onward));
  Level level;
  level.shift = bits - std::min(bits, room);
  if (!by_arcs_) {
    level.weights = onward;
  } else {
    // Tails come in increasing order, so each head's arcs back are met in their order.
    const std::vector<uint64_t>& earlier = levels_.back().weights;
    std::vector<uint32_t> back(onward.size());
    level.weights.reserve(graph_.arc_count());
    for (Vertex v = 0; v < onward.size() && !interrupt.After(graph_.Degree(v)); ++v) {
      for (const Vertex w : graph_.Neighbors(v)) {
        const Arc arc_back = graph_.FirstArc(w) + back[w]++;
        level.weights.push_back(onward[w] -
                                (earlier.empty() || !instance_.Has(w) ? 0 : earlier[arc_back]));
      }
    }
  }
  for (uint64_t& weight : level.weights)
    weight = (weight + (1ULL << level.shift) - 1) >> level.shift;
  levels_.push_back(std::move(level));
}

void RejectionSampler::AddStarts(const std::vector<uint64_t>& walks, size_t shifts) {
  Level& level = levels_.back();
  level.starts = {0};
  for (Vertex v = 0; v < walks.size(); ++v) {
    level.starts.push_back(level.starts.back() + (MayStart(v) ? walks[v] : 0));
  }
  level.mass = mpz_class(level.starts.back()) << shifts;
  total_ += level.mass;
}

void RejectionSampler::Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) {
  constexpr uint64_t kStepsPerBatch = 200'000;
  const uint64_t start = interrupt.work();
  std::vector<Vertex> solution;
  for (uint64_t drawn = 0; drawn < most;) {
    uint64_t steps = 0;
    if (Try(random, solution, steps)) {
      batch.Add(solution);
      ++drawn;
    }
    if (interrupt.After(steps) || (drawn > 0 && interrupt.work() - start > kStepsPerBatch)) return;
  }
}

std::optional<CountEstimate> RejectionSampler::EstimateCount(const EstimateOptions& options,
                                                             Interrupt& interrupt) {
  constexpr uint64_t kTrialsPerPilot = 8;
  constexpr uint64_t kLeastPilotHits = 8;
  Random random(options.seed);
  std::vector<Vertex> solution;
  uint64_t hits = 0;
  uint64_t steps = 0;
  const auto trial = [&] {
    const uint64_t before = steps;
    hits += Try(random, solution, steps) ? 1 : 0;
    return !interrupt.After(steps - before);
  };
  uint64_t trials = 0;
  while (steps < options.steps / (kTrialsPerPilot + 1) && trial()) trials += kTrialsPerPilot;
  if (std::exchange(hits, 0) < kLeastPilotHits) return std::nullopt;
  for (uint64_t left = trials; left > 0; --left) {
    if (!trial()) return std::nullopt;
  }
  // A trial gives each solution with the chance spellings / total_.
  uint64_t spellings = instance_.cycles && !instance_.directed ? 2 : 1;
  if (instance_.cycles && instance_.through.empty()) spellings *= instance_.lengths.min;
  return EstimateFromHits(hits, trials, mpq_class(total_) / spellings);
}

bool RejectionSampler::Try(Random& random, std::vector<Vertex>& solution, uint64_t& steps) {
  size_t edges = instance_.lengths.min - 1;
  if (edges + 1 < levels_.size()) {
    for (mpz_class rank = RandomBelow(total_, random); rank >= levels_[edges].mass; ++edges) {
      rank -= levels_[edges].mass;
      steps += 8;
    }
  }
  const std::vector<uint64_t>& starts = levels_[edges].starts;
  const auto end = std::ranges::upper_bound(starts, random.Below(starts.back()));
  solution = {static_cast<Vertex>(end - starts.begin() - 1)};
  steps += 32;
  const bool simple = Walk(edges, *end - *(end - 1), random, solution, steps);
  for (const Vertex v : solution) used_[v] = 0;
  return simple && Accepts(solution, random);
}

// `bound` is at least the weight of the arcs that may come next.
bool RejectionSampler::Walk(size_t edges, uint64_t bound, Random& random, std::vector<Vertex>& walk,
                            uint64_t& steps) {
  for (; edges > 0; --edges) {
    const Level& level = levels_[edges];
    const Vertex from = walk.back();
    const Vertex back = !by_arcs_ || walk.size() < 2 ? kNoVertex : walk[walk.size() - 2];
    const Vertices next = graph_.Neighbors(from);
    used_[from] = 1;
    uint64_t rank = random.Below(bound);
    size_t index = 0;
    for (; index < next.size(); ++index) {
      bound = next[index] == back ? 0 : Weight(level, from, index);
      if (rank < bound) break;
      rank -= bound;
    }
    steps += index + 16;
    if (index == next.size() || used_[next[index]] != 0) return false;
    walk.push_back(next[index]);
    bound <<= level.shift;
  }
  return true;
}

bool RejectionSampler::Accepts(Vertices walk, Random& random) const {
  size_t through = 0;
  for (const Vertex v : walk) through += instance_.Required(v);
  if (through < instance_.through.size()) return false;
  if (!instance_.cycles) return instance_.Completes(walk.front(), walk.back());
  if (!graph_.HasEdge(walk.back(), walk.front())) return false;
  // A cycle that may start anywhere is drawn once for each of its vertices.
  return through > 0 || random.Below(walk.size()) < instance_.lengths.min;
}

}  // namespace pathlift
