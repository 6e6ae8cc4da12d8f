#include "server/engine/direct/bounds.h"

#include <algorithm>
#include <utility>

#include "server/engine/prune/survey.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

// A search for shorter paths gives up on a start sooner than the bounds could be found.
constexpr uint32_t kShortestBoundedPath = 9;

// Calls `visit(survey)` with a survey of each component.
template <typename Visit>
void ForEachComponent(const Problem& problem, Interrupt& interrupt, Visit visit) {
  Survey survey(problem.graph(), problem);
  VertexSet unseen = problem.present;
  for (Vertex v = 0; v < unseen.size(); ++v) {
    if (unseen[v] == 0) continue;
    if (!survey.Run(
            {&v, 1}, kFar, [](Vertex) { return true; }, interrupt))
      return;
    for (const Survey::Reach& reach : survey.reached()) unseen[reach.vertex] = 0;
    visit(survey);
  }
}

// In a tree metric, the farthest point from anywhere is one of the two ends of a diameter.
void BoundByBlocks(const Problem& problem, Bounds& bounds, Interrupt& interrupt) {
  ForEachComponent(problem, interrupt, [&](Survey& survey) {
    for (const Survey::Reach& reach : survey.reached()) bounds.longest[reach.vertex] = 0;
    const uint32_t by_cover = 2 * survey.CoverSize() + 1;
    for (int end = 0; end < 2; ++end) {
      const Vertex far = std::ranges::max(survey.reached(), {}, &Survey::Reach::spread).vertex;
      if (!survey.Run(
              {&far, 1}, kFar, [](Vertex) { return true; }, interrupt))
        return;
      for (const Survey::Reach& reach : survey.reached()) {
        uint32_t& longest = bounds.longest[reach.vertex];
        longest = std::max(longest, std::min(reach.spread + 1, by_cover));
      }
    }
  });
}

std::vector<Vertex> Postorder(const Graph& graph, Interrupt& interrupt) {
  std::vector<Vertex> order;
  VertexSet seen(graph.vertex_count());
  std::vector<std::pair<Vertex, uint32_t>> stack;
  for (Vertex root = 0; root < seen.size(); ++root) {
    if (std::exchange(seen[root], 1) == 0) stack.emplace_back(root, 0);
    while (!stack.empty() && !interrupt.After(1)) {
      auto& [v, next] = stack.back();
      if (next == graph.Degree(v)) {
        order.push_back(v);
        stack.pop_back();
      } else if (const Vertex w = graph.Neighbors(v)[next++]; std::exchange(seen[w], 1) == 0) {
        stack.emplace_back(w, 0);
      }
    }
  }
  return order;
}

// Calls `visit(Vertices)` for each strong component, after those that it has an arc to.
// Kosaraju's method.
template <typename Visit>
void ForEachStrongComponent(const Graph& graph, Interrupt& interrupt, Visit visit) {
  const std::vector<Vertex> order = Postorder(graph, interrupt);
  VertexSet seen(graph.vertex_count());
  std::vector<Vertex> members;
  std::vector<size_t> starts = {0};
  for (auto root = order.rbegin(); root != order.rend(); ++root) {
    if (std::exchange(seen[*root], 1) != 0) continue;
    members.push_back(*root);
    for (size_t i = starts.back(); i < members.size(); ++i) {
      if (interrupt.After(graph.Predecessors(members[i]).size() + 1)) return;
      for (const Vertex w : graph.Predecessors(members[i])) {
        if (std::exchange(seen[w], 1) == 0) members.push_back(w);
      }
    }
    starts.push_back(members.size());
  }
  for (size_t i = starts.size(); i-- > 1;) {
    visit(Vertices(members).subspan(starts[i - 1], starts[i] - starts[i - 1]));
  }
}

void BoundByStrongComponents(const Graph& graph, Bounds& bounds, Interrupt& interrupt) {
  std::ranges::fill(bounds.longest, 0);
  ForEachStrongComponent(graph, interrupt, [&](Vertices component) {
    uint32_t onward = 0;
    for (const Vertex v : component) {
      for (const Vertex w : graph.Neighbors(v)) onward = std::max(onward, bounds.longest[w]);
    }
    for (const Vertex v : component) bounds.longest[v] = component.size() + onward;
  });
}

void CountWalks(const Graph& graph, Bounds& bounds, Interrupt& interrupt) {
  for (size_t i = 0; i < bounds.walks.size(); ++i) {
    bounds.walks[i].resize(graph.vertex_count());
    for (Vertex v = 0; v < graph.vertex_count() && !interrupt.After(graph.Degree(v)); ++v) {
      uint64_t walks = 0;
      for (const Vertex w : graph.Neighbors(v))
        walks += i == 0 ? graph.Degree(w) - 1 : bounds.walks[0][w];
      bounds.walks[i][v] = std::min<uint64_t>(walks, UINT16_MAX);
    }
  }
}

