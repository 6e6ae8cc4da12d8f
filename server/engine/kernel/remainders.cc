#include "server/engine/kernel/remainders.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "server/graph/order.h"

namespace pathlift {
namespace {

// The vertices of a shrinking set, with their degrees inside it.
class Peeling {
 public:
  Peeling(const Graph& graph, const VertexSet& rest, Interrupt& interrupt)
      : set(rest), degree(rest.size()), graph_(graph), interrupt_(interrupt) {
    for (Vertex v = 0; v < rest.size() && !interrupt.After(graph.Degree(v)); ++v) {
      if (rest[v] == 0) continue;
      for (const Vertex w : graph.Neighbors(v)) degree[v] += rest[w];
      File(v);
    }
  }

  void File(Vertex v) {
    if (degree[v] >= buckets.size()) buckets.resize(degree[v] + 1);
    buckets[degree[v]].push_back(v);
  }

  // Takes a vertex from a bucket. Its degree may have fallen since it was filed.
  Vertex Take(size_t bucket) {
    const Vertex v = buckets[bucket].back();
    buckets[bucket].pop_back();
    return v;
  }

  template <typename Lowered>
  void Remove(Vertex v, Lowered lowered) {
    set[v] = 0;
    interrupt_.After(graph_.Degree(v));
    for (const Vertex w : graph_.Neighbors(v)) {
      if (set[w] != 0) lowered(w, --degree[w]);
    }
  }

  VertexSet set;
  std::vector<uint32_t> degree;
  std::vector<std::vector<Vertex>> buckets = {{}, {}};

 private:
  const Graph& graph_;
  Interrupt& interrupt_;
};

std::vector<Vertex> OutsidersByDegree(const Graph& graph, const VertexSet& rest,
                                      const VertexSet& remainder) {
  std::vector<Vertex> outsiders;
  for (Vertex v = 0; v < rest.size(); ++v) {
    if (rest[v] > remainder[v]) outsiders.push_back(v);
  }
  return SortedByDegree(graph, outsiders);
}

}  // namespace

Packing PackConnectedSets(const Graph& graph, const VertexSet& rest, uint32_t size, uint32_t limit,
                          Interrupt& interrupt) {
  Packing packing = {.remainder = rest, .count = 0, .last = {}};
  VertexSet unseen = rest;
  std::vector<Vertex> set;
  for (Vertex v = 0; v < rest.size() && packing.count <= limit && !interrupt.stopped(); ++v) {
    if (unseen[v] == 0) continue;
    unseen[v] = 0;
    set = {v};
    for (size_t i = 0; i < set.size() && set.size() < size; ++i) {
      const Vertices before = graph.directed() ? graph.Predecessors(set[i]) : Vertices();
      interrupt.After(graph.Degree(set[i]) + before.size() + 1);
      for (const Vertices near : {graph.Neighbors(set[i]), before}) {
        for (auto w = near.begin(); w != near.end() && set.size() < size; ++w) {
          if (std::exchange(unseen[*w], 0) != 0) set.push_back(*w);
        }
      }
    }
    if (set.size() < size) continue;
    for (const Vertex w : set) packing.remainder[w] = 0;
    ++packing.count;
    packing.last = set;
  }
  return packing;
}

Packing PackMissingEdges(const Graph& graph, const VertexSet& rest, uint32_t limit,
                         Interrupt& interrupt) {
  Packing packing = {.remainder = rest, .count = 0, .last = {}};
  std::vector<Vertex> clique;  // Sorted, so one merge finds a stranger.
  for (Vertex v = 0; v < rest.size() && packing.count <= limit; ++v) {
    if (rest[v] == 0) continue;
    if (interrupt.After(graph.Degree(v) + 1)) break;
    auto stranger = clique.begin();
    for (const Vertex w : graph.Neighbors(v)) {
      if (stranger == clique.end() || w > *stranger) break;
      if (w == *stranger) ++stranger;
    }
    if (stranger == clique.end()) {
      clique.push_back(v);
      continue;
    }
    packing.remainder[v] = packing.remainder[*stranger] = 0;
    ++packing.count;
    packing.last = {*stranger, v};
    clique.erase(stranger);
  }
  return packing;
}

VertexSet PeelToIndependent(const Graph& graph, const VertexSet& rest, Interrupt& interrupt) {
  Peeling peeling(graph, rest, interrupt);
  const auto note_leaf = [&](Vertex w, uint32_t degree) {
    if (degree == 1) peeling.File(w);
  };
  for (size_t top = peeling.buckets.size() - 1; top > 0 && !interrupt.After(1);) {
    const size_t bucket = peeling.buckets[1].empty() ? top : 1;
    if (peeling.buckets[bucket].empty()) {
      --top;
      continue;
    }
    const Vertex v = peeling.Take(bucket);
    if (peeling.set[v] == 0 || peeling.degree[v] == 0) continue;
    if (peeling.degree[v] < bucket) {
      peeling.File(v);
    } else if (bucket > 1) {
      peeling.Remove(v, note_leaf);
    } else {
      const auto remains = [&](Vertex w) { return peeling.set[w] != 0; };
      peeling.Remove(*std::ranges::find_if(graph.Neighbors(v), remains), note_leaf);
    }
  }
  return peeling.set;
}

VertexSet PeelToClique(const Graph& graph, const VertexSet& rest, Interrupt& interrupt) {
  Peeling peeling(graph, rest, interrupt);
  size_t left = std::ranges::count(rest, 1);
  for (size_t low = 0; low + 1 < left && !interrupt.After(1);) {
    if (peeling.buckets[low].empty()) {
      ++low;
      continue;
    }
    const Vertex v = peeling.Take(low);
    if (peeling.set[v] == 0) continue;
    --left;
    peeling.Remove(v, [&](Vertex w, uint32_t degree) {
      peeling.File(w);
      low = std::min<size_t>(low, degree);
    });
  }
  return peeling.set;
}

void GrowComponents(const Graph& graph, const VertexSet& rest, uint32_t largest,
                    VertexSet& remainder, Interrupt& interrupt) {
  std::vector<Vertex> component;
  VertexSet open = remainder;
  for (const Vertex v : OutsidersByDegree(graph, rest, remainder)) {
    component = {v};
    for (size_t i = 0; i < component.size() && component.size() <= largest; ++i) {
      if (interrupt.After(graph.Degree(component[i]) + 1)) return;
      for (const Vertex w : graph.Neighbors(component[i])) {
        if (open[w] == 0) continue;
        open[w] = 0;
        component.push_back(w);
        if (component.size() > largest) break;
      }
    }
    if (component.size() <= largest) remainder[v] = 1;
    for (const Vertex w : component) open[w] = remainder[w];
  }
}

void GrowClique(const Graph& graph, const VertexSet& rest, VertexSet& remainder,
                Interrupt& interrupt) {
  size_t size = std::ranges::count(remainder, 1);
  std::vector<Vertex> outsiders = OutsidersByDegree(graph, rest, remainder);
  std::ranges::reverse(outsiders);
  for (const Vertex v : outsiders) {
    if (graph.Degree(v) < size || interrupt.After(graph.Degree(v) + 1)) return;
    size_t known = 0;
    for (const Vertex w : graph.Neighbors(v)) known += remainder[w];
    if (known < size) continue;
    remainder[v] = 1;
    ++size;
  }
}

}  // namespace pathlift
