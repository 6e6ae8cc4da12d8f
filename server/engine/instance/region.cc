#include "server/engine/instance/region.h"

#include <algorithm>
#include <cassert>
#include <limits>
#include <utility>

namespace pathlift {
namespace {

// A breadth-first search that grows layer by layer. A vertex's label is its distance plus one, or
// 0.
template <typename Label>
class Ball {
 public:
  Ball(Graph graph, Vertices roots, Vertices avoid, Zeroed<Label>& labels)
      : graph_(std::move(graph)), roots_(roots), avoid_(avoid), labels_(labels.data()) {
    for (const Vertex v : avoid) labels_[v] = kAvoided;
    Restart();
  }
  Ball(const Ball&) = delete;
  Ball& operator=(const Ball&) = delete;
  ~Ball() {
    for (const Vertex v : reached_) labels_[v] = 0;
    for (const Vertex v : avoid_) labels_[v] = 0;
  }

  const Graph& graph() const { return graph_; }
  Vertices roots() const { return roots_; }
  uint32_t radius() const { return radius_; }
  Vertices reached() const { return reached_; }
  Vertices rim() const { return reached().subspan(rim_); }
  // Whether `v` has been reached, and in at most so many edges.
  bool Within(Vertex v, uint32_t edges) const { return labels_[v] - 1U <= edges; }

  // What the next layer costs.
  uint64_t Cost() {
    if (cost_ == 0) {
      for (const Vertex v : rim()) cost_ += 1 + graph_.Degree(v);
    }
    return cost_;
  }

  void Restart() {
    for (const Vertex v : reached_) labels_[v] = 0;
    reached_.clear();
    rim_ = radius_ = cost_ = 0;
    for (const Vertex v : roots_) Reach(v);
  }

  // Adds a layer: for each vertex u of the rim, the vertices w of `onward(u)` that pass
  // `admits(u, w)`.
  template <typename Onward, typename Admits>
  void Grow(Onward onward, Admits admits, Interrupt& interrupt) {
    constexpr size_t kAhead = 4;
    const size_t first = std::exchange(rim_, reached_.size());
    const size_t end = rim_;
    ++radius_;
    cost_ = 0;
    for (size_t i = first; i < end; ++i) {
      if (i + kAhead < end) __builtin_prefetch(graph_.Neighbors(reached_[i + kAhead]).data());
      const Vertex u = reached_[i];
      const Vertices next = onward(u);
      if (interrupt.After(1 + next.size())) return;
      for (const Vertex w : next) {
        if (admits(u, w)) Reach(w);
      }
    }
  }
  template <typename Admits>
  void Grow(Admits admits, Interrupt& interrupt) {
    Grow([this](Vertex u) { return graph_.Neighbors(u); }, admits, interrupt);
  }
  void Grow(Interrupt& interrupt) {
    Grow([](Vertex, Vertex) { return true; }, interrupt);
  }

  bool CanGrow(uint32_t most, const Interrupt& interrupt) const {
    return radius_ < most && !rim().empty() && !interrupt.stopped();
  }

 private:
  static constexpr Label kAvoided = std::numeric_limits<Label>::max();

  void Reach(Vertex v) {
    if (labels_[v] != 0) return;
    reached_.push_back(v);
    labels_[v] = radius_ + 1;
  }

