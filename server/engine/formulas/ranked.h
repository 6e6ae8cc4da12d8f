#ifndef PATHLIFT_SERVER_ENGINE_FORMULAS_RANKED_H_
#define PATHLIFT_SERVER_ENGINE_FORMULAS_RANKED_H_

// An undirected graph, numbered anew by increasing degree, and the walks over it that find short
// cycles. Each cycle is found from its top, the vertex with the highest number. A wedge is a path
// top - a - x with a and x below the top. A hub is so never scanned from a small neighbour, and all
// wedges together take O(m sqrt m) steps, far fewer in a sparse graph (Chiba and Nishizeki, 1985).
//
//        top             top             top
//        / \             / \             / \       w wedges that end in x make w (w - 1) / 2
//       a - x           a   b           a   b      cycles of four. An edge between the ends of
//                        \ /            |   |      two wedges makes one of five, unless they
//                         x             x - y      share a vertex.

#include <cstdint>
#include <utility>
#include <vector>

#include "platform/zeroed.h"
#include "server/base/interrupt.h"
#include "server/graph/graph.h"

namespace pathlift {

class RankedGraph {
 public:
  using Index = uint32_t;  // Of an arc. The lists are sorted, so the arcs down come first.

  // Requires fewer than 2^32 arcs. Unusable if interrupted.
  RankedGraph(const Graph& graph, Interrupt& interrupt);

  Vertex size() const { return static_cast<Vertex>(original_.size()); }
  Index arc_count() const { return static_cast<Index>(heads_.size()); }
  Vertex Original(Vertex v) const { return original_[v]; }
  Index Begin(Vertex v) const { return lists_[v].begin; }
  Index FirstUp(Vertex v) const { return lists_[v].first_up; }
  Index End(Vertex v) const { return lists_[v + 1].begin; }
  uint64_t Degree(Vertex v) const { return End(v) - Begin(v); }
  Vertex Head(Index arc) const { return heads_[arc]; }

  // Calls `take(v, arc)` for each arc, and its tail v.
  template <typename Take>
  void ForEachArc(Interrupt& interrupt, Take take) const {
    for (Vertex v = 0; v < size() && !interrupt.After(Degree(v) + 1); ++v) {
      for (Index arc = Begin(v); arc < End(v); ++arc) take(v, arc);
    }
  }

 private:
  struct List {
    Index begin = 0;
    Index first_up = 0;
  };

  std::vector<Vertex> original_;
  std::vector<List> lists_;
  std::vector<Vertex> heads_;
};

// Corners in increasing order, and the arcs that lead up between them.
struct Triangle {
  Vertex low, middle, top;
  RankedGraph::Index low_middle, low_top, middle_top;
};

// One thread's walks over a ranked graph.
class alignas(64) WedgeWalker {
 public:
  using Index = RankedGraph::Index;

  explicit WedgeWalker(const RankedGraph& graph) : graph_(graph), marks_(graph.size()) {}

  // The steps since the last call.
  uint64_t TakeSteps() { return std::exchange(steps_, 0) / kLooksPerStep; }

  // Calls `take(triangle)` for those whose lowest corner is `low`.
  template <typename Take>
  void ForEachTriangle(Vertex low, Take take) {
    const Index first = graph_.FirstUp(low);
    const Index end = graph_.End(low);
    for (Index arc = first; arc < end; ++arc) marks_[graph_.Head(arc)] = arc + 1;
    for (Index arc = first; arc + 1 < end; ++arc) {
      const Vertex middle = graph_.Head(arc);
      const Index last = graph_.End(middle);
      steps_ += last - graph_.FirstUp(middle) + kLooksPerList;
      for (Index up = graph_.FirstUp(middle); up < last; ++up) {
        const Vertex top = graph_.Head(up);
        if (marks_[top] != 0) take(Triangle{low, middle, top, arc, marks_[top] - 1, up});
      }
    }
    for (Index arc = first; arc < end; ++arc) marks_[graph_.Head(arc)] = 0;
  }

  // Calls `take(arc from top to a, arc from a to x)` for each wedge.
  template <typename Take>
  void ForEachWedge(Vertex top, Take take) {
    for (Index down = graph_.Begin(top); down < graph_.FirstUp(top); ++down) {
      const Index first = graph_.Begin(graph_.Head(down));
      Index arc = first;
      for (; graph_.Head(arc) < top; ++arc) take(down, arc);  // The top itself ends the loop.
      steps_ += arc - first + kLooksPerList;
    }
  }

  // Counts the wedges of `top` by their ends, for the functions below, and returns its 4-cycles.
  uint64_t Load(Vertex top);
  void Unload();
  Vertices ends() const { return {ends_.data(), end_count_}; }
  uint64_t Wedges(Vertex end) const { return marks_[end] >> 1; }
  // 1 for a neighbour of the top that ends a wedge, else 0.
  uint64_t Adjacent(Vertex end) const { return marks_[end] & 1; }

  // Calls `take(arc, y, wedges to x, wedges to y)` for each edge from the end `x` up to a vertex y
  // below the top. Wedges that pass the other of x and y are left out.
  template <typename Take>
  void ForEachRung(Vertex top, Vertex x, Take take) {
    const uint64_t wedges = Wedges(x);
    const uint64_t adjacent = Adjacent(x);
    const Index end = graph_.End(x);
    Index arc = graph_.FirstUp(x);
    for (; arc < end && graph_.Head(arc) < top; ++arc) {
      const Vertex y = graph_.Head(arc);
      take(arc, y, wedges - Adjacent(y), Wedges(y) - adjacent);
    }
    steps_ += arc - graph_.FirstUp(x) + kLooksPerList;
  }

  // Two wedges that share their middle a, and a rung, make a triangle with a tail from a up to the
  // top: no cycle. This many tails lead from the triangle's corners to vertices above it.
  uint64_t Tails(const Triangle& it) const {
    return uint64_t{graph_.End(it.low) - it.low_top - 1} +
           (graph_.End(it.middle) - it.middle_top - 1) +
           (graph_.End(it.top) - graph_.FirstUp(it.top));
  }

 private:
  static constexpr uint64_t kLooksPerStep = 4;
  static constexpr uint64_t kLooksPerList = 8;

  const RankedGraph& graph_;
  Zeroed<uint32_t> marks_;  // By vertex. All 0 unless a walk is under way or a top is loaded.
  Zeroed<Vertex> ends_{size_t{graph_.size()} + 1};
  size_t end_count_ = 0;
  uint64_t steps_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FORMULAS_RANKED_H_
