#include "server/engine/states/sweep_order.h"

#include <algorithm>
#include <compare>
#include <cstdint>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "server/base/random.h"
#include "server/graph/distances.h"

namespace pathlift {
namespace {

// The start of an order.
class Prefix {
 public:
  explicit Prefix(const Graph& graph)
      : graph_(&graph), open_(graph.vertex_count()), placed_(open_.size()) {
    for (Vertex v = 0; v < open_.size(); ++v) open_[v] = graph.Degree(v);
  }

  size_t width() const { return width_; }
  uint64_t hash() const { return hash_; }
  SweepOrder& order() { return order_; }

  // The vertices that may come next: those next to the frontier, the longest waiting first, or if
  // there is none, the first of another component.
  Vertices Candidates() {
    while (waiting_.empty() && (placed_[unseen_] != 0 || graph_->Degree(unseen_) == 0)) ++unseen_;
    return waiting_.empty() ? Vertices(&unseen_, 1) : waiting_;
  }

  // The states of the layer after `v` is placed.
  double StatesWith(Vertex v) const {
    double states = states_ * Growth(v, open_[v]);
    for (const Vertex w : graph_->Neighbors(v)) {
      if (placed_[w] != 0) states *= Growth(w, open_[w] - 1) / Growth(w, open_[w]);
    }
    return states;
  }

  void Place(Vertex v) {
    order_.states += states_ = StatesWith(v);
    order_.vertices.push_back(v);
    hash_ ^= Mix(0, v);
    placed_[v] = 1;
    std::erase(waiting_, v);
    width_ += open_[v] > 0 ? 1 : 0;
    for (const Vertex w : graph_->Neighbors(v)) {
      if (placed_[w] == 0 && open_[w] == graph_->Degree(w)) waiting_.push_back(w);
      if (--open_[w] == 0 && placed_[w] != 0) --width_;
    }
  }

 private:
  double Growth(Vertex v, uint32_t open) const {
    return StateGrowth(graph_->Degree(v) - open, open);
  }

  const Graph* graph_;
  std::vector<uint32_t> open_;  // By vertex: its neighbours that are not placed.
  VertexSet placed_;
  std::vector<Vertex> waiting_;
  Vertex unseen_ = 0;
  size_t width_ = 0;
  double states_ = 1;
  uint64_t hash_ = 0;
  SweepOrder order_;
};

std::optional<SweepOrder> SearchBeam(const Graph& graph, Vertices starts, size_t width,
                                     size_t length, Interrupt& interrupt) {
  constexpr double kLayersAhead = 8;
  struct Option {
    double merit;
    uint32_t prefix;
    uint32_t rank;
    Vertex vertex;
    auto operator<=>(const Option&) const = default;
  };
  std::vector<Prefix> beam = {Prefix(graph)};
  std::vector<Option> options;
  absl::flat_hash_set<uint64_t> seen;
  for (size_t placed = 0; placed < length; ++placed) {
    options.clear();
    for (uint32_t i = 0; i < beam.size(); ++i) {
      if (beam[i].width() >= kWidestFrontier) continue;
      uint32_t rank = 0;
      for (const Vertex v : placed == 0 ? starts : beam[i].Candidates()) {
        if (interrupt.After(16 + 3 * graph.Degree(v))) return std::nullopt;
        // Single precision makes ties of what differs only by the order of multiplication.
        const double behind = width > 1 ? beam[i].order().states / kLayersAhead : 0;
        options.push_back({static_cast<float>(behind + beam[i].StatesWith(v)), i, rank++, v});
      }
    }
    if (options.empty()) return std::nullopt;
    if (width == 1) {
      beam.front().Place(std::ranges::min(options).vertex);
      continue;
    }
    std::ranges::sort(options);
    seen.clear();
    std::vector<Prefix> next;
    for (auto option = options.begin(); option != options.end() && next.size() < width; ++option) {
      if (!seen.insert(beam[option->prefix].hash() ^ Mix(0, option->vertex)).second) continue;
      next.emplace_back(beam[option->prefix]).Place(option->vertex);
      interrupt.After(100 + graph.vertex_count() / 8);
    }
    beam = std::move(next);
  }
  return std::move(beam.front().order());
}

Vertex FarthestFrom(const Graph& graph, Vertex start, Interrupt& interrupt) {
  const std::vector<uint32_t> away = Distances(graph, {&start, 1}, {}, kFar, interrupt);
  Vertex far = start;
  for (Vertex v = 0; v < away.size(); ++v) {
    if (away[v] != kFar && away[v] > away[far]) far = v;
  }
  return far;
}

}  // namespace

std::optional<SweepOrder> FindSweepOrder(const Graph& graph, Vertices hints, Interrupt& interrupt) {
  std::vector<Vertex> all;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (graph.Degree(v) > 0) all.push_back(v);
  }
  if (all.empty()) return SweepOrder();
  std::vector<Vertex> starts = {FarthestFrom(graph, all.front(), interrupt)};
  starts.push_back(FarthestFrom(graph, starts.front(), interrupt));
  for (const Vertex v : hints.first(std::min<size_t>(hints.size(), 4))) {
    if (graph.Degree(v) > 0) starts.push_back(v);
  }
  std::optional<SweepOrder> best;
  const auto offer = [&](std::optional<SweepOrder> order) {
    if (order && (!best || order->states < best->states)) best = std::move(order);
  };
  for (const Vertex start : starts) offer(SearchBeam(graph, {&start, 1}, 1, all.size(), interrupt));
  starts.insert(starts.end(), all.begin(), all.end());
  for (const size_t width : {16, 128}) {
    const auto steps =
        static_cast<double>(width * all.size()) * (600 + static_cast<double>(all.size()) / 8);
    constexpr double kMostSteps = 1e8;
    if (!best || best->states < steps / 10 || steps > kMostSteps) break;
    offer(SearchBeam(graph, starts, width, all.size(), interrupt));
  }
  return interrupt.stopped() ? std::nullopt : best;
}

}  // namespace pathlift
