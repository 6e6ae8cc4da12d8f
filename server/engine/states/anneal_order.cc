#include "server/engine/states/anneal_order.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "server/base/random.h"

namespace pathlift {
namespace {

// The vertices that have been placed so far, and a guess of the sweep's states after them.
class Cut {
 public:
  Cut(const Graph& graph, bool sorts_twins)
      : graph_(graph), sorts_twins_(sorts_twins), ahead_(graph.vertex_count()) {
    for (Vertex v = 0; v < ahead_.size(); ++v) {
      for (const Vertex w : graph.Neighbors(v)) ahead_[v] += Weight(w);
    }
  }

  size_t width() const { return frontier_.size(); }

  void Place(Vertex v) {
    frontier_.push_back(v);
    for (const Vertex w : graph_.Neighbors(v)) ahead_[w] -= Weight(v);
    std::erase_if(frontier_, [&](Vertex w) { return ahead_[w] == 0; });
  }

  // Each further twin multiplies the states by less than the one before.
  double States() const {
    std::array<uint8_t, 1 << kHashBits> twins = {};
    double states = 1;
    for (const Vertex v : frontier_) {
      const auto open = static_cast<uint32_t>(ahead_[v]);
      const int rank = sorts_twins_ ? ++twins[ahead_[v] >> (64 - kHashBits)] : 1;
      states *= 1 + (StateGrowth(graph_.Degree(v) - open, open) - 1) / std::max(rank, 1);
    }
    return states;
  }

  double StatesWith(Vertex v) {
    frontier_.push_back(v);
    for (const Vertex w : graph_.Neighbors(v)) ahead_[w] -= Weight(v);
    const double states = States();
    for (const Vertex w : graph_.Neighbors(v)) ahead_[w] += Weight(v);
    frontier_.pop_back();
    return states;
  }

 private:
  // Vertices whose hashes agree in so many bits are taken for twins. A mistake only costs time.
  static constexpr int kHashBits = 9;

  // A sum of these has the number of the vertices in its low half, and their hash in the high one.
  static uint64_t Weight(Vertex v) { return Mix(0, v) << 32 | 1; }

  const Graph& graph_;
  bool sorts_twins_;
  std::vector<uint64_t> ahead_;  // By vertex: the weights of its neighbours that are not placed.
  std::vector<Vertex> frontier_;
};

// Moves `v` to the cheapest place in the order, with each price up to `noise` times higher.
void Move(Vertex v, SweepOrder& order, Cut cut, double noise, Random& random) {
  std::erase(order.vertices, v);
  // By place: the states of the layers before it without `v`, and those of its own with `v`.
  std::vector<double> before = {0};
  std::vector<double> with = {cut.StatesWith(v)};
  for (const Vertex w : order.vertices) {
    cut.Place(w);
    before.push_back(before.back() + cut.States());
    with.push_back(cut.StatesWith(v));
  }
  double after = 0;
  double lowest = std::numeric_limits<double>::infinity();
  size_t best = 0;
  for (size_t place = with.size(); place-- > 0;) {
    after += with[place];
    const double chance = static_cast<double>(random.Below(1024)) / 1024;
    const double price = (before[place] + after) * (1 + noise * chance);
    if (price >= lowest) continue;
    lowest = price;
    best = place;
    order.states = before[place] + after;
  }
  order.vertices.insert(order.vertices.begin() + static_cast<ptrdiff_t>(best), v);
}

size_t WidthOf(Vertices order, Cut cut) {
  size_t width = 0;
  for (const Vertex v : order) {
    cut.Place(v);
    width = std::max(width, cut.width());
  }
  return width;
}

}  // namespace

SweepOrder AnnealOrder(const Graph& graph, const SweepOrder& start, bool sorts_twins,
                       Interrupt& interrupt) {
  constexpr double kMostSteps = 1e8;
  constexpr double kLoudestNoise = 100;
  constexpr uint32_t kFirstRounds = 3;
  constexpr uint32_t kMostRounds = 48;
  const Cut empty(graph, sorts_twins);
  const uint64_t steps_per_move =
      20 * start.vertices.size() + (graph.vertex_count() + graph.arc_count()) / 2;
  SweepOrder order = start;
  SweepOrder best = start;
  Random random(1);
  double spent = 0;
  // Each run cools over more rounds than the last, and a round moves every vertex once.
  for (uint32_t rounds = kFirstRounds;; rounds = std::min(2 * rounds, kMostRounds)) {
    const uint64_t steps = rounds * start.vertices.size() * steps_per_move;
    spent += static_cast<double>(steps);
    if (steps == 0 || spent > std::min(kMostSteps, best.states * kStepsPerGuessedState / 4)) break;
    // A longer run must be earned by the gain so far. On grids there is little.
    if (rounds > kFirstRounds && best.states * rounds / 2 > start.states) break;
    for (uint32_t round = 1; round <= rounds; ++round) {
      const double heat = static_cast<double>(rounds - std::min(round + 1, rounds)) / rounds;
      for (const Vertex v : start.vertices) {
        if (interrupt.After(steps_per_move)) return best;
        Move(v, order, empty, kLoudestNoise * heat * heat, random);
      }
      if (order.states < best.states && WidthOf(order.vertices, empty) < kWidestFrontier)
        best = order;
    }
  }
  return best;
}

}  // namespace pathlift
