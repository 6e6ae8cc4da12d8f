#include "server/engine/instance/problem.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/engine/prune/survey.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

// Each costs a pass over the graph, and each through vertex a table too.
constexpr size_t kMostThroughTables = 4;
constexpr size_t kMostSurveyedSources = 4;

absl::Status Check(const Graph& graph, const Query& query) {
  const auto refuse = [](const auto&... parts) {
    return absl::InvalidArgumentError(absl::StrCat(parts...));
  };
  if (graph.vertex_count() > kMostVertices) {
    return refuse("the graph has more than ", kMostVertices, " vertices");
  }
  if (query.lengths.min == 0) return refuse("k counts vertices, so it must be at least 1");
  if (query.lengths.empty()) return refuse("the range ", query.lengths.ToString(), " is empty");
  if (query.shard.index >= query.shard.count) {
    return refuse("there is no shard ", query.shard.index, " of ", query.shard.count,
                  ": shards count from 0");
  }
  if (query.cycles && !(query.sources.empty() && query.targets.empty())) {
    return refuse("a cycle has no ends: use --through in place of --from and --to");
  }
  if (graph.directed() && (query.method == Method::kKernel || query.precompute)) {
    return refuse("the kernels are for undirected graphs: a directed one is searched directly");
  }
  if (query.modulator && query.method != Method::kKernel) {
    return refuse("a modulator needs the name of the kernel that it is for");
  }
  if (query.precompute && query.method == Method::kDirect) {
    return refuse("precomputing needs a kernel");
  }
  const uint32_t largest = query.kernel.largest_part();
  if (query.method == Method::kKernel && (largest < 1 || largest > kMaxComponentSize)) {
    return refuse("the component size must be from 1 to ", kMaxComponentSize, ", not ", largest);
  }
  const std::vector<Vertex> none;
  for (const auto* list : {&query.sources, &query.targets, &query.through, &query.avoid,
                           query.modulator ? &*query.modulator : &none}) {
    for (const Vertex v : *list) {
      if (v >= graph.vertex_count()) return refuse("the graph has no vertex number ", v);
    }
  }
  return absl::OkStatus();
}

// Applies a query's constraints to a problem.
class Restriction {
 public:
  Restriction(Problem& problem, const Query& query, Interrupt& interrupt)
      : problem_(problem),
        interrupt_(interrupt),
        sources_(problem.mirrored ? query.targets : query.sources),
        targets_(problem.mirrored ? query.sources : query.targets) {}

  void Apply() {
    Problem& problem = problem_;
    problem.has_sources = !sources_.empty();
    problem.has_targets = !targets_.empty();
    MarkEnds(sources_, Problem::kStart);
    MarkEnds(targets_, Problem::kEnd);
    for (const Vertex v : problem.through) problem.marks[v] |= Problem::kThrough;
    if (problem.mirrored && problem.directed) {
      problem.restricted =
          std::make_shared<Graph>(problem.graph().Induced(problem.present, interrupt_).Reversed());
    }
    KeepNear();
    if (problem.has_targets && sources_.size() <= kMostSurveyedSources) KeepBlocksBetweenEnds();
    Commit();
  }

 private:
  void MarkEnds(Vertices ends, uint8_t mark) {
    for (const Vertex v : ends) problem_.marks[v] |= mark;
    if (!ends.empty()) return;
    for (uint8_t& marks : problem_.marks) marks |= mark;
  }

  // Edges from (or, if `backward`, to) the nearest of `roots`; kFar beyond the longest solution.
  std::vector<uint32_t> Distances(Vertices roots, bool backward) {
    const Graph& graph = problem_.graph();
    std::vector<uint32_t> distances(graph.vertex_count(), kFar);
    std::vector<Vertex> queue;
    const auto reach = [&](Vertex v, uint32_t distance) {
      if (problem_.present[v] == 0 || distances[v] != kFar) return;
      distances[v] = distance;
      if (distance + 1 < problem_.lengths.max) queue.push_back(v);
    };
    for (const Vertex v : roots) reach(v, 0);
    for (size_t i = 0; i < queue.size() && !interrupt_.stopped(); ++i) {
      const Vertex v = queue[i];
      const Vertices next = backward ? graph.Predecessors(v) : graph.Neighbors(v);
      interrupt_.After(next.size() + 1);
      for (const Vertex w : next) reach(w, distances[v] + 1);
    }
    return distances;
  }

