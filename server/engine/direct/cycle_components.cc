#include "server/engine/direct/cycle_components.h"

#include <algorithm>
#include <utility>

#include "server/graph/pieces.h"
#include "server/graph/subgraph.h"

namespace pathlift {

void CycleComponents::Refresh(uint32_t least_rank, uint64_t steps, Interrupt& interrupt) {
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
  const Pieces pieces = Pieces::Of(Induced(graph_, left, interrupt), interrupt);
  std::vector<Home> homes(count);
  for (Vertex v = 0; v < count; ++v) homes[v].block = pieces.count() + v;
  for (uint32_t piece = 0; piece < pieces.count(); ++piece) {
    const Vertices members = pieces.Members(piece);
    for (const Vertex v : members.subspan(1)) homes[v] = {piece, members.front()};
  }
  if (interrupt.stopped()) return;
  steps_ += interrupt.work();
  homes_ = std::move(homes);
  least_rank_ = least_rank;
}

}  // namespace pathlift
