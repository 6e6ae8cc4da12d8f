#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "server/engine/formulas/formulas.h"
#include "server/engine/formulas/round_trips.h"
#include "server/engine/formulas/short_counts.h"

namespace pathlift {
namespace {

constexpr uint32_t kLongestShort = 5;

// Whether short_counts.h can count these solutions.
bool IsShort(const Instance& instance, CountBy by) {
  const uint32_t most = instance.directed && instance.cycles ? kLongestShort - 1 : kLongestShort;
  return instance.lengths.max <= most && (!instance.directed || by < CountBy::kVertex);
}

// Whether round_trips.h can. It keeps the sixths of the walks on an arc in 64 bits. Five further
// vertices make such a walk, or two arcs and a vertex.
bool SuitsRoundTrips(const Instance& instance) {
  const auto arcs = static_cast<double>(instance.graph.arc_count());
  const double degree = instance.graph.highest_degree();
  return instance.cycles && instance.lengths.max <= kLongestRoundTrip &&
         6 * degree * std::min(arcs * arcs, degree * degree * degree * degree) < 0x1p63;
}

void AddCycles(const Graph& graph, Lengths lengths, const TripsByArc& cycles, Tally& tally) {
  for (uint32_t length = lengths.min; length <= lengths.max; ++length) {
    Wide uses = 0;
    for (Vertex v = 0; v < graph.vertex_count(); ++v) {
      Wide leaving = 0;
      for (Arc arc = graph.FirstArc(v); arc < graph.FirstArc(v + 1); ++arc) {
        const Vertex w = graph.HeadOf(arc);
        leaving += cycles[arc][length];
        if (tally.by_edge() && (graph.directed() || v < w))
          tally.Credit(Edge{v, w}, cycles[arc][length]);
      }
      if (!graph.directed()) leaving /= 2;
      if (tally.by_vertex()) tally.CreditWide(v, leaving);
      uses += leaving;
    }
    tally.AddWide(length, uses / length);
  }
}

class Formula final : public Method {
 public:
  Formula(std::shared_ptr<const Instance> instance, size_t table_bytes)
      : Method("formula", std::move(instance)), table_bytes_(table_bytes) {}

  bool is_quick() const override { return IsShort(instance(), CountBy::kTotal); }

  // Round trips look at the arcs near each root. Shorter cycles are as quick by halves.
  std::optional<double> Estimate(Task task, uint64_t /*effort*/,
                                 Interrupt& interrupt) const override {
    const Graph& graph = instance().graph;
    if (task != Task::kCount || instance().lengths.max <= kLongestShort) return std::nullopt;
    const auto arcs = static_cast<double>(graph.arc_count());
    std::vector<double> near(graph.vertex_count(), 1);
    for (uint32_t edges = 0; edges < (instance().lengths.max + 1) / 2; ++edges) {
      if (interrupt.After(graph.arc_count())) return std::nullopt;
      const std::vector<double> nearer = std::exchange(near, std::vector<double>(near.size()));
      for (Vertex v = 0; v < near.size(); ++v) {
        for (const Vertex w : graph.Neighbors(v)) near[v] = std::min(near[v] + nearer[w], arcs);
      }
    }
    return std::accumulate(near.begin(), near.end(), arcs);
  }

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    const Instance& it = instance();
    const bool is_short = IsShort(it, by);
    const unsigned lanes = RoundTripLanes(it.graph, table_bytes_, workers.threads());
    if (!SuitsFormula(it) || shard.count > 1) return std::nullopt;
    if (!is_short && (!SuitsRoundTrips(it) || lanes == 0)) return std::nullopt;
    const Graph graph = it.PresentGraph(workers.interrupt());
    if (workers.interrupt().stopped()) return std::nullopt;
    Tally tally(graph, by);
    if (is_short) {
      AddShort(graph, workers, tally);
    } else {
      TripsByArc trips = CountRoundTrips(graph, it.lengths.max, lanes, workers);
      RemoveFigureEights(graph, it.lengths, lanes, workers, trips);
      if (!workers.interrupt().stopped()) AddCycles(graph, it.lengths, trips, tally);
    }
    if (workers.interrupt().stopped()) return std::nullopt;
    return Tally::Sum({&tally, 1});
  }

 private:
  void AddShort(const Graph& graph, Workers& workers, Tally& tally) const {
    const Instance& it = instance();
    if (it.lengths.min == 1) {
      tally.Add(1, uint64_t{it.size()});
      for (Vertex v = 0; v < graph.vertex_count() && tally.by_vertex(); ++v) {
        tally.Credit(v, uint64_t{it.Has(v) ? 1U : 0U});
      }
    }
    const ShortQuestion question = {
        graph, it.cycles, {std::max(it.lengths.min, 2U), it.lengths.max}, table_bytes_};
    if (it.directed) return AddDirectedTotals(question, workers, tally);
    (tally.by_part() ? AddShortShares : AddShortTotals)(question, workers, tally);
  }

  size_t table_bytes_;
};

}  // namespace

bool SuitsFormula(const Instance& instance) {
  return (instance.lengths.max <= kLongestShort || SuitsRoundTrips(instance)) &&
         instance.named.empty() && instance.graph.arc_count() < UINT32_MAX / 2;
}

bool FormulaIsEnough(const Instance& instance) {
  return SuitsFormula(instance) && IsShort(instance, CountBy::kEdge);
}

bool FormulaIsBest(const Instance& instance) {
  constexpr uint64_t kFewestEdges = 50'000;
  constexpr uint64_t kMostEdgesPerVertex = 64;
  const uint64_t edges = instance.graph.edge_count();
  return FormulaIsEnough(instance) && edges >= kFewestEdges &&
         edges <= kMostEdgesPerVertex * instance.size();
}

MethodPointer CountByFormula(std::shared_ptr<const Instance> instance, size_t table_bytes) {
  return std::make_shared<Formula>(std::move(instance), table_bytes);
}

}  // namespace pathlift
