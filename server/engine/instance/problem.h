#ifndef PATHLIFT_SERVER_ENGINE_INSTANCE_PROBLEM_H_
#define PATHLIFT_SERVER_ENGINE_INSTANCE_PROBLEM_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/kernel/kernel.h"
#include "server/engine/query.h"
#include "server/engine/tree/traversal.h"
#include "server/engine/tree/tree.h"
#include "server/graph/labels.h"

namespace pathlift {

struct Bounds;
struct LiveSignatures;

// A distance that no path has. Two of them and a length still fit in 32 bits.
inline constexpr uint32_t kFar = 1U << 30;
// A signature's choices keep four bits beside a vertex number.
inline constexpr Vertex kMostVertices = (1U << 28) - 2;

// A query, checked and put in the form that the searches need. Plan::Make completes it, and from
// then on it is immutable.
struct Problem {
  // Checks the query, and takes out the vertices that its constraints rule out.
  static absl::StatusOr<Problem> Make(std::shared_ptr<const LabeledGraph> source,
                                      const Query& query, Interrupt& interrupt);

  // Has the source's vertex numbers. Vertices that are not present have no edges.
  const Graph& graph() const { return restricted ? *restricted : source->graph; }

  bool MayStart(Vertex v) const { return (marks[v] & kStart) != 0; }
  bool MayEnd(Vertex v) const { return (marks[v] & kEnd) != 0; }
  // 1 for a through vertex, else 0.
  uint32_t Required(Vertex v) const { return marks[v] & kThrough; }
  // Whether a path from `first` may stop at `last`. If its reverse is a solution too, only the
  // spelling that starts at the smaller end may.
  bool Completes(Vertex first, Vertex last) const {
    return MayEnd(last) && (last >= first || directed || !MayStart(last) || !MayEnd(first));
  }
  // Whether a path that has reached `v` can still meet the constraints in `edges` more.
  // `used` tells, by vertex, which through vertices are behind it.
  bool InReach(Vertex v, uint32_t edges, const Flag* used) const {
    if (to_end[v] > edges) return false;
    for (size_t i = 0; i < to_through.size(); ++i) {
      if (used[through[i]] == 0 && to_through[i][v] + to_end[through[i]] > edges) return false;
    }
    return true;
  }

  static constexpr uint8_t kThrough = 1;
  static constexpr uint8_t kStart = 2;
  static constexpr uint8_t kEnd = 4;

  std::shared_ptr<const LabeledGraph> source;
  std::shared_ptr<const Graph> restricted;  // Null if the source's graph serves as it is.
  bool directed = false;
  bool cycles = false;
  Lengths lengths;     // Cut to what a simple path or cycle in the graph could have.
  bool empty = false;  // Proven to have no solution.

  // A query with targets and no sources is searched backwards, from its targets.
  bool mirrored = false;
  bool has_sources = false;
  bool has_targets = false;     // Only together with has_sources.
  std::vector<Vertex> through;  // Sorted.
  std::vector<Vertex> named;    // Sources, targets and through vertices that are present; sorted.
  VertexSet present;
  std::vector<uint8_t> marks;                     // By vertex.
  std::vector<uint32_t> to_end;                   // Edges to the nearest vertex that MayEnd.
  std::vector<std::vector<uint32_t>> to_through;  // Edges to each of the first through vertices.

  // The method: a kernel, or else the direct search with its bounds.
  std::shared_ptr<const Kernel> kernel;
  std::shared_ptr<const LiveSignatures> signatures;  // If precomputed.
  std::shared_ptr<const Bounds> bounds;
  Split shard;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_INSTANCE_PROBLEM_H_
