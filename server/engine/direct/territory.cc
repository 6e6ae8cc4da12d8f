#include "server/engine/direct/territory.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "server/engine/prune/survey.h"
#include "server/graph/components.h"
#include "server/graph/distances.h"
#include "server/graph/subgraph.h"

namespace pathlift {

void Territory::Refresh(uint32_t least_rank, uint64_t steps, Interrupt& interrupt) {
  constexpr uint64_t kPassesPerRefresh = 40;
  if (least_rank < least_rank_) homes_.clear();  // Probes take the starts in any order.
  const Vertex count = graph_.vertex_count();
  // A start that takes more than a few passes has had cycles to show for it.
  const uint64_t pass = count + graph_.arc_count();
  charged_ += std::min(steps - std::exchange(steps_, steps), 8 * pass);
  if (charged_ < kPassesPerRefresh * pass) return;
  charged_ = 0;

  VertexSet left(count);
  for (Vertex v = 0; v < count; ++v) left[v] = rank_[v] >= least_rank ? 1 : 0;
  const Graph rest = Induced(graph_, left, interrupt);
  std::vector<Vertex> leaders(count);
  ForEachStrongComponent(rest, interrupt, [&](Vertices component) {
    for (const Vertex v : component) leaders[v] = component.front();
  });
  const Graph strong = BuildByLists(count, rest.directed(), interrupt, [&](Vertex v, auto& heads) {
    const auto inside = [&](Vertex w) { return leaders[w] == leaders[v]; };
    std::ranges::copy_if(rest.Neighbors(v), std::back_inserter(heads), inside);
    return rest.Degree(v);
  });

  std::vector<Home> homes(count);
  uint32_t blocks = 0;
  Survey survey(strong, nullptr);
  for (Vertex root = 0; root < count && !interrupt.stopped(); ++root) {
    if (leaders[root] != root) continue;
    homes[root].block = ++blocks;
    if (strong.Degree(root) == 0 || !survey.Run({&root, 1}, kFar, interrupt)) continue;
    const auto reached = survey.reached();
    for (const Survey::Reach& reach : reached.subspan(1)) {
      homes[reach.vertex] = {blocks + 1 + reach.block, reached[survey.BlockOf(reach).entry].vertex};
    }
    blocks += reached.size();
  }
  if (interrupt.stopped()) return;
  steps_ += interrupt.work();
  homes_ = std::move(homes);
  least_rank_ = least_rank;
}

}  // namespace pathlift
