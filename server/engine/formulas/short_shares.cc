// The short solutions on each edge, from which those on each vertex follow.

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "server/engine/formulas/ranked.h"
#include "server/engine/formulas/share.h"
#include "server/engine/formulas/short_counts.h"

namespace pathlift {
namespace {

using ByArc = std::vector<uint64_t>;  // Sums wrap round on their way.

class ShortShares {
 public:
  using Index = RankedGraph::Index;

  ShortShares(const ShortQuestion& question, Workers& workers, Tally& tally)
      : question_(question),
        workers_(workers),
        tally_(tally),
        graph_(question.graph, workers.interrupt()) {}

  void AddCycles() {
    const auto add = [&](uint32_t length, const ByArc& cycles) {
      Credit(length, [&](Vertex, Index arc) { return cycles[arc]; });
    };
    if (question_.lengths.Contains(3)) add(3, Triangles([](Vertex) { return 1; }));
    if (question_.lengths.Contains(4)) add(4, Squares());
    if (question_.lengths.Contains(5)) add(5, Pentagons());
    Finish();
  }

  // An arm of an arc u v is a path that goes on from v and keeps off u. A path through an edge is
  // the edge with an arm at each end, unless the arms meet.
  void AddPaths() {
    const uint32_t most = question_.lengths.max;
    const ByArc triangles = most >= 4 ? Triangles([](Vertex) { return 1; }) : ByArc();
    const ByArc squares = most >= 5 ? Squares() : ByArc();
    const ByArc tails =
        most >= 5 ? Triangles([&](Vertex apex) { return graph_.Degree(apex) - 2; }) : ByArc();
    // By length and vertex: the paths that end there. Arms have 1, 2 or 3 vertices.
    std::array<std::vector<Wide>, 6> ending;
    const auto arms1 = [&](Vertex, Vertex v, Index) { return graph_.Degree(v) - 1; };
    const auto arms2 = [&](Vertex u, Vertex v, Index arc) {
      return static_cast<uint64_t>(ending[3][v]) - arms1(v, u, arc) - triangles[arc];
    };
    const auto arms3 = [&](Vertex u, Vertex v, Index arc) {
      return static_cast<uint64_t>(ending[4][v]) - arms2(v, u, arc) -
             triangles[arc] * (graph_.Degree(u) - 2) - squares[arc];
    };
    // `both_ways` gives the paths that have an arm at each end of the edge.
    const auto add = [&](uint32_t length, auto arms, auto both_ways) {
      if (length > most) return;
      ending[length].resize(graph_.size());
      graph_.ForEachArc(workers_.interrupt(), [&](Vertex u, Index arc) {
        ending[length][u] += arms(u, graph_.Head(arc), arc);
      });
      if (!question_.lengths.Contains(length)) return;
      for (Vertex v = 0; v < twice_.size(); ++v) twice_[v] += ending[length][v];
      Credit(length, [&](Vertex u, Index arc) {
        const Vertex v = graph_.Head(arc);
        return length == 2 ? 1 : arms(u, v, arc) + arms(v, u, arc) + both_ways(u, v, arc);
      });
    };
    const auto none = [](Vertex, Vertex, Index) { return uint64_t{0}; };
    const auto itself = [](Vertex, Vertex, Index) { return uint64_t{1}; };
    add(2, itself, none);
    add(3, arms1, none);
    add(4, arms2, [&](Vertex u, Vertex v, Index arc) {
      return arms1(u, v, arc) * arms1(v, u, arc) - triangles[arc];
    });
    add(5, arms3, [&](Vertex u, Vertex v, Index arc) {
      return arms2(u, v, arc) * arms1(v, u, arc) + arms2(v, u, arc) * arms1(u, v, arc) -
             2 * (tails[arc] + squares[arc]);
    });
    Finish();
  }

 private:
  struct Lane {
    WedgeWalker walker;
    ByArc sums;
    Zeroed<uint64_t> onward;  // By the end of a wedge: the ways on to the top by three edges.
  };

  // Calls `add(lane, v)` for each vertex, and sums up the lanes. Only one arc of an edge need be
  // given its amount: both then have the sum of the two.
  template <typename Add>
  ByArc SumByEdge(Add add) {
    const size_t lane_bytes = 8 * size_t{graph_.arc_count()} + 16 * size_t{graph_.size()};
    const size_t count =
        std::clamp<size_t>(question_.table_bytes / lane_bytes, 1, workers_.threads());
    if (workers_.interrupt().stopped()) return {};
    std::vector<Lane> lanes;
    while (lanes.size() < count) {
      lanes.push_back(
          {WedgeWalker(graph_), ByArc(graph_.arc_count()), Zeroed<uint64_t>(graph_.size())});
    }
    ShareJobs(graph_.size(), count, workers_, [&](unsigned lane, Vertex v, Interrupt& interrupt) {
      add(lanes[lane], v);
      interrupt.After(lanes[lane].walker.TakeSteps());
    });
    ByArc& sums = lanes.front().sums;
    std::vector<Index> seen(graph_.size());  // Tails come in the order of each head's list.
    graph_.ForEachArc(workers_.interrupt(), [&](Vertex u, Index arc) {
      const Vertex v = graph_.Head(arc);
      if (v < u) return;
      const Index back = graph_.Begin(v) + seen[v]++;
      uint64_t sum = 0;
      for (const Lane& lane : lanes) sum += lane.sums[arc] + lane.sums[back];
      sums[arc] = sums[back] = sum;
    });
    return std::move(sums);
  }

