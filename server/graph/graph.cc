#include "server/graph/graph.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "server/base/in_steps.h"
#include "server/base/interrupt.h"

namespace pathlift {
namespace {

// Sorting edges into lists misses the cache twice for each end: at the list's offset, and then
// where that points. These two fetch both for the ends so many places ahead, so that the misses
// overlap.
constexpr size_t kAhead = 32;

void FetchOffset(const std::vector<uint64_t>& offsets, Vertex v) {
  __builtin_prefetch(&offsets[v], /*rw=*/1);
}

void FetchPlace(const std::vector<uint64_t>& offsets, const std::vector<Vertex>& ends, Vertex v) {
  __builtin_prefetch(ends.data() + std::max<uint64_t>(offsets[v], 1) - 1, /*rw=*/1);
}

}  // namespace

struct Graph::Adjacency {
  std::vector<Arc> offsets = {0};
  std::vector<Vertex> ends;

  Vertices Of(Vertex v) const { return {ends.data() + offsets[v], ends.data() + offsets[v + 1]}; }
  size_t memory_bytes() const {
    return offsets.capacity() * sizeof(Arc) + ends.capacity() * sizeof(Vertex);
  }
  // The reversed arcs. Each list comes out sorted, whatever the order here.
  // If interrupted, these three leave lists that must not be read.
  Adjacency Transposed(Interrupt& interrupt) const;
  // The arcs and their reverses. Requires that each leads to a greater vertex.
  Adjacency BothWays(Interrupt& interrupt) const;
  void MergeRepeats(Interrupt& interrupt);
  // Turns offsets that hold the lists' lengths into where the lists end, and makes room for them.
  bool Allocate(Interrupt& interrupt);
};

Graph::Lists::Lists(Adjacency&& adjacency)
    : owner(std::make_shared<const Adjacency>(std::move(adjacency))),
      offsets(owner->offsets.data()),
      ends(owner->ends.data()) {
  for (Vertex v = 0; v + 1 < owner->offsets.size(); ++v) {
    longest = std::max(longest, static_cast<uint32_t>(offsets[v + 1] - offsets[v]));
  }
}

Graph::Graph() : out_(Adjacency()), in_(out_) {}

Graph::Graph(Adjacency&& out, bool directed, Interrupt& interrupt)
    : directed_(directed), vertex_count_(out.offsets.size() - 1) {
  Adjacency in = directed && !interrupt.stopped() ? out.Transposed(interrupt) : Adjacency();
  if (interrupt.stopped()) in = out = {std::vector<Arc>(size_t{vertex_count_} + 1), {}};
  out_ = Lists(std::move(out));
  in_ = directed ? Lists(std::move(in)) : out_;
}

Graph Graph::FromLists(std::vector<Arc> offsets, std::vector<Vertex> heads, bool directed,
                       Interrupt& interrupt) {
  assert(interrupt.stopped() || offsets.back() == heads.size());
  return {{std::move(offsets), std::move(heads)}, directed, interrupt};
}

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
    const auto [from, to] = edges[i];
    if (from == to) return;
    edges[given] = directed ? edges[i] : Edge{std::min(from, to), std::max(from, to)};
    ++incoming.offsets[edges[given++].to];
  };
  const auto place = [&](size_t i) {
    if (i + 2 * kAhead < given) {
      FetchOffset(incoming.offsets, edges[i + 2 * kAhead].to);
      FetchPlace(incoming.offsets, incoming.ends, edges[i + kAhead].to);
    }
    incoming.ends[--incoming.offsets[edges[i].to]] = edges[i].from;
  };
  if (!ExtendInSteps(incoming.offsets, size_t{vertex_count} + 1, uint64_t{0}, interrupt) ||
      !ForEachInSteps(edges.size(), interrupt, count) || !incoming.Allocate(interrupt) ||
      !ForEachInSteps(given, interrupt, place)) {
    return std::nullopt;
  }
  const uint64_t loops = edges.size() - given;
  edges = std::vector<Edge>();

  Adjacency outgoing = incoming.Transposed(interrupt);
  incoming = Adjacency();
  if (!interrupt.stopped()) outgoing.MergeRepeats(interrupt);
  if (!interrupt.stopped() && !directed) outgoing = outgoing.BothWays(interrupt);
  if (interrupt.stopped()) return std::nullopt;
  Graph graph(std::move(outgoing), directed, interrupt);
  if (interrupt.stopped()) return std::nullopt;
  if (simplification != nullptr) {
    *simplification = {.dropped_loops = loops, .merged_edges = given - graph.edge_count()};
  }
  return graph;
}

size_t Graph::memory_bytes() const {
  return out_.owner->memory_bytes() + (directed_ ? in_.owner->memory_bytes() : 0);
}

bool Graph::HasEdge(Vertex from, Vertex to) const {
  return Degree(from) <= Predecessors(to).size()
             ? std::ranges::binary_search(Neighbors(from), to)
             : std::ranges::binary_search(Predecessors(to), from);
}

Arc Graph::ArcOf(Vertex from, Vertex to) const {
  assert(HasEdge(from, to));
  const Vertices heads = Neighbors(from);
  return FirstArc(from) + (std::ranges::lower_bound(heads, to) - heads.begin());
}

Graph Graph::Reversed() const {
  Graph reversed = *this;
  std::swap(reversed.out_, reversed.in_);
  return reversed;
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

Graph::Adjacency Graph::Adjacency::BothWays(Interrupt& interrupt) const {
  const Adjacency lesser = Transposed(interrupt);
  Adjacency result;
  if (interrupt.stopped() || !MoveInSteps(result.offsets, offsets.size(), interrupt) ||
      !MoveInSteps(result.ends, 2 * ends.size(), interrupt)) {
    return result;
  }
  for (Vertex v = 0; v + 1 < offsets.size(); ++v) {
    for (const Vertices list : {lesser.Of(v), Of(v)})
      result.ends.insert(result.ends.end(), list.begin(), list.end());
    result.offsets.push_back(result.ends.size());
    if (interrupt.After(4 + result.Of(v).size())) break;
  }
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

}  // namespace pathlift