  Graph graph_;
  Vertices roots_;
  Vertices avoid_;
  Label* labels_;
  std::vector<Vertex> reached_;
  size_t rim_ = 0;  // Where the outermost layer starts in `reached_`.
  uint32_t radius_ = 0;
  uint64_t cost_ = 0;
};

// Grows the balls until one of them holds every vertex of a walk of at most `edges` edges, with
// its distance. Returns that one second, and first the other, which is back at its roots.
template <typename Label>
std::pair<Ball<Label>&, Ball<Label>&> Meet(Ball<Label>& ahead, Ball<Label>& behind, uint32_t edges,
                                           Interrupt& interrupt) {
  const auto cheaper = [&] { return behind.Cost() <= ahead.Cost() ? &behind : &ahead; };
  while (ahead.radius() + behind.radius() + 1 < edges && cheaper()->CanGrow(edges, interrupt)) {
    cheaper()->Grow(interrupt);
  }
  Ball<Label>& finished = *cheaper();
  Ball<Label>& other = &finished == &ahead ? behind : ahead;
  while (finished.CanGrow(edges, interrupt)) {
    const uint32_t left = edges - finished.radius() - 1;
    if (left > 0) {
      finished.Grow([&](Vertex, Vertex w) { return other.Within(w, left); }, interrupt);
      continue;
    }
    // Only the other's roots can still be added, and they may be fewer than the rim.
    const Graph& graph = finished.graph();
    const Vertices roots = other.roots();
    finished.Grow([&](Vertex u) { return roots.size() == 1 ? roots : graph.Neighbors(u); },
                  [&](Vertex u, Vertex w) { return other.Within(w, 0) && graph.HasEdge(u, w); },
                  interrupt);
  }
  other.Restart();
  return {other, finished};
}

template <typename Label>
std::vector<Vertex> FindVerticesOf(const Walks& walks, const Graph& graph, Zeroed<Label>& first,
                                   Zeroed<Label>& second, Interrupt& interrupt) {
  Ball ahead(graph, walks.from, walks.avoid, first);
  if (walks.to.empty()) {
    while (ahead.CanGrow(walks.edges, interrupt)) ahead.Grow(interrupt);
    return {ahead.reached().begin(), ahead.reached().end()};
  }
  Ball behind(graph.Reversed(), walks.to, walks.avoid, second);
  const auto balls = Meet(ahead, behind, walks.edges, interrupt);
  Ball<Label>& search = balls.first;
  const Ball<Label>& goal = balls.second;
  while (search.CanGrow(walks.edges, interrupt)) {
    const uint32_t left = walks.edges - search.radius() - 1;
    search.Grow([&](Vertex, Vertex w) { return goal.Within(w, left); }, interrupt);
  }
  std::vector<Vertex> vertices(search.reached().begin(), search.reached().end());
  std::erase_if(vertices, [&](Vertex v) { return !goal.Within(v, walks.edges); });
  return vertices;
}

// In an undirected graph the way back is the way out, so one ball of half the length is enough.
std::vector<Edge> EdgesOfCycles(const Walks& walks, const Graph& graph, Workspace& workspace,
                                Interrupt& interrupt) {
  std::vector<Edge> edges;
  Ball ball(graph, walks.from, walks.avoid, workspace.ahead);
  Zeroed<uint8_t>& degrees = workspace.behind;  // Counted up to 2.
  while (ball.CanGrow((walks.edges + 1) / 2, interrupt)) {
    const uint32_t inner = ball.radius();
    const bool outward = 2 * inner + 2 <= walks.edges;
    ball.Grow(
        [&](Vertex u, Vertex w) {
          const bool beside = ball.Within(w, inner);
          if (!beside && !outward) return false;
          if (beside ? w < u || (inner > 0 && ball.Within(w, inner - 1))
                     : std::ranges::binary_search(walks.avoid, w)) {
            return false;
          }
          edges.push_back({u, w});
          for (const Vertex v : {u, w}) degrees[v] = degrees[v] == 0 ? 1 : 2;
          return true;
        },
        interrupt);
  }
  std::erase_if(edges, [&](Edge edge) { return degrees[edge.from] < 2 || degrees[edge.to] < 2; });
  for (const Vertex v : ball.reached()) degrees[v] = 0;
  return edges;
}

}  // namespace

std::vector<Vertex> VerticesOf(const Walks& walks, const Graph& graph, Workspace& workspace,
                               Interrupt& interrupt) {
  return walks.edges <= kMostShortEdges
             ? FindVerticesOf(walks, graph, workspace.ahead, workspace.behind, interrupt)
             : FindVerticesOf(walks, graph, workspace.far_ahead, workspace.far_behind, interrupt);
}

std::vector<Edge> EdgesOf(const Walks& walks, const Graph& graph, Workspace& workspace,
                          Interrupt& interrupt) {
  assert(!walks.from.empty() && !walks.to.empty() && walks.edges <= kMostShortEdges);
  assert(std::ranges::is_sorted(walks.avoid));
  const bool closed = walks.from.front() == walks.to.front();
  if (closed && !graph.directed()) return EdgesOfCycles(walks, graph, workspace, interrupt);
  Ball ahead(graph, walks.from, walks.avoid, workspace.ahead);
  Ball behind(graph.Reversed(), walks.to, walks.avoid, workspace.behind);
  const auto balls = Meet(ahead, behind, walks.edges, interrupt);
  Ball<uint8_t>& search = balls.first;
  const Ball<uint8_t>& goal = balls.second;
  // No path goes on from its only possible end, or comes back to its only possible start.
  const Vertex end = goal.roots().size() == 1 ? goal.roots().front() : kNoVertex;
  const Vertex start = search.roots().size() == 1 && !closed ? search.roots().front() : kNoVertex;
  std::vector<Edge> edges;
  while (search.CanGrow(walks.edges, interrupt)) {
    const uint32_t left = walks.edges - search.radius() - 1;
    const auto onward = [&](Vertex u) {
      if ((u == end && !closed) || !goal.Within(u, left + 1)) return Vertices();
      return left == 0 && end != kNoVertex && u != end ? goal.roots() : search.graph().Neighbors(u);
    };
    const auto admits = [&](Vertex u, Vertex w) {
      if (!goal.Within(w, left) || w == start) return false;
      edges.push_back(&search == &ahead ? Edge{u, w} : Edge{w, u});
      return true;
    };
    search.Grow(onward, admits, interrupt);
  }
  return edges;
}

}  // namespace pathlift
