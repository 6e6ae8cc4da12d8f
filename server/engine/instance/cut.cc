#include "server/engine/instance/cut.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <numeric>
#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/instance/region.h"
#include "server/engine/prune/survey.h"
#include "server/graph/order.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

// Each costs a pass over the instance, and each through vertex a table too.
constexpr size_t kMostThroughTables = 4;
constexpr size_t kMostSurveyedSources = 4;

uint64_t TotalDegree(const Graph& graph, Vertices vertices) {
  uint64_t total = 0;
  for (const Vertex v : vertices) total += graph.Degree(v);
  return total;
}

// Starts from the whole stored graph, and cuts it down in stages. Each stage renumbers what it
// keeps.
class Cutter {
 public:
  Cutter(std::shared_ptr<const LabeledGraph> stored, const Query& query, Cut cut,
         Interrupt& interrupt)
      : interrupt_(interrupt) {
    const Graph graph = query.subgraph.value_or(stored->graph);
    Instance& it = instance_;
    it.directed = graph.directed();
    it.cycles = query.cycles;
    const uint32_t shortest_cycle = it.directed ? 2 : 3;
    it.lengths = {std::max(query.lengths.min, query.cycles ? shortest_cycle : 1),
                  std::min(query.lengths.max, graph.vertex_count())};
    // The last free vertex of a path makes its runs, which are long next to an end of high degree.
    it.reversed = cut == Cut::kEdges ? TotalDegree(graph, query.sources) >
                                           TotalDegree(graph.Reversed(), query.targets)
                                     : query.sources.empty() && !query.targets.empty();
    it.graph = it.reversed ? graph.Reversed() : graph;
    it.shares_graph = true;
    it.sources = it.reversed ? query.targets : query.sources;
    it.targets = it.reversed ? query.sources : query.targets;
    it.has_sources = !it.sources.empty();
    it.has_targets = !it.targets.empty();
    it.through = query.through;
    it.absent = query.avoid;
    for (std::vector<Vertex>* list : {&it.sources, &it.targets, &it.through, &it.absent})
      SortUnique(*list);
    it.stored = std::move(stored);
  }

  void KeepUsableEdges(Workspace& workspace) {
    std::vector<Edge> edges = EdgesOf(NamedWalks(), instance_.graph, workspace, interrupt_);
    Zeroed<uint32_t>& numbers = workspace.far_ahead;
    std::vector<Vertex> vertices;
    for (const Edge edge : edges) {
      for (const Vertex v : {edge.from, edge.to}) {
        if (std::exchange(numbers[v], 1) == 0) vertices.push_back(v);
      }
    }
    Sort(vertices);
    for (Vertex i = 0; i < vertices.size(); ++i) numbers[vertices[i]] = i;
    for (Edge& edge : edges) edge = {numbers[edge.from], numbers[edge.to]};
    for (const Vertex v : vertices) numbers[v] = 0;
    std::optional<Graph> graph = Graph::FromEdges(vertices.size(), std::move(edges),
                                                  instance_.directed, nullptr, interrupt_);
    if (graph) Replace(*std::move(graph), std::move(vertices));
  }

  void KeepPossibleVertices(const Query& query, Workspace& workspace) {
    Instance& it = instance_;
    const std::span numbers(workspace.far_ahead.data(), workspace.far_ahead.size());
    if (query.region) Keep(*query.region, numbers);
    if (it.empty || (it.has_targets && it.targets.empty())) {
      Keep({}, numbers);
    } else if (it.has_sources || !it.through.empty()) {
      Keep(NearVertices(workspace), numbers);
    } else if (!it.absent.empty()) {
      Keep(Where([&](Vertex v) { return !std::ranges::binary_search(it.absent, v); }), numbers);
    }
    for (size_t i = 0; i < std::min(it.through.size(), kMostThroughTables) && !it.empty; ++i) {
      Keep(NearThrough(it.through[i]), numbers);
    }
    if (it.has_targets && query.sources.size() <= kMostSurveyedSources)
      Keep(BlocksBetweenEnds(), numbers);
  }

  void MoveToStoredNumbers() {
    Instance& it = instance_;
    if (!it.renumbered) return;
    it.graph = SpreadOut(it.graph, it.to_stored, it.stored->graph.vertex_count(), interrupt_);
    it.absent = Where([&](Vertex v) { return it.FromStored(v) == kNoVertex; });
    for (std::vector<Vertex>* list : {&it.sources, &it.targets, &it.through}) {
      for (Vertex& v : *list) v = it.to_stored[v];
    }
    it.renumbered = false;
    it.to_stored = {};
  }

  Instance Finish(bool with_distances) && {
    Instance& it = instance_;
    it.Mark();
    for (std::vector<Vertex>* list : {&it.sources, &it.targets, &it.through}) {
      const size_t erased = std::erase_if(*list, [&](Vertex v) { return !it.Has(v); });
      it.empty = it.empty || (erased > 0 && list == &it.through);
      it.named.insert(it.named.end(), list->begin(), list->end());
    }
    SortUnique(it.named);
    it.lengths.max = std::min(it.lengths.max, it.size());
    it.empty = it.empty || it.lengths.empty() || it.through.size() > it.lengths.max ||
               (it.has_sources && it.sources.empty()) || (it.has_targets && it.targets.empty());
    it.to_end = Zeroed<uint32_t>(it.graph.vertex_count());
    if (with_distances) {
      if (it.has_targets) std::ranges::copy(DistancesTo(it.targets), it.to_end.begin());
      for (size_t i = 0; i < std::min(it.through.size(), kMostThroughTables); ++i) {
        it.to_through.push_back(DistancesTo({&it.through[i], 1}));
      }
    }
    return std::move(it);
  }

