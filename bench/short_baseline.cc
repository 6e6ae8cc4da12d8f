// What an expert would write to count short paths and cycles in one undirected graph: wedges in
// the order of degrees, on one thread, in 64 bits. Reading is not timed.
//
//   bench-short-baseline paths|cycles K FILE        paths of 4 or 5 vertices, cycles of 3 or 4

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <string>
#include <vector>

#include "bench/support.h"

namespace pathlift::bench {
namespace {

Graph ByDegree(const Graph& graph) {
  std::vector<Vertex> order(graph.vertex_count());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Vertex v) { return graph.Degree(v); });
  std::vector<Vertex> rank(order.size());
  for (Vertex i = 0; i < order.size(); ++i) rank[order[i]] = i;
  std::vector<Edge> edges;
  for (Vertex v = 0; v < order.size(); ++v) {
    for (const Vertex w : graph.Neighbors(v)) {
      if (v < w) edges.push_back({rank[v], rank[w]});
    }
  }
  return Graph::FromEdges(graph.vertex_count(), std::move(edges));
}

struct Cycles {
  int64_t triangles = 0;
  int64_t corner_degrees = 0;
  int64_t squares = 0;
};

Cycles CountCycles(const Graph& graph) {
  Cycles cycles;
  std::vector<int64_t> wedges(graph.vertex_count());
  const auto below = [&](Vertex v, Vertex top) {
    return Vertices(graph.Neighbors(v).begin(), std::ranges::lower_bound(graph.Neighbors(v), top));
  };
  for (Vertex top = 0; top < graph.vertex_count(); ++top) {
    for (const Vertex a : below(top, top)) {
      for (const Vertex x : below(a, top)) cycles.squares += wedges[x]++;
    }
    for (const Vertex a : below(top, top)) {  // Each triangle is met from both lower corners.
      cycles.triangles += wedges[a];
      cycles.corner_degrees += wedges[a] * (graph.Degree(top) + 2 * int64_t{graph.Degree(a)});
    }
    for (const Vertex a : below(top, top)) {
      for (const Vertex x : below(a, top)) wedges[x] = 0;
    }
  }
  return {cycles.triangles / 2, cycles.corner_degrees / 2, cycles.squares};
}

int64_t CountPaths(const Graph& graph, int k, const Cycles& cycles) {
  int64_t twice = 0;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    int64_t arms = 0;
    for (const Vertex w : graph.Neighbors(v)) {
      const int64_t onward = graph.Degree(w) - 1;
      twice += k == 4 ? onward * (graph.Degree(v) - 1) : 2 * arms * onward;
      arms += onward;
    }
  }
  if (k == 4) return twice / 2 - 3 * cycles.triangles;
  return twice / 2 - 2 * cycles.corner_degrees + 9 * cycles.triangles - 4 * cycles.squares;
}

void Run(const std::string& job, const std::string& path) {
  const LabeledGraph loaded = Load(path);
  const Stopwatch watch;
  const Graph graph = ByDegree(loaded.graph);
  const Cycles cycles = CountCycles(graph);
  int64_t count = 0;
  if (job == "cycles3" || job == "cycles4") {
    count = job == "cycles3" ? cycles.triangles : cycles.squares;
  } else if (job == "paths4" || job == "paths5") {
    count = CountPaths(graph, job.back() - '0', cycles);
  } else {
    Fail("it counts paths of 4 or 5 vertices, and cycles of 3 or 4");
  }
  Report({{"count", count}, {"seconds", watch.Seconds()}});
}

}  // namespace
}  // namespace pathlift::bench

int main(int argc, char** argv) {
  if (argc != 4) pathlift::bench::Fail("usage: bench-short-baseline paths|cycles K FILE");
  pathlift::bench::Run(std::string(argv[1]) + argv[2], argv[3]);
}
