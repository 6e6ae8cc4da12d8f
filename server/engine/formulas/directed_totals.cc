// The totals of short_counts.h for a digraph. Its triangles and wedges are found in the graph
// without directions, where each edge knows the ways in which it may be taken.

#include <algorithm>
#include <array>
#include <vector>

#include "server/engine/formulas/ranked.h"
#include "server/engine/formulas/share.h"
#include "server/engine/formulas/short_counts.h"

namespace pathlift {
namespace {

uint64_t InDegree(const Graph& graph, Vertex v) { return graph.Predecessors(v).size(); }

Graph WithoutDirections(const Graph& graph, Interrupt& interrupt) {
  std::vector<Edge> edges;
  edges.reserve(graph.arc_count());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    for (const Vertex w : graph.Neighbors(v)) edges.push_back({v, w});
  }
  return Graph::FromEdges(graph.vertex_count(), std::move(edges), false, nullptr, interrupt)
      .value_or(Graph());
}

struct alignas(64) DirectedCycles {
  Wide triangles = 0;
  Wide squares = 0;
  // The walks of five vertices that go round a triangle first or last, and never straight back.
  Wide with_tails = 0;
};

class DirectedCycleCounter {
 public:
  DirectedCycleCounter(const Graph& graph, Interrupt& interrupt)
      : graph_(graph), ranked_(WithoutDirections(graph, interrupt), interrupt) {
    ways_.resize(ranked_.arc_count());
    std::vector<uint8_t> marks(graph.vertex_count());
    for (Vertex v = 0; v < ranked_.size() && !interrupt.After(3 * ranked_.Degree(v) + 1); ++v) {
      for (const Vertex w : graph.Neighbors(ranked_.Original(v))) marks[w] |= kAlong;
      for (const Vertex w : graph.Predecessors(ranked_.Original(v))) marks[w] |= kAgainst;
      for (Index arc = ranked_.Begin(v); arc < ranked_.End(v); ++arc)
        ways_[arc] = std::exchange(marks[ranked_.Original(ranked_.Head(arc))], 0);
    }
  }

  DirectedCycles Count(bool squares, size_t table_bytes, Workers& workers) const {
    const auto lanes = static_cast<unsigned>(
        std::clamp<size_t>(table_bytes / (16 * size_t{ranked_.size()} + 1), 1, workers.threads()));
    std::vector<Lane> all;
    while (all.size() < lanes)
      all.push_back({WedgeWalker(ranked_), Zeroed<Wedges>(ranked_.size()), {}});
    ShareJobs(ranked_.size(), lanes, workers, [&](unsigned lane, Vertex v, Interrupt& interrupt) {
      AddTriangles(v, all[lane]);
      if (squares) AddSquares(v, all[lane]);
      interrupt.After(all[lane].walker.TakeSteps());
    });
    DirectedCycles sum;
    for (const Lane& lane : all) {
      sum.triangles += lane.found.triangles;
      sum.squares += lane.found.squares;
      sum.with_tails += lane.found.with_tails;
    }
    return sum;
  }

 private:
  using Index = RankedGraph::Index;
  static constexpr uint8_t kAlong = 1;
  static constexpr uint8_t kAgainst = 2;

  struct Wedges {
    uint32_t down, up;  // From the top to their end, and back.
  };
  struct Lane {
    WedgeWalker walker;
    Zeroed<Wedges> wedges;  // By end.
    DirectedCycles found;
  };

