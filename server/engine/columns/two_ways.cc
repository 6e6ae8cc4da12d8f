#include "server/engine/columns/two_ways.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "server/base/in_steps.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

absl::StatusOr<TwoWays> BuildTwoWays(const LabeledGraph& stored, const Filter* filter,
                                     Interrupt& interrupt) {
  const Columns& columns = *stored.columns;
  const Vertex count = stored.graph.vertex_count();
  const auto for_each_end = [&](auto visit) {
    return ForEachInSteps(columns.row_count(), interrupt, [&](EdgeRow row) {
      const auto [from, to] = columns.ends(row);
      if (from == to || (filter != nullptr && filter->rows[row] == 0)) return;
      visit(from, uint64_t{to} << 32 | row);
      visit(to, uint64_t{from} << 32 | row);
    });
  };
  // Each vertex has a stretch of `ways`: its neighbours, each with a row that leads there.
  std::vector<uint32_t> starts(size_t{count} + 1);
  if (!for_each_end([&](Vertex v, uint64_t) { ++starts[v]; })) return Interrupt::Error();
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<uint64_t> ways(starts.back());
  if (!for_each_end([&](Vertex v, uint64_t way) { ways[--starts[v]] = way; }))
    return Interrupt::Error();

  TwoWays both;
  both.rows.reserve(ways.size());
  both.graph = BuildByLists(count, /*directed=*/true, interrupt, [&](Vertex v, auto& heads) {
    const std::span own(ways.data() + starts[v], ways.data() + starts[v + 1]);
    std::ranges::sort(own);
    for (size_t i = 0; i < own.size(); ++i) {
      both.rows.push_back(static_cast<EdgeRow>(own[i]));
      if (i + 1 < own.size() && own[i + 1] >> 32 == own[i] >> 32) continue;
      heads.push_back(own[i] >> 32);
      both.first.push_back(both.rows.size());
    }
    return 16 * own.size();
  });
  if (interrupt.stopped()) return Interrupt::Error();
  return both;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const TwoWays>> TwoWays::Of(const LabeledGraph& stored,
                                                           const Filter* filter, const Memo& memo,
                                                           Interrupt& interrupt) {
  return memo.Get<TwoWays>("two-ways", [&] { return BuildTwoWays(stored, filter, interrupt); });
}

}  // namespace pathlift
