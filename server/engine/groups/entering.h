#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_ENTERING_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_ENTERING_H_

// A walk graph, indexed for searches that go backwards from a target.

#include <cstdint>
#include <span>
#include <vector>

#include "server/engine/walks/walk_graph.h"

namespace pathlift {

class Entering final : public Derived {
 public:
  struct Way {
    WalkNode tail;
    WalkArc arc;
    EdgeRow row;  // If solutions have edges.
  };

  // After an interrupt it means nothing.
  Entering(const WalkGraph& walks, Vertex vertex_count, Interrupt& interrupt);

  std::span<const Way> Into(WalkNode node) const {
    return {ways_.data() + first_way_[node], ways_.data() + first_way_[node + 1]};
  }
  // The nodes of this vertex at which a solution may end.
  std::span<const WalkNode> EndingsAt(Vertex v) const {
    return {endings_.data() + first_ending_[v], endings_.data() + first_ending_[v + 1]};
  }

  size_t memory_bytes() const override {
    return sizeof(uint32_t) *
           (first_way_.size() + 3 * ways_.size() + first_ending_.size() + endings_.size());
  }

 private:
  std::vector<uint32_t> first_way_;
  std::vector<Way> ways_;
  std::vector<uint32_t> first_ending_;
  std::vector<WalkNode> endings_;
};

// Of those that `starts` has, the one at `v`; or none.
std::span<const WalkNode> StartAt(const WalkGraph& walks, std::span<const WalkNode> starts,
                                  Vertex v);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_ENTERING_H_