  // Drops the vertices that are too far from the named ones.
  void KeepNear() {
    Problem& problem = problem_;
    const Vertex count = problem.graph().vertex_count();
    const uint32_t most = problem.lengths.max;
    problem.to_end = problem.has_targets ? Distances(targets_, true) : std::vector<uint32_t>(count);
    if (problem.has_sources) {
      const std::vector<uint32_t> from = Distances(sources_, false);
      for (Vertex v = 0; v < count; ++v) {
        if (from[v] + problem.to_end[v] >= most) problem.present[v] = 0;
      }
    }
    for (size_t i = 0; i < std::min(problem.through.size(), kMostThroughTables); ++i) {
      const Vertices root(&problem.through[i], 1);
      std::vector<uint32_t> to = Distances(root, true);
      const std::vector<uint32_t> from = problem.directed ? Distances(root, false) : to;
      for (Vertex v = 0; v < count; ++v) {
        const bool near =
            problem.cycles ? from[v] + to[v] <= most : std::min(from[v], to[v]) < most;
        if (!near) problem.present[v] = 0;
      }
      problem.to_through.push_back(std::move(to));
    }
  }

  // A path between two vertices stays in the chain of blocks between them.
  void KeepBlocksBetweenEnds() {
    Problem& problem = problem_;
    VertexSet kept(problem.present.size());
    Survey survey(problem.graph(), problem);
    const auto present = [&](Vertex v) { return problem.present[v] != 0; };
    const Lengths edges = {problem.lengths.min - 1, problem.lengths.max - 1};
    for (const Vertex source : sources_) {
      if (!present(source) || !survey.Run({&source, 1}, edges.max, present, interrupt_)) continue;
      const uint32_t missing = problem.through.size() - problem.Required(source);
      survey.MarkChains(
          [&](const Survey::Reach& end) {
            return problem.MayEnd(end.vertex) && end.Allows(edges, missing);
          },
          kept);
    }
    problem.present = std::move(kept);
  }

  void Commit() {
    Problem& problem = problem_;
    const auto count = static_cast<uint32_t>(std::ranges::count(problem.present, 1));
    if (count < problem.present.size()) {
      problem.restricted =
          std::make_shared<Graph>(problem.graph().Induced(problem.present, interrupt_));
    }
    for (const Vertices list : {sources_, targets_, Vertices(problem.through)}) {
      for (const Vertex v : list) {
        if (problem.present[v] != 0) problem.named.push_back(v);
      }
    }
    SortUnique(problem.named);
    problem.lengths.max = std::min(problem.lengths.max, count);
    problem.empty =
        problem.lengths.empty() || problem.through.size() > problem.lengths.max ||
        std::ranges::any_of(problem.through, [&](Vertex v) { return problem.present[v] == 0; });
  }

  Problem& problem_;
  Interrupt& interrupt_;
  Vertices sources_;
  Vertices targets_;
};

}  // namespace

absl::StatusOr<Problem> Problem::Make(std::shared_ptr<const LabeledGraph> source,
                                      const Query& query, Interrupt& interrupt) {
  if (absl::Status status = Check(source->graph, query); !status.ok()) return status;
  const Vertex count = source->graph.vertex_count();
  Problem problem;
  problem.directed = source->graph.directed();
  problem.source = std::move(source);
  problem.cycles = query.cycles;
  const uint32_t shortest_cycle = problem.directed ? 2 : 3;
  problem.lengths.min = std::max(query.lengths.min, query.cycles ? shortest_cycle : 1);
  problem.lengths.max = std::min(query.lengths.max, count);
  problem.mirrored = query.sources.empty() && !query.targets.empty();
  problem.through = query.through;
  SortUnique(problem.through);
  problem.marks.resize(count);
  problem.present.assign(count, 1);
  for (const Vertex v : query.avoid) problem.present[v] = 0;
  Restriction(problem, query, interrupt).Apply();
  if (interrupt.stopped()) return Interrupt::Error();
  return problem;
}

}  // namespace pathlift
