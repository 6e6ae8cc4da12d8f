#ifndef PATHLIFT_SERVER_ENGINE_INSTANCE_INSTANCE_H_
#define PATHLIFT_SERVER_ENGINE_INSTANCE_INSTANCE_H_

// An instance is one query's own graph: the part of the stored graph that can hold a
// solution, numbered anew from 0 in the stored graph's order. Every method works on an instance, so
// its arrays have the size of the question and not of the stored graph.
//
//   stored    7 - 2 - 9 - 4 - 8 - 5        paths from 2 to 4, of at most 3 vertices
//   instance      0 - 2 - 1                 to_stored = 2 4 9
//
// Where little would be cut, the instance shares the stored graph's graph and maps nothing. It
// knows nothing of methods. cut.h makes instances; they are immutable from then on.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "platform/zeroed.h"
#include "server/engine/batch.h"
#include "server/graph/distances.h"
#include "server/graph/labels.h"
#include "server/graph/lengths.h"

namespace pathlift {

// 0 or 1. Unlike a uint8_t it aliases nothing, so storing one leaves the rest in registers.
using Flag = char8_t;

struct Instance {
  // Bits of `marks`.
  static constexpr uint8_t kThrough = 1;
  static constexpr uint8_t kSource = 2;
  static constexpr uint8_t kTarget = 4;
  static constexpr uint8_t kAbsent = 8;

  // The same instance in the direction of the stored graph, without its distances. It may then have
  // targets and no sources.
  static std::shared_ptr<const Instance> Forwards(std::shared_ptr<const Instance> instance);

  bool Has(Vertex v) const { return (marks[v] & kAbsent) == 0; }
  bool MayStart(Vertex v) const { return ((marks[v] | marks_of_all) & kSource) != 0; }
  bool MayEnd(Vertex v) const { return ((marks[v] | marks_of_all) & kTarget) != 0; }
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
  // The vertices that a solution may have.
  Vertex size() const { return graph.vertex_count() - absent.size(); }

  // `graph` without the edges of absent vertices.
  Graph PresentGraph(Interrupt& interrupt) const;

  // Sets `marks` from the lists.
  void Mark();

  // The only ways out and in. They renumber, and undo or apply `reversed`.
  Vertex ToStored(Vertex v) const { return renumbered ? to_stored[v] : v; }
  // Converts the blocks after `from`. Their edges are the stored graph's already.
  void ToStored(Batch& batch, Batch::Mark from = {}) const;
  // kNoVertex for a vertex that was cut away. Any number is safe.
  Vertex FromStored(Vertex v) const;
  std::optional<std::vector<Vertex>> FromStored(Vertices solution) const;

  std::shared_ptr<const LabeledGraph> stored;
  Graph graph;
  bool renumbered = false;
  std::vector<Vertex> to_stored;  // By vertex, if renumbered. Increasing.
  // If set, arcs are turned round and the query's ends swapped, so paths are found backwards.
  bool reversed = false;
  bool shares_graph = false;  // Whether `graph` has all of the stored graph's vertices and edges.

  bool directed = false;
  bool cycles = false;
  Lengths lengths;     // Cut to what a simple path or cycle in the graph could have.
  bool empty = false;  // Proven to have no solution.
  bool has_sources = false;
  bool has_targets = false;  // Only together with has_sources, but see Forwards.
  // All of these are sorted.
  std::vector<Vertex> sources;
  std::vector<Vertex> targets;
  std::vector<Vertex> through;
  std::vector<Vertex> named;   // The three together.
  std::vector<Vertex> absent;  // In `graph`, but in no solution. None if renumbered.

  Zeroed<uint8_t> marks = {};  // By vertex.
  uint8_t marks_of_all = 0;    // Without sources any vertex may start, and likewise for targets.
  // Lower bounds, by vertex: on the edges to a target, and to each of the first through vertices.
  Zeroed<uint32_t> to_end = {};
  std::vector<std::vector<uint32_t>> to_through = {};
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_INSTANCE_INSTANCE_H_
