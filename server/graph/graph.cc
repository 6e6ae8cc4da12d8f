#include "server/graph/graph.h"

#include <algorithm>
#include <utility>

#include "server/base/in_steps.h"
#include "server/base/interrupt.h"

namespace pathlift {
namespace {

// Sorting edges into lists misses the cache twice for each end: at the list's offset, and then
// where that points. These two fetch both for the ends so many places ahead, so that the misses
// overlap.
constexpr size_t kAhead = 16;

void FetchOffset(const std::vector<uint64_t>& offsets, Vertex v) {
  __builtin_prefetch(&offsets[v], /*rw=*/1);
}

void FetchPlace(const std::vector<uint64_t>& offsets, const std::vector<Vertex>& ends, Vertex v) {
  __builtin_prefetch(ends.data() + std::max<uint64_t>(offsets[v], 1) - 1, /*rw=*/1);
}

}  // namespace

Graph Graph::FromEdges(Vertex vertex_count, std::vector<Edge> edges, bool directed,
                       Simplification* simplification) {
  Interrupt never;
  return FromEdges(vertex_count, std::move(edges), directed, simplification, never)
      .value_or(Graph());
}

std::optional<Graph> Graph::FromEdges(Vertex vertex_count, std::vector<Edge> edges, bool directed,
                                      Simplification* simplification, Interrupt& interrupt) {
  Adjacency incoming;
  uint64_t given = 0;
  const auto count = [&](size_t i) {
    const Edge edge = edges[i];
    if (edge.from == edge.to) return;
    edges[given++] = edge;
    ++incoming.offsets[edge.to];
    if (!directed) ++incoming.offsets[edge.from];
  };
  const auto place = [&](size_t i) {
    if (i + 2 * kAhead < given) {
      FetchOffset(incoming.offsets, edges[i + 2 * kAhead].to);
      FetchPlace(incoming.offsets, incoming.ends, edges[i + kAhead].to);
      if (!directed) {
        FetchOffset(incoming.offsets, edges[i + 2 * kAhead].from);
        FetchPlace(incoming.offsets, incoming.ends, edges[i + kAhead].from);
      }
    }
    const Edge edge = edges[i];
    incoming.ends[--incoming.offsets[edge.to]] = edge.from;
    if (!directed) incoming.ends[--incoming.offsets[edge.from]] = edge.to;
  };
  if (!ExtendInSteps(incoming.offsets, size_t{vertex_count} + 1, uint64_t{0}, interrupt) ||
      !ForEachInSteps(edges.size(), interrupt, count) || !incoming.Allocate(interrupt) ||
      !ForEachInSteps(given, interrupt, place)) {
    return std::nullopt;
  }
  const uint64_t loops = edges.size() - given;
  edges = std::vector<Edge>();

  Graph graph;
  graph.directed_ = directed;
  graph.out_ = incoming.Transposed(interrupt);
  incoming = Adjacency();
  if (!interrupt.stopped()) graph.out_.MergeRepeats(interrupt);
  if (!interrupt.stopped() && directed) graph.in_ = graph.out_.Transposed(interrupt);
  if (interrupt.stopped()) return std::nullopt;
  if (simplification != nullptr) {
    *simplification = {.dropped_loops = loops, .merged_edges = given - graph.edge_count()};
  }
  return graph;
}

size_t Graph::memory_bytes() const {
  return (out_.offsets.capacity() + in_.offsets.capacity()) * sizeof(uint64_t) +
         (out_.ends.capacity() + in_.ends.capacity()) * sizeof(Vertex);
}

bool Graph::HasEdge(Vertex from, Vertex to) const {
  return Degree(from) <= Predecessors(to).size()
             ? std::ranges::binary_search(Neighbors(from), to)
             : std::ranges::binary_search(Predecessors(to), from);
}

Graph Graph::Induced(std::span<const uint8_t> keep, Interrupt& interrupt) const {
  Graph graph;
  graph.directed_ = directed_;
  graph.out_ = out_.Induced(keep, interrupt);
  if (directed_) graph.in_ = in_.Induced(keep, interrupt);
  if (interrupt.stopped()) {
    graph.out_ = {.offsets = std::vector<uint64_t>(out_.offsets.size()), .ends = {}};
    if (directed_) graph.in_ = graph.out_;
  }
  return graph;
}

Graph Graph::Reversed() && {
  if (directed_) std::swap(out_, in_);
  return std::move(*this);
}

bool Graph::Adjacency::Allocate(Interrupt& interrupt) {
  const auto add_up = [&](size_t v) { offsets[v + 1] += offsets[v]; };
  return ForEachInSteps(offsets.size() - 1, interrupt, add_up) &&
         ExtendInSteps(ends, offsets.back(), Vertex{0}, interrupt);
}

Graph::Adjacency Graph::Adjacency::Transposed(Interrupt& interrupt) const {
  Adjacency result;
  if (!ExtendInSteps(result.offsets, offsets.size(), uint64_t{0}, interrupt) ||
      !ForEachInSteps(ends.size(), interrupt, [&](size_t i) { ++result.offsets[ends[i]]; }) ||
      !result.Allocate(interrupt)) {
    return result;
  }
  auto v = static_cast<Vertex>(offsets.size() - 1);
  ForEachInSteps(ends.size(), interrupt, [&](size_t done) {
    const size_t i = ends.size() - 1 - done;
    if (i >= 2 * kAhead) {
      FetchOffset(result.offsets, ends[i - 2 * kAhead]);
      FetchPlace(result.offsets, result.ends, ends[i - kAhead]);
    }
    while (offsets[v] > i) --v;
    result.ends[--result.offsets[ends[i]]] = v;
  });
  return result;
}

void Graph::Adjacency::MergeRepeats(Interrupt& interrupt) {
  uint64_t size = 0;
  for (Vertex v = 0; v + 1 < offsets.size(); ++v) {
    const Vertices list = Of(v);
    if (interrupt.After(1 + list.size())) return;
    offsets[v] = size;
    Vertex previous = kNoVertex;
    for (const Vertex end : list) {
      ends[size] = end;
      size += end != previous ? 1 : 0;
      previous = end;
    }
  }
  offsets.back() = size;
  ends.resize(size);
  if (size < ends.capacity() / 4 * 3) MoveInSteps(ends, size, interrupt);
}

Graph::Adjacency Graph::Adjacency::Induced(std::span<const uint8_t> keep,
                                           Interrupt& interrupt) const {
  const auto for_each_kept = [&](auto visit) {
    for (Vertex v = 0; v + 1 < offsets.size(); ++v) {
      const Vertices list = keep[v] != 0 ? Of(v) : Vertices();
      if (interrupt.After(1 + list.size())) return;
      visit(v, list);
    }
  };
  const auto kept = [keep](Vertex end) { return keep[end] != 0; };
  Adjacency result;
  if (!ExtendInSteps(result.offsets, offsets.size(), uint64_t{0}, interrupt)) return result;
  for_each_kept(
      [&](Vertex v, Vertices list) { result.offsets[v + 1] = std::ranges::count_if(list, kept); });
  if (!result.Allocate(interrupt)) return result;
  for_each_kept([&](Vertex v, Vertices list) {
    std::ranges::copy_if(list, result.ends.data() + result.offsets[v], kept);
  });
  return result;
}

}  // namespace pathlift