  void AddTriangles(Vertex low, Lane& lane) const {
    lane.walker.ForEachTriangle(low, [&](const Triangle& it) {
      const uint8_t round = ways_[it.low_middle] & ways_[it.middle_top];
      const int turns = int{(round & kAlong) != 0 && (ways_[it.low_top] & kAgainst) != 0} +
                        int{(round & kAgainst) != 0 && (ways_[it.low_top] & kAlong) != 0};
      if (turns == 0) return;
      // A tail may not be the opposite of a side. One that is a side is counted at both ends.
      uint64_t tails = 0;
      for (const Vertex corner : {it.low, it.middle, it.top}) {
        const Vertex v = ranked_.Original(corner);
        tails += graph_.Degree(v) + InDegree(graph_, v) - 1;
      }
      for (const Index side : {it.low_middle, it.middle_top, it.low_top})
        tails -= ways_[side] == (kAlong | kAgainst) ? 2 : 0;
      lane.found.triangles += turns;
      lane.found.with_tails += Wide{tails} * turns;
    });
  }

  void AddSquares(Vertex top, Lane& lane) const {
    uint64_t squares = 0;
    lane.walker.ForEachWedge(top, [&](Index down, Index arc) {
      const uint8_t ways = ways_[down] & ways_[arc];
      const uint32_t leads_down = ways & kAlong;
      const uint32_t leads_up = ways / kAgainst;
      Wedges& earlier = lane.wedges[ranked_.Head(arc)];
      squares += leads_down * earlier.up + leads_up * earlier.down;
      earlier = {earlier.down + leads_down, earlier.up + leads_up};
    });
    lane.walker.ForEachWedge(top, [&](Index, Index arc) { lane.wedges[ranked_.Head(arc)] = {}; });
    lane.found.squares += squares;
  }

  const Graph& graph_;
  RankedGraph ranked_;
  std::vector<uint8_t> ways_;  // By arc of `ranked_`.
};

// By their vertices: the walks that never turn straight back.
std::array<Wide, 6> CountDirectedWalks(const Graph& graph, Interrupt& interrupt) {
  std::array<Wide, 6> walks = {0, 0, graph.arc_count()};
  std::vector<Vertex> tail_of(graph.vertex_count(), kNoVertex);  // The last `v` that it leads to.
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (interrupt.After(graph.Degree(v) + InDegree(graph, v) + 1)) break;
    uint64_t arriving = 0;  // Arms of two edges.
    uint64_t leaving = 0;
    for (const Vertex u : graph.Predecessors(v)) {
      tail_of[u] = v;
      arriving += InDegree(graph, u);
    }
    for (const Vertex w : graph.Neighbors(v)) {
      const uint64_t back = tail_of[w] == v ? 1 : 0;
      const uint64_t onward = graph.Degree(w) - back;
      arriving -= back;
      leaving += onward;
      walks[3] += InDegree(graph, v) - back;
      walks[4] += Wide{InDegree(graph, v) - back} * onward;
      if (back != 0) walks[5] -= Wide{InDegree(graph, w) - 1} * onward;
    }
    walks[5] += Wide{arriving} * leaving;
  }
  return walks;
}

}  // namespace

void AddDirectedTotals(const ShortQuestion& question, Workers& workers, Tally& tally) {
  const Graph& graph = question.graph;
  const uint32_t closing = question.lengths.max - (question.cycles ? 0 : 1);  // Most edges.
  DirectedCycles cycles;
  if (closing >= 3) {
    const DirectedCycleCounter counter(graph, workers.interrupt());
    if (workers.interrupt().stopped()) return;
    cycles = counter.Count(closing >= 4, question.table_bytes, workers);
  }
  std::array<Wide, 6> counts = CountDirectedWalks(graph, workers.interrupt());
  if (question.cycles) {
    Wide two_arcs = 0;  // With the walks that turn back, each cycle of two twice.
    for (Vertex v = 0; v < graph.vertex_count(); ++v)
      two_arcs += graph.Degree(v) * InDegree(graph, v);
    counts = {0, 0, (two_arcs - counts[3]) / 2, cycles.triangles, cycles.squares};
  } else {
    counts[4] -= 3 * cycles.triangles;
    counts[5] -= cycles.with_tails + 4 * cycles.squares;
  }
  for (uint32_t k = question.lengths.min; k <= question.lengths.max; ++k)
    tally.AddWide(k, counts[k]);
}

}  // namespace pathlift
