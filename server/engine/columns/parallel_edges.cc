#include "server/engine/columns/parallel_edges.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"

namespace pathlift {
namespace {

// Two of the parallel `rows`, as for ParallelEdges::opposed.
std::optional<ParallelEdges::RowPair> FindOpposed(const Columns& columns,
                                                  const ValueColumn& weights,
                                                  std::vector<EdgeRow>& rows) {
  const auto weight = [&](EdgeRow row) { return weights[row]; };
  const auto rises = [&](EdgeRow row) { return columns.ends(row).from < columns.ends(row).to; };
  const auto middle = std::partition(rows.begin(), rows.end(), rises);
  const std::span up(rows.begin(), middle);
  const std::span down(middle, rows.end());
  if (up.empty() || down.empty()) return std::nullopt;
  for (const auto& [some, others] : {std::pair(up, down), std::pair(down, up)}) {
    std::ranges::sort(others, {}, weight);
    for (const EdgeRow row : some) {
      if (!std::ranges::binary_search(others, weights[row], {}, weight)) return {{row, others[0]}};
    }
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const ParallelEdges>> ParallelEdges::Of(
    const LabeledGraph& stored, const ValueColumn& weights, std::span<const uint8_t> passes,
    const Memo& memo, Interrupt& interrupt) {
  const Graph& graph = stored.graph;
  const Columns& columns = *stored.columns;
  if (columns.row_count() == graph.edge_count()) return std::make_shared<const ParallelEdges>();
  const auto compare = [&]() -> absl::StatusOr<ParallelEdges> {
    ParallelEdges found;
    std::vector<EdgeRow> rows;
    for (Arc arc = 0; arc < graph.arc_count(); ++arc) {
      if (interrupt.After(8 * columns.RowsOf(arc).size())) return Interrupt::Error();
      rows.clear();
      for (const EdgeRow row : columns.RowsOf(arc)) {
        if (passes.empty() || passes[row] != 0) rows.push_back(row);
      }
      found.most_rows = std::max(found.most_rows, rows.size());
      const auto other = std::ranges::adjacent_find(
          rows, [&](auto a, auto b) { return weights[a] != weights[b]; });
      if (other == rows.end()) continue;
      if (!found.differing) found.differing = {other[0], other[1]};
      if (!found.opposed) found.opposed = FindOpposed(columns, weights, rows);
    }
    return found;
  };
  return memo.Get<ParallelEdges>(absl::StrCat("parallel/", weights.column - columns.all().data()),
                                 compare);
}

}  // namespace pathlift
