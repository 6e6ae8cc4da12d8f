#ifndef PATHLIFT_SERVER_GRAPH_GRAPH_H_
#define PATHLIFT_SERVER_GRAPH_GRAPH_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace pathlift {

class Interrupt;

using Vertex = uint32_t;
using Vertices = std::span<const Vertex>;
// By vertex: 1 for the vertices in the set, else 0.
using VertexSet = std::vector<uint8_t>;
// Arcs are numbered by their tail, then by their head. An undirected edge is two arcs.
using Arc = uint64_t;

inline constexpr Vertex kNoVertex = std::numeric_limits<Vertex>::max();

struct Edge {
  Vertex from;
  Vertex to;
};

// What had to go to make a graph simple.
struct Simplification {
  uint64_t dropped_loops = 0;
  uint64_t merged_edges = 0;
};

// A simple graph on the vertices 0..n-1, as sorted adjacency arrays. Immutable, so any number of
// threads may read it, and a copy shares the arrays.
class Graph {
 public:
  Graph();

  // Drops loops and merges repeated edges, in linear time. Requires every end to be below
  // `vertex_count`. Takes the edges by value to free them half way: the peak is 16 bytes an edge.
  static Graph FromEdges(Vertex vertex_count, std::vector<Edge> edges, bool directed = false,
                         Simplification* simplification = nullptr);
  // The same, or nothing if interrupted.
  static std::optional<Graph> FromEdges(Vertex vertex_count, std::vector<Edge> edges, bool directed,
                                        Simplification* simplification, Interrupt& interrupt);

  // From lists that are already sorted and simple: those of vertex v start at offsets[v]. If the
  // graph is undirected, they must be symmetric. If interrupted, the result has no edges.
  static Graph FromLists(std::vector<Arc> offsets, std::vector<Vertex> heads, bool directed,
                         Interrupt& interrupt);

  Vertex vertex_count() const { return vertex_count_; }
  Arc arc_count() const { return out_.offsets[vertex_count_]; }
  uint64_t edge_count() const { return arc_count() / (directed_ ? 1 : 2); }
  bool directed() const { return directed_; }
  uint32_t highest_degree() const { return out_.longest; }
  size_t memory_bytes() const;

  // The heads of the arcs that leave `v`, and the tails of those that enter it, in increasing
  // order. In an undirected graph both are the neighbours.
  Vertices Neighbors(Vertex v) const { return out_.Of(v); }
  Vertices Predecessors(Vertex v) const { return in_.Of(v); }
  uint32_t Degree(Vertex v) const { return static_cast<uint32_t>(Neighbors(v).size()); }
  bool HasEdge(Vertex from, Vertex to) const;

  // Neighbors(v)[i] is the head of the arc FirstArc(v) + i.
  Arc FirstArc(Vertex v) const { return out_.offsets[v]; }
  Vertex HeadOf(Arc arc) const { return out_.ends[arc]; }
  // Requires the arc to exist. O(log degree).
  Arc ArcOf(Vertex from, Vertex to) const;

  // With every arc turned round. O(1).
  Graph Reversed() const;

 private:
  struct Adjacency;
  // An Adjacency as the hot loops read it.
  struct Lists {
    Lists() = default;
    explicit Lists(Adjacency&& adjacency);
    Vertices Of(Vertex v) const { return {ends + offsets[v], ends + offsets[v + 1]}; }

    std::shared_ptr<const Adjacency> owner;
    const Arc* offsets = nullptr;
    const Vertex* ends = nullptr;
    uint32_t longest = 0;
  };

  Graph(Adjacency&& out, bool directed, Interrupt& interrupt);

  bool directed_ = false;
  Vertex vertex_count_ = 0;
  Lists out_;
  Lists in_;  // The same as `out_`, unless directed.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_GRAPH_H_