 private:
  Walks NamedWalks() const {
    const Instance& it = instance_;
    const Vertices root = Vertices(it.through).first(std::min<size_t>(it.through.size(), 1));
    if (it.cycles) return {root, root, it.absent, it.lengths.max};
    return {it.has_sources ? it.sources : root, it.targets, it.absent, it.lengths.max - 1};
  }

  std::vector<Vertex> NearVertices(Workspace& workspace) {
    const Instance& it = instance_;
    std::vector<Vertex> near = VerticesOf(NamedWalks(), it.graph, workspace, interrupt_);
    if (it.directed && !it.cycles && !it.has_sources) {  // A path also comes to its through vertex.
      std::ranges::copy(VerticesOf(NamedWalks(), it.graph.Reversed(), workspace, interrupt_),
                        std::back_inserter(near));
    }
    Sort(near);
    return near;
  }

  std::vector<Vertex> NearThrough(Vertex through) {
    const Instance& it = instance_;
    const uint32_t most = it.lengths.max;
    const std::vector<uint32_t> to = DistancesTo({&through, 1});
    const std::vector<uint32_t> from =
        it.directed ? Distances(it.graph, {&through, 1}, {}, most - 1, interrupt_) : to;
    return Where([&](Vertex v) {
      return it.cycles ? from[v] + to[v] <= most : std::min(from[v], to[v]) < most;
    });
  }

  // A path between two vertices stays in the chain of blocks between them.
  std::vector<Vertex> BlocksBetweenEnds() {
    Instance& it = instance_;
    if (it.empty) return {};
    it.Mark();
    VertexSet kept(it.graph.vertex_count());
    Survey survey(it.graph, it.marks.data());
    const Lengths edges = {it.lengths.min - 1, it.lengths.max - 1};
    for (const Vertex source : it.sources) {
      if (!survey.Run({&source, 1}, edges.max, interrupt_)) break;
      const uint32_t missing = it.through.size() - it.Required(source);
      survey.MarkChains(
          [&](const Survey::Reach& end) {
            return it.MayEnd(end.vertex) && end.Allows(edges, missing);
          },
          kept);
    }
    return Where([&](Vertex v) { return kept[v] != 0; });
  }

  std::vector<uint32_t> DistancesTo(Vertices roots) {
    return Distances(instance_.graph.Reversed(), roots, {}, instance_.lengths.max - 1, interrupt_);
  }

  template <typename Test>
  std::vector<Vertex> Where(Test test) const {
    std::vector<Vertex> vertices;
    for (Vertex v = 0; v < instance_.graph.vertex_count(); ++v) {
      if (test(v)) vertices.push_back(v);
    }
    return vertices;
  }

  // Also drops repeats.
  void Sort(std::vector<Vertex>& vertices) const {
    constexpr size_t kStepsPerSortedVertex = 32;
    if (vertices.size() * kStepsPerSortedVertex < instance_.graph.vertex_count()) {
      return SortUnique(vertices);
    }
    VertexSet set(instance_.graph.vertex_count());
    for (const Vertex v : vertices) set[v] = 1;
    vertices = Where([&](Vertex v) { return set[v] != 0; });
  }

  void Keep(std::vector<Vertex> vertices, std::span<uint32_t> numbers) {
    if (vertices.size() == instance_.graph.vertex_count()) return;
    Graph graph = CutOut(instance_.graph, vertices, numbers, interrupt_);
    Replace(std::move(graph), std::move(vertices));
  }

  // `graph` has the given vertices of the present graph.
  void Replace(Graph graph, std::vector<Vertex> vertices) {
    Instance& it = instance_;
    for (std::vector<Vertex>* list : {&it.sources, &it.targets, &it.through}) {
      const size_t lost =
          std::erase_if(*list, [&](Vertex v) { return !std::ranges::binary_search(vertices, v); });
      it.empty = it.empty || (lost > 0 && list == &it.through);
      for (Vertex& v : *list) v = std::ranges::lower_bound(vertices, v) - vertices.begin();
    }
    for (Vertex& v : vertices) v = it.ToStored(v);
    it.to_stored = std::move(vertices);
    it.renumbered = true;
    it.shares_graph = false;
    it.graph = std::move(graph);
    it.absent.clear();
  }

  Instance instance_;

  Interrupt& interrupt_;
};

}  // namespace

bool HasTwoAnchors(const Query& query) {
  if (query.cycles) return query.through.size() == 1;
  return !query.sources.empty() && !query.targets.empty() && query.through.empty() &&
         !query.EndsOverlap();
}

absl::StatusOr<std::shared_ptr<const Instance>> MakeInstance(
    std::shared_ptr<const LabeledGraph> stored, const Query& query, Cut cut, const Memo& memo,
    Interrupt& interrupt) {
  assert(cut != Cut::kEdges || HasTwoAnchors(query));
  const Vertex count = stored->graph.vertex_count();
  Cutter cutter(std::move(stored), query, cut, interrupt);
  if (cut != Cut::kNone && query.NamesVertices()) {
    PATHLIFT_LET(auto pool,
                 memo.Get<WorkspacePool>("workspaces", [&] { return WorkspacePool(count); }));
    std::unique_ptr<Workspace> workspace = pool->Take();
    if (cut == Cut::kEdges) {
      cutter.KeepUsableEdges(*workspace);
    } else {
      cutter.KeepPossibleVertices(query, *workspace);
    }
    pool->Return(std::move(workspace));
  }
  if (cut == Cut::kVerticesInPlace) cutter.MoveToStoredNumbers();
  auto instance = std::make_shared<const Instance>(
      std::move(cutter).Finish(/*with_distances=*/cut != Cut::kNone && cut != Cut::kEdges));
  if (interrupt.stopped()) return Interrupt::Error();
  return instance;
}

}  // namespace pathlift
