#ifndef PATHLIFT_SERVER_ENGINE_RANKING_OVERLAP_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_OVERLAP_H_

// What later routes may share with an earlier one under --max-overlap. Amounts are costs of the
// weights, or without weights numbers of edges. All vertices are the stored graph's.

#include <cstdint>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

class Overlap {
 public:
  // Requires rules with a `max_overlap`.
  Overlap(const BoundRules& bound, Found earlier);

  // Whether a solution is another one, and shares little enough.
  bool Allows(const Found& later) const;

  Int128 most() const { return most_; }
  Int128 OfVertex(Vertex v) const { return Find(of_vertices_, v); }
  // An edge with the vertex that it leads to. Requires solutions without edges.
  Int128 OfStep(Vertex from, Vertex to) const {
    return Find(of_edges_, KeyOf(from, to)) + OfVertex(to);
  }

 private:
  using Amounts = absl::flat_hash_map<uint64_t, Int128>;

  static Int128 Find(const Amounts& amounts, uint64_t key) {
    const auto found = amounts.find(key);
    return found != amounts.end() ? found->second : 0;
  }
  uint64_t KeyOf(Vertex from, Vertex to) const {
    if (either_way_ && from > to) std::swap(from, to);
    return uint64_t{from} << 32 | to;
  }
  size_t EdgesOf(const Found& route) const { return route.vertices.size() - (cycles_ ? 0 : 1); }
  uint64_t KeyOfEdge(const Found& route, size_t index) const;

  bool cycles_;
  bool either_way_;
  Found earlier_;
  Amounts of_edges_;  // By their rows if solutions have edges, and else by their ends.
  Amounts of_vertices_;
  Int128 most_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_OVERLAP_H_