  // For each edge, the sum of `weight(third corner)` over its triangles.
  template <typename Weight>
  ByArc Triangles(Weight weight) {
    return SumByEdge([&](Lane& lane, Vertex low) {
      lane.walker.ForEachTriangle(low, [&](const Triangle& it) {
        lane.sums[it.low_middle] += weight(it.top);
        lane.sums[it.low_top] += weight(it.middle);
        lane.sums[it.middle_top] += weight(it.low);
      });
    });
  }

  // Gives both edges of each wedge `cycles(a, x)`.
  template <typename Cycles>
  void CreditWedges(Lane& lane, Vertex top, Cycles cycles) const {
    lane.walker.ForEachWedge(top, [&](Index down, Index arc) {
      const uint64_t amount = cycles(graph_.Head(down), graph_.Head(arc));
      lane.sums[down] += amount;
      lane.sums[arc] += amount;
    });
  }

  ByArc Squares() {
    return SumByEdge([&](Lane& lane, Vertex top) {
      lane.walker.Load(top);
      CreditWedges(lane, top, [&](Vertex, Vertex x) { return lane.walker.Wedges(x) - 1; });
      lane.walker.Unload();
    });
  }

  ByArc Pentagons() {
    ByArc sums = SumByEdge([&](Lane& lane, Vertex v) {
      AddRungs(lane, v);
      lane.walker.ForEachTriangle(v, [&](const Triangle& it) {
        const uint64_t tails = lane.walker.Tails(it);
        for (const Index arc : {it.low_middle, it.low_top, it.middle_top}) lane.sums[arc] -= tails;
      });
    });
    // A tail was itself passed twice, for each triangle below its top at its lower end. A triangle
    // is noted at the first tail of each corner, and then holds for the corner's higher tails too.
    const ByArc first_tails = SumByEdge([&](Lane& lane, Vertex low) {
      const auto note = [&](Vertex corner, Index arc) {
        if (arc < graph_.End(corner)) ++lane.sums[arc];
      };
      lane.walker.ForEachTriangle(low, [&](const Triangle& it) {
        note(it.low, it.low_top + 1);
        note(it.middle, it.middle_top + 1);
        note(it.top, graph_.FirstUp(it.top));
      });
    });
    std::vector<uint64_t> below(graph_.size());
    graph_.ForEachArc(workers_.interrupt(), [&](Vertex u, Index arc) {
      if (graph_.Head(arc) > u) sums[arc] -= 2 * (below[u] += first_tails[arc]);
    });
    return sums;
  }

  // Credits the edges of all pairs of wedges with a rung, those that share their middle too.
  void AddRungs(Lane& lane, Vertex top) const {
    WedgeWalker& walker = lane.walker;
    walker.Load(top);
    for (const Vertex x : walker.ends()) {
      walker.ForEachRung(top, x, [&](Index arc, Vertex y, uint64_t to_x, uint64_t to_y) {
        if (walker.Wedges(y) == 0) return;
        lane.sums[arc] += to_x * to_y;
        lane.onward[x] += to_y;
        lane.onward[y] += to_x;
      });
    }
    CreditWedges(lane, top, [&](Vertex a, Vertex x) {
      return lane.onward[x] - (walker.Wedges(a) - walker.Adjacent(x));
    });
    for (const Vertex x : walker.ends()) lane.onward[x] = 0;
    walker.Unload();
  }

  // `solutions(u, arc)` gives those of this length on the edge, for each arc that leads up.
  template <typename Solutions>
  void Credit(uint32_t length, Solutions solutions) {
    Wide uses = 0;
    graph_.ForEachArc(workers_.interrupt(), [&](Vertex u, Index arc) {
      const Vertex v = graph_.Head(arc);
      if (v < u) return;
      const uint64_t amount = solutions(u, arc);
      uses += amount;
      if (tally_.by_vertex()) {
        twice_[u] += amount;
        twice_[v] += amount;
      } else {
        tally_.Credit(Edge{graph_.Original(u), graph_.Original(v)}, amount);
      }
    });
    tally_.Add(length, ToBig(uses / (question_.cycles ? length : length - 1)));
  }

  void Finish() {
    for (Vertex v = 0; v < twice_.size(); ++v) tally_.CreditWide(graph_.Original(v), twice_[v] / 2);
  }

  const ShortQuestion& question_;
  Workers& workers_;
  Tally& tally_;
  const RankedGraph graph_;
  // By vertex, if the tally asks. A solution has two edges at each of its vertices, or one and an
  // end.
  std::vector<Wide> twice_ = std::vector<Wide>(tally_.by_vertex() ? graph_.size() : 0);
};

}  // namespace

void AddShortShares(const ShortQuestion& question, Workers& workers, Tally& tally) {
  ShortShares shares(question, workers, tally);
  if (question.cycles) {
    shares.AddCycles();
  } else {
    shares.AddPaths();
  }
}

}  // namespace pathlift
