#ifndef PATHLIFT_SERVER_ENGINE_PRUNE_SURVEY_H_
#define PATHLIFT_SERVER_ENGINE_PRUNE_SURVEY_H_

// What the simple paths from one vertex can still do, found in linear time.
//
// A path from the root to w passes the same chain of blocks (2-connected components) whatever it
// does. So it has no more edges than those blocks allow, its parity is fixed if they are all
// bipartite, and it meets only the through vertices in them.
//
//   root - a - b - w      blocks {root, a}, {a, b, c}, {b, w}:
//           \ /           from 3 to 4 edges
//            c

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/base/interrupt.h"
#include "server/graph/graph.h"
#include "server/graph/lengths.h"

namespace pathlift {

class Survey {
 public:
  // Bounds on the simple paths from the root to one vertex. Lengths count edges here.
  struct Reach {
    Vertex vertex = 0;
    uint32_t shortest = 0;
    uint32_t longest = 0;
    uint32_t spread = 0;   // A cruder `longest`, by block sizes alone. It is a tree metric.
    uint32_t through = 0;  // The most through vertices after the root.
    uint32_t block = 0;    // The last of the chain. Means nothing for the root.
    bool odd = false;      // The parity of some path,
    bool fixed = true;     // and whether all have it.

    bool Allows(Lengths edges, uint32_t missing) const {
      uint32_t least = std::max(shortest, edges.min);
      if (fixed && (least % 2 != 0) != odd) ++least;
      return least <= std::min(longest, edges.max) && through >= missing;
    }
  };

  struct Block {
    uint32_t entry = 0;               // The vertex nearest the root, as an index into reached().
    std::array<uint32_t, 2> sides{};  // Vertices by parity, the entry included.
    uint32_t cover = 0;               // The size of a vertex cover.
    uint32_t through = 0;             // Through vertices, the entry excluded.
    bool bipartite = true;

    uint32_t size() const { return sides[0] + sides[1]; }
    uint32_t LongestCycle() const;
  };

  // `marks` is null, or by vertex with the lowest bit set for the through vertices.
  Survey(const Graph& graph, const uint8_t* marks) : graph_(graph), marks_(marks) {}

  // Explores the vertices within `radius` edges of the roots, which count as one vertex.
  // Arcs have a direction for `shortest` only. False if interrupted.
  bool Run(Vertices roots, uint32_t radius, Interrupt& interrupt);

  // The root comes first.
  std::span<const Reach> reached() const { return reached_; }
  const Block& BlockOf(const Reach& reach) const { return blocks_[reach.block]; }

  // The size of a vertex cover of what was reached, or of the smaller side if that is less.
  uint32_t CoverSize() const;

  // Sets `marked` for every vertex on a chain to an end that is wanted.
  void MarkChains(absl::FunctionRef<bool(const Reach&)> wanted, VertexSet& marked) const;
  // Whether two paths from the root, otherwise disjoint, might have these many edges, both > 0.
  bool AllowsArms(uint32_t left, uint32_t right) const;

 private:
  bool Explore(Vertices roots, uint32_t radius, Interrupt& interrupt);
  bool CopyEdges(Vertices roots, Interrupt& interrupt);
  bool FindCover(Interrupt& interrupt);
  bool FindBlocks(Interrupt& interrupt);
  void AddToBlock(uint32_t v, Block& block) const;
  void Accumulate();
  Vertices Edges(uint32_t v) const {
    return Vertices(ends_).subspan(starts_[v], starts_[v + 1] - starts_[v]);
  }

  const Graph& graph_;
  const uint8_t* marks_;
  std::vector<uint32_t> index_;  // By vertex: where it is in reached_, or kNoVertex.
  std::vector<Vertex> roots_;
  std::vector<Reach> reached_;
  std::vector<Block> blocks_;
  // The rest is by index into reached_.
  std::vector<size_t> starts_;
  std::vector<uint32_t> ends_;
  std::vector<uint8_t> in_cover_;
  std::vector<uint32_t> preorder_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PRUNE_SURVEY_H_
