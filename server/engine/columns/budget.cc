#include "server/engine/columns/budget.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "server/engine/columns/bound_rules.h"

namespace pathlift {
namespace {

// The vertices that walks from `roots`, or if `backwards` to them, reach within the budget. Nothing
// if they have more than a sixteenth of the arcs of a large graph, as then they save little.
std::optional<std::vector<Vertex>> BallWithinBudget(const Query& query, Vertices roots,
                                                    bool backwards, Interrupt& interrupt) {
  const BoundRules& bound = *query.bound;
  const Weights& weights = *bound.weights;
  const Graph graph = backwards ? bound.graph().Reversed() : bound.graph();
  const uint64_t most_arcs = std::max<uint64_t>(1 << 14, graph.arc_count() / 16);
  std::vector<EdgeRow> rows;
  const auto cost_of_step = [&](Vertex v, Vertex w) {
    rows.clear();
    backwards ? bound.AddRows(w, v, rows) : bound.AddRows(v, w, rows);
    Int128 least = bound.each() ? kEndless : weights.Cost(weights.OfRows(rows));
    for (const EdgeRow row : bound.each() ? rows : EdgeRows())
      least = std::min(least, weights.Cost(weights.OfRows({&row, 1})));
    return least + weights.Cost(weights.OfVertex(w));
  };

  using Entry = std::pair<Int128, Vertex>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  for (const Vertex root : roots) queue.emplace(0, root);
  absl::flat_hash_set<Vertex> settled(query.avoid.begin(), query.avoid.end());
  std::vector<Vertex> ball;
  for (uint64_t arcs = 0; !queue.empty();) {
    const auto [cost, v] = queue.top();
    queue.pop();
    if (!settled.insert(v).second) continue;
    ball.push_back(v);
    arcs += graph.Degree(v);
    if (arcs > most_arcs || interrupt.After(30 + 30 * graph.Degree(v))) return std::nullopt;
    for (const Vertex w : graph.Neighbors(v)) {
      if (settled.contains(w)) continue;
      const Int128 reached = cost + cost_of_step(v, w);
      if (reached <= weights.most_key()) queue.emplace(reached, w);
    }
  }
  std::ranges::sort(ball);
  return ball;
}

}  // namespace

void ApplyBudget(Query& query, Interrupt& interrupt) {
  if (query.rules.max_weight.empty() || !query.bound->weights->adds()) return;
  const Weights& weights = *query.bound->weights;
  const Int128 step = weights.LeastCostOfStep();
  if (step > 0) {
    const Int128 budget = weights.most_key() - (query.cycles ? 0 : weights.LeastCostOfVertex());
    query.lengths.max = std::clamp<Int128>(budget / step + 1, query.lengths.min, query.lengths.max);
  }
  if (step < 0 || weights.LeastCostOfVertex() < 0) return;
  if (!query.sources.empty()) {
    query.region = BallWithinBudget(query, query.sources, /*backwards=*/false, interrupt);
  } else if (!query.targets.empty()) {
    query.region = BallWithinBudget(query, query.targets, /*backwards=*/true, interrupt);
  } else if (!query.through.empty() && (query.cycles || !query.bound->graph().directed())) {
    query.region =
        BallWithinBudget(query, Vertices(query.through).first(1), /*backwards=*/false, interrupt);
  }
}

}  // namespace pathlift
