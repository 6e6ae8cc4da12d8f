#include <algorithm>
#include <array>
#include <vector>

#include "server/engine/formulas/ranked.h"
#include "server/engine/formulas/share.h"
#include "server/engine/formulas/short_counts.h"

namespace pathlift {
namespace {

struct alignas(64) ShortCycles {
  std::array<Wide, 6> by_length = {};  // Sums wrap round on their way.
  Wide corner_degrees = 0;             // Over all triangles.
};

void AddTriangles(const RankedGraph& graph, Vertex low, WedgeWalker& walker, ShortCycles& sums) {
  uint64_t triangles = 0;
  uint64_t degrees = 0;
  uint64_t tails = 0;
  walker.ForEachTriangle(low, [&](const Triangle& it) {
    ++triangles;
    degrees += graph.Degree(it.low) + graph.Degree(it.middle) + graph.Degree(it.top);
    tails += walker.Tails(it);
  });
  sums.by_length[3] += triangles;
  sums.by_length[5] -= tails;
  sums.corner_degrees += degrees;
}

void AddWedges(Vertex top, bool rungs, WedgeWalker& walker, ShortCycles& sums) {
  sums.by_length[4] += walker.Load(top);
  for (const Vertex x : rungs ? walker.ends() : Vertices()) {
    uint64_t pairs = 0;
    walker.ForEachRung(top, x,
                       [&](auto, Vertex, uint64_t to_x, uint64_t to_y) { pairs += to_x * to_y; });
    sums.by_length[5] += pairs;
  }
  walker.Unload();
}

// Only the sums that the question needs are right.
ShortCycles CountShortCycles(const ShortQuestion& question, Workers& workers) {
  const uint32_t most = question.lengths.max;
  const bool rungs = question.cycles && most == 5;
  const bool triangles = !question.cycles || question.lengths.Contains(3) || rungs;
  const bool wedges = most >= (question.cycles ? 4 : 5);
  const RankedGraph graph(question.graph, workers.interrupt());
  if (workers.interrupt().stopped()) return {};
  const auto lanes = static_cast<unsigned>(
      std::clamp<size_t>(question.table_bytes / (8 * size_t{graph.size()}), 1, workers.threads()));
  std::vector<ShortCycles> sums(lanes);
  std::vector<WedgeWalker> walkers;
  while (walkers.size() < lanes) walkers.emplace_back(graph);
  ShareJobs(graph.size(), lanes, workers, [&](unsigned lane, Vertex v, Interrupt& interrupt) {
    if (triangles) AddTriangles(graph, v, walkers[lane], sums[lane]);
    if (wedges) AddWedges(v, rungs, walkers[lane], sums[lane]);
    interrupt.After(walkers[lane].TakeSteps());
  });
  ShortCycles all;
  for (const ShortCycles& part : sums) {
    for (size_t k = 3; k <= 5; ++k) all.by_length[k] += part.by_length[k];
    all.corner_degrees += part.corner_degrees;
  }
  return all;
}

// By length: the walks that never turn straight back, each with its reverse as one.
std::array<Wide, 6> CountShortWalks(const Graph& graph, uint32_t most, Interrupt& interrupt) {
  std::array<Wide, 6> twice = {};
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    const uint64_t degree = graph.Degree(v);
    if (interrupt.After(most < 4 ? 1 : degree + 1)) break;
    twice[2] += degree;
    twice[3] += Wide{degree} * (degree - 1);
    if (most < 4) continue;
    uint64_t arms = 0;  // Of two edges.
    uint64_t same_start = 0;
    for (const Vertex w : graph.Neighbors(v)) {
      const uint64_t onward = graph.Degree(w) - 1;
      arms += onward;
      same_start += onward * onward;
    }
    twice[4] += Wide{arms} * (degree - 1);
    twice[5] += Wide{arms} * arms - same_start;
  }
  for (Wide& walks : twice) walks /= 2;
  return twice;
}

}  // namespace

void AddShortTotals(const ShortQuestion& question, Workers& workers, Tally& tally) {
  const uint32_t most = question.lengths.max;
  const ShortCycles cycles =
      question.cycles || most >= 4 ? CountShortCycles(question, workers) : ShortCycles();
  std::array<Wide, 6> counts = cycles.by_length;
  if (!question.cycles) {
    counts = CountShortWalks(question.graph, most, workers.interrupt());
    const Wide triangles = cycles.by_length[3];
    counts[4] -= 3 * triangles;
    // A walk may go round a triangle and then on from any corner, either way round, or round it and
    // along its first edge again: 2 (degree - 2) + 1 ways for each corner.
    counts[5] -= 2 * cycles.corner_degrees - 9 * triangles + 4 * cycles.by_length[4];
  }
  for (uint32_t k = question.lengths.min; k <= most; ++k) tally.Add(k, ToBig(counts[k]));
}

}  // namespace pathlift
