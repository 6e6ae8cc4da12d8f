#include "server/engine/direct/bounds.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/engine/prune/survey.h"
#include "server/graph/components.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

// A search for shorter paths gives up on a start sooner than the bounds could be found.
constexpr uint32_t kShortestBoundedPath = 9;

// Calls `visit(survey)` with a survey of each component.
template <typename Visit>
void ForEachComponent(const Instance& instance, Interrupt& interrupt, Visit visit) {
  Survey survey(instance.graph, nullptr);
  VertexSet unseen(instance.graph.vertex_count(), 1);
  for (Vertex v = 0; v < unseen.size(); ++v) {
    if (unseen[v] == 0) continue;
    if (!survey.Run({&v, 1}, kFar, interrupt)) return;
    for (const Survey::Reach& reach : survey.reached()) unseen[reach.vertex] = 0;
    visit(survey);
  }
}

// In a tree metric, the farthest point from anywhere is one of the two ends of a diameter.
void BoundByBlocks(const Instance& instance, Bounds& bounds, Interrupt& interrupt) {
  ForEachComponent(instance, interrupt, [&](Survey& survey) {
    const uint32_t by_cover = 2 * survey.CoverSize() + 1;
    for (int end = 0; end < 2; ++end) {
      const Vertex far = std::ranges::max(survey.reached(), {}, &Survey::Reach::spread).vertex;
      if (!survey.Run({&far, 1}, kFar, interrupt)) return;
      for (const Survey::Reach& reach : survey.reached()) {
        uint32_t& longest = bounds.longest.by_vertex[reach.vertex];
        longest = std::max(longest, std::min(reach.spread + 1, by_cover));
      }
    }
  });
}

void BoundByStrongComponents(const Graph& graph, Bounds& bounds, Interrupt& interrupt) {
  ForEachStrongComponent(graph, interrupt, [&](Vertices component) {
    uint32_t onward = 0;
    for (const Vertex v : component) {
      for (const Vertex w : graph.Neighbors(v))
        onward = std::max(onward, bounds.longest.by_vertex[w]);
    }
    for (const Vertex v : component) bounds.longest.by_vertex[v] = component.size() + onward;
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

// A cycle lies in one strong component, or in one block.
void BoundCycles(const Instance& instance, Bounds& bounds, Interrupt& interrupt) {
  Zeroed<uint32_t>& longest = bounds.longest.by_vertex;
  if (instance.directed) {
    ForEachStrongComponent(instance.graph, interrupt, [&](Vertices component) {
      for (const Vertex v : component) longest[v] = component.size() > 1 ? component.size() : 0;
    });
    return;
  }
  Zeroed<uint32_t>& odd = bounds.longest_odd.by_vertex = Zeroed<uint32_t>(longest.size());
  ForEachComponent(instance, interrupt, [&](const Survey& survey) {
    for (const Survey::Reach& reach : survey.reached().subspan(1)) {
      const Survey::Block& block = survey.BlockOf(reach);
      for (const Vertex v : {reach.vertex, survey.reached()[block.entry].vertex}) {
        longest[v] = std::max(longest[v], block.LongestCycle());
        odd[v] = std::max(odd[v], block.bipartite ? 0 : block.LongestCycle());
      }
    }
  });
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

// Which parts of the bounds are wanted.
struct Wanted {
  bool cycles;
  bool longest;
  bool walks;
};

absl::StatusOr<Bounds> FindBounds(const Instance& instance, Wanted wanted, Interrupt& interrupt) {
  const Graph& graph = instance.graph;
  Bounds bounds;
  bounds.rank = Zeroed<uint32_t>(graph.vertex_count());
  bounds.longest.by_vertex = Zeroed<uint32_t>(graph.vertex_count());
  bounds.has_longest = wanted.longest;
  if (wanted.cycles) {
    BoundCycles(instance, bounds, interrupt);
    VertexSet alive(graph.vertex_count());
    for (Vertex v = 0; v < alive.size(); ++v) alive[v] = bounds.longest.by_vertex[v] > 0 ? 1 : 0;
    CycleOrder(graph, std::move(alive), bounds, interrupt).Run();
  } else {
    bounds.starts.resize(graph.vertex_count());
    std::iota(bounds.starts.begin(), bounds.starts.end(), 0);
    if (wanted.longest && instance.directed) BoundByStrongComponents(graph, bounds, interrupt);
    if (wanted.longest && !instance.directed) BoundByBlocks(instance, bounds, interrupt);
  }
  if (wanted.walks) CountWalks(graph, bounds, interrupt);
  for (Bounds::Longest* longest : {&bounds.longest, &bounds.longest_odd}) {
    if (!wanted.longest) break;
    for (const uint32_t length : longest->by_vertex)
      longest->of_all = std::max(longest->of_all, length);
  }
  if (interrupt.stopped()) return Interrupt::Error();
  return bounds;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Bounds>> Bounds::Of(const Instance& instance, const Memo& memo,
                                                         Interrupt& interrupt) {
  const bool shared = instance.shares_graph;
  const bool anchored = instance.has_sources || !instance.through.empty();
  const bool cheap = instance.directed && !(shared && anchored);
  const Wanted wanted = {
      .cycles = instance.cycles,
      .longest = instance.cycles || instance.lengths.min >= (cheap ? 3 : kShortestBoundedPath),
      .walks = !instance.cycles && !instance.directed && !anchored && instance.lengths.max >= 6};
  const std::string key =
      absl::StrCat("bounds/", wanted.cycles, wanted.longest, wanted.walks, instance.reversed);
  return (shared ? memo : Memo()).Get<Bounds>(key, [&] {
    return FindBounds(instance, wanted, interrupt);
  });
}

size_t Bounds::memory_bytes() const {
  const size_t numbers =
      starts.size() + rank.size() + longest.by_vertex.size() + longest_odd.by_vertex.size();
  return numbers * sizeof(uint32_t) + (walks[0].size() + walks[1].size()) * sizeof(uint16_t);
}

}  // namespace pathlift
