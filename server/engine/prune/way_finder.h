#ifndef PATHLIFT_SERVER_ENGINE_PRUNE_WAY_FINDER_H_
#define PATHLIFT_SERVER_ENGINE_PRUNE_WAY_FINDER_H_

// Finds the way to the next solution after a silence, and skips all dead ends before it at once.
//
// It searches depth first in the tree's own order, but for a simpler problem: any path to a last
// vertex that is short enough. A vertex from which that has failed with r edges to spare is not
// tried again with r or fewer. This is Johnson's blocking (1975), for one stretch of silence. It
// is sound because whatever stood in that vertex's way has failed too by the time that it is free.
// So the way is found in O(k m), or in O(m) if the length does not bind.
//
//   x -> a -> (a large region whose only exit is x)
//   x -> b -> (the same region)        is blocked by then, and costs nothing
//   x -> c -> last                     the way:  c

#include <cstdint>
#include <vector>

#include "platform/zeroed.h"
#include "server/base/interrupt.h"
#include "server/graph/graph.h"

namespace pathlift {

enum class Prospect : uint8_t { kDead, kWay, kUnknown };

class WayFinder {
 public:
  // The `room` for a path whose length does not bind.
  static constexpr uint32_t kAnyRoom = UINT32_MAX - 2;

  explicit WayFinder(Vertex vertex_count) : vertex_count_(vertex_count) {}

  // Looks for a path of 1 to `room` edges from `first` to a vertex that is `last`, along the lists
  // `onward(v)`, over vertices for which `open(v, room left there)` holds. kUnknown if interrupted.
  //
  // What has failed is remembered until Forget. Between calls a vertex may become open only if it
  // is the next call's `first`.
  template <typename Onward, typename Open, typename Last>
  Prospect Explore(Vertex first, uint32_t room, Onward onward, Open open, Last last,
                   Interrupt& interrupt) {
    if (blocked_.size() == 0) blocked_ = Zeroed<uint32_t>(vertex_count_);
    stack_.clear();
    const auto arrives = [&](Vertex v, uint32_t left) {
      if (blocked_[v] == 0) touched_.push_back(v);
      blocked_[v] = kOnStack;
      const Vertices next = left > 0 ? onward(v) : Vertices();
      stack_.push_back({v, left, next});
      interrupt.After(4 + 2 * next.size());
      for (const Vertex w : next) {
        if (last(w) && blocked_[w] != kOnStack && open(w, 0)) return true;
      }
      return false;
    };
    if (blocked_[first] > room) return Prospect::kDead;
    for (bool arrived = arrives(first, room); !stack_.empty();) {
      if (arrived) return Prospect::kWay;
      if (interrupt.stopped()) return Prospect::kUnknown;
      Step& top = stack_.back();
      if (top.untried.empty()) {
        blocked_[top.vertex] = top.room + 1;
        stack_.pop_back();
        continue;
      }
      const Vertex w = top.untried.front();
      top.untried = top.untried.subspan(1);
      const uint32_t left = room == kAnyRoom ? room : top.room - 1;
      if (blocked_[w] <= left && open(w, left)) arrived = arrives(w, left);
    }
    // Others have failed that could have ended at `first`.
    if (last(first)) Forget();
    return Prospect::kDead;
  }

  // For a choice that is known not to be dead: makes it the whole way.
  Prospect Arrive(Vertex v) {
    stack_ = {{v, 0, {}}};
    return Prospect::kWay;
  }

  // After kWay: the path up to the vertex before the last. All that comes before it in the order
  // of the lists is dead. After kUnknown: the same for where the search had got to.
  std::vector<Vertex> way() const {
    std::vector<Vertex> way;
    for (const Step& step : stack_) way.push_back(step.vertex);
    return way;
  }

  void Forget() {
    for (const Vertex v : touched_) blocked_[v] = 0;
    touched_.clear();
  }

 private:
  static constexpr uint32_t kOnStack = UINT32_MAX;

  struct Step {
    Vertex vertex;
    uint32_t room;
    Vertices untried;
  };

  Vertex vertex_count_;
  Zeroed<uint32_t> blocked_;  // By vertex: one more than the room with which it has failed.
  std::vector<Vertex> touched_;
  std::vector<Step> stack_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PRUNE_WAY_FINDER_H_
