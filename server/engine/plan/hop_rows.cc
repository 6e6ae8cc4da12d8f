// What a plan tells for a table of its solutions.

#include <algorithm>
#include <vector>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/columns/row_choices.h"
#include "server/engine/engine.h"
#include "server/engine/method.h"

namespace pathlift {

void Plan::FindHopRows(Vertices solution, EdgeRow open, std::vector<EdgeRow>& rows) const {
  const size_t hops = solution.size() - (query_.cycles ? 0 : 1);
  rows.assign(hops, open);
  const LabeledGraph& stored = *method_->instance().stored;
  if (stored.columns == nullptr) return;
  const BoundRules* const bound = query_.bound.get();
  const bool chooses = bound != nullptr && !bound->any() && bound->rules.parallel != Parallel::kSum;
  const bool by_weight = chooses && !bound->rules.weight.empty();
  if (chooses && (bound->pattern || bound->totals_differ)) {
    rows = ChosenRows(*bound, solution).value_or(rows);
    return;
  }
  thread_local std::vector<EdgeRow> allowed;
  for (size_t hop = 0; hop < hops; ++hop) {
    const Vertex from = solution[hop];
    const Vertex to = solution[hop + 1 == solution.size() ? 0 : hop + 1];
    allowed.clear();
    if (bound != nullptr) bound->AddRows(from, to, allowed);
    const EdgeRows parallel =
        bound != nullptr ? EdgeRows(allowed) : stored.columns->RowsOf(stored.graph.ArcOf(from, to));
    if (parallel.size() == 1) {
      rows[hop] = parallel.front();
    } else if (by_weight) {
      const auto weigh = [&](const EdgeRow& row) { return bound->weights->OfRows({&row, 1}); };
      rows[hop] = *std::ranges::find(parallel, bound->weights->OfRows(parallel), weigh);
    }
  }
}

std::vector<Plan::TotalKind> Plan::total_kinds() const {
  const auto kind_of = [](const Weights& weights) {
    if (!weights.keys_are_costs() || weights.unit() < 0) return TotalKind::kAny;
    if (weights.most_digits() <= 18) return TotalKind::kInt64;
    return weights.most_digits() <= 38 ? TotalKind::kWhole : TotalKind::kAny;
  };
  std::vector<TotalKind> kinds;
  if (query_.bound == nullptr) return kinds;
  if (query_.bound->weights) kinds.push_back(kind_of(*query_.bound->weights));
  for (const FurtherTotal& total : query_.bound->totals) kinds.push_back(kind_of(total.weights));
  return kinds;
}

}  // namespace pathlift
