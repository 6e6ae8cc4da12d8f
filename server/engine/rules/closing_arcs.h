#ifndef PATHLIFT_SERVER_ENGINE_RULES_CLOSING_ARCS_H_
#define PATHLIFT_SERVER_ENGINE_RULES_CLOSING_ARCS_H_

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "platform/zeroed.h"
#include "server/base/sorted.h"
#include "server/engine/walks/walk_graph.h"

namespace pathlift {

// The arcs that lead back to the start of a cycle. Those of a node are looked up once for a start.
class ClosingArcs {
 public:
  // For the nodes below `node_count`. Refers to the graph.
  ClosingArcs(const WalkGraph& walks, WalkNode node_count)
      : walks_(walks), places_(Zeroed<Place>::Sparse(node_count)) {}

  void Restart(Vertex start) {
    for (const WalkNode node : known_) places_[node] = {};
    known_.clear();
    arcs_.assign(1, 0);
    start_ = start;
  }

  // In their order. They last until the next call.
  [[gnu::always_inline]] std::span<const WalkArc> From(WalkNode node) {
    if (places_[node].first == 0) [[unlikely]] {
      LookUp(node);
    }
    return {arcs_.data() + places_[node].first, places_[node].count};
  }

  // The steps since the last call.
  uint64_t TakeSteps() { return std::exchange(steps_, 0); }

 private:
  struct Place {
    uint32_t first;  // In `arcs_`, or 0 if unknown.
    uint32_t count;
  };

  // Without times, arcs are sorted by their heads.
  [[gnu::noinline]] void LookUp(WalkNode node) {
    const Vertex* const heads = walks_.heads.data();
    const auto first = static_cast<uint32_t>(arcs_.size());
    const WalkArc end = walks_.first[node + 1];
    WalkArc arc = walks_.first[node];
    if (!walks_.timeline)
      arc += CountWhile(heads + arc, end - arc, [&](Vertex v) { return v < start_; });
    steps_ += walks_.timeline ? 4 + (end - arc) / 4 : 8;
    for (; arc < end && (walks_.timeline || heads[arc] == start_); ++arc) {
      if (heads[arc] == start_) arcs_.push_back(arc);
    }
    places_[node] = {first, static_cast<uint32_t>(arcs_.size() - first)};
    known_.push_back(node);
  }

  const WalkGraph& walks_;
  Vertex start_ = 0;
  Zeroed<Place> places_;  // By node.
  std::vector<WalkNode> known_;
  std::vector<WalkArc> arcs_;
  uint64_t steps_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_CLOSING_ARCS_H_