void FindPathStarts(const Problem& problem, Bounds& bounds, Interrupt& interrupt) {
  if (problem.directed) {
    BoundByStrongComponents(problem.graph(), bounds, interrupt);
  } else if (problem.lengths.min >= kShortestBoundedPath) {
    BoundByBlocks(problem, bounds, interrupt);
  }
  if (!problem.directed && problem.lengths.max >= 6) CountWalks(problem.graph(), bounds, interrupt);
  bounds.rank.assign(problem.present.size(), 1);
  for (Vertex v = 0; v < problem.present.size(); ++v) {
    if (problem.present[v] == 0 || !problem.MayStart(v)) continue;
    if (bounds.longest[v] < problem.lengths.min) continue;
    bounds.starts.push_back(v);
    bounds.longest_of_all = std::max(bounds.longest_of_all, bounds.longest[v]);
  }
}

// The vertices of the blocks, or strong components, that could hold a cycle of a wanted length.
VertexSet CycleVertices(const Problem& problem, Interrupt& interrupt) {
  VertexSet alive(problem.present.size());
  if (problem.directed) {
    ForEachStrongComponent(problem.graph(), interrupt, [&](Vertices component) {
      for (const Vertex v : component) alive[v] = component.size() >= problem.lengths.min ? 1 : 0;
    });
    return alive;
  }
  ForEachComponent(problem, interrupt, [&](const Survey& survey) {
    for (const Survey::Reach& reach : survey.reached().subspan(1)) {
      const Survey::Block& block = survey.BlockOf(reach);
      if (!block.AllowsCycle(problem.lengths)) continue;
      alive[reach.vertex] = alive[survey.reached()[block.entry].vertex] = 1;
    }
  });
  return alive;
}

// Takes starts by falling degree, and after each peels off what can be on no cycle without it.
class CycleOrder {
 public:
  CycleOrder(const Graph& graph, VertexSet alive, Bounds& bounds, Interrupt& interrupt)
      : graph_(graph),
        alive_(std::move(alive)),
        bounds_(bounds),
        interrupt_(interrupt),
        out_(alive_.size()),
        in_(alive_.size()) {}

  void Run() {
    std::vector<Vertex> vertices;
    for (auto v = static_cast<Vertex>(alive_.size()); v-- > 0;) {
      if (alive_[v] == 0) continue;
      if (interrupt_.After(graph_.Degree(v))) return;
      vertices.push_back(v);
      for (const Vertex w : graph_.Neighbors(v)) out_[v] += alive_[w];
      for (const Vertex w : graph_.Predecessors(v)) in_[v] += alive_[w];
    }
    vertices = SortedByDegree(graph_, vertices);
    for (auto v = vertices.rbegin(); v != vertices.rend(); ++v) {
      if (alive_[*v] == 0) continue;
      bounds_.starts.push_back(*v);
      Remove(*v);
    }
  }

 private:
  void Remove(Vertex start) {
    const uint32_t least = graph_.directed() ? 1 : 2;
    std::vector<Vertex> doomed;
    const auto doom = [&](Vertex v) {
      alive_[v] = 0;
      bounds_.rank[v] = ++removed_;
      doomed.push_back(v);
    };
    for (doom(start); !doomed.empty() && !interrupt_.After(graph_.Degree(doomed.back()));) {
      const Vertex v = doomed.back();
      doomed.pop_back();
      for (const Vertex w : graph_.Neighbors(v)) {
        if (alive_[w] != 0 && --in_[w] < least) doom(w);
      }
      for (const Vertex w : graph_.Predecessors(v)) {
        if (alive_[w] != 0 && --out_[w] < least) doom(w);
      }
    }
  }

  const Graph& graph_;
  VertexSet alive_;
  Bounds& bounds_;
  Interrupt& interrupt_;
  std::vector<uint32_t> out_;
  std::vector<uint32_t> in_;
  uint32_t removed_ = 0;
};

void FindCycleStarts(const Problem& problem, Bounds& bounds, Interrupt& interrupt) {
  VertexSet alive = CycleVertices(problem, interrupt);
  bounds.rank.resize(alive.size());
  if (problem.through.empty()) {
    CycleOrder(problem.graph(), std::move(alive), bounds, interrupt).Run();
    return;
  }
  if (std::ranges::any_of(problem.through, [&](Vertex v) { return alive[v] == 0; })) return;
  for (Vertex v = 0; v < alive.size(); ++v) bounds.rank[v] = 2 * alive[v];
  bounds.starts = {problem.through.front()};
  bounds.rank[problem.through.front()] = 1;
}

}  // namespace

Bounds Bounds::Find(const Problem& problem, Interrupt& interrupt) {
  const Graph& graph = problem.graph();
  Bounds bounds;
  bounds.longest.assign(graph.vertex_count(), graph.vertex_count());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    bounds.highest_degree = std::max(bounds.highest_degree, graph.Degree(v));
  }
  if (problem.empty) return bounds;
  if (problem.cycles) {
    FindCycleStarts(problem, bounds, interrupt);
  } else {
    FindPathStarts(problem, bounds, interrupt);
  }
  return bounds;
}

}  // namespace pathlift
