#ifndef PATHLIFT_SERVER_ENGINE_RANKING_DIJKSTRA_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_DIJKSTRA_H_

// The labels and the heap of Dijkstra's search. The caller supplies the arcs, so one class serves
// plain searches, A* and flows:
//
//   search.Reach(start, 0, kNoVertex, 0);
//   while (search.frontier() <= limit) {
//     const Vertex v = search.Settle();
//     for (each arc from v to w) search.Reach(w, search.cost(v) + cost of the arc, v, tie);
//   }
//
// A search costs time and memory only for the nodes that it reaches. `Cost` is int64_t or Int128.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "platform/zeroed.h"
#include "server/graph/graph.h"

namespace pathlift {

// Three of these may be added up. No simple path costs more than an eighth of it.
template <typename Cost>
inline constexpr Cost kUnreachable = Cost{1} << (8 * sizeof(Cost) - 3);

// A sum of any number of costs, some of which may be kUnreachable.
template <typename Cost>
Cost CappedSum(Cost first, Cost second) {
  return std::min(first + second, kUnreachable<Cost>);
}

// What Settle and its share of the heap take, in the steps that an Interrupt counts.
inline constexpr uint64_t kStepsToSettle = 16;

template <typename Cost>
class Dijkstra {
 public:
  explicit Dijkstra(size_t node_count) : labels_(Zeroed<Label>::Sparse(node_count)) {}

  void Clear() {
    for (const Vertex node : reached_) labels_[node] = {};
    reached_.clear();
    heap_.clear();
  }

  // Does nothing unless this way to the node is cheaper than all before. It must not be cheaper
  // than a settled node. Nodes of equal cost are settled by rising `tie`, and then by number.
  void Reach(Vertex node, Cost cost, Vertex parent, uint32_t tie) {
    Label& label = labels_[node];
    if (kUnreachable<Cost> - cost <= label.saving) return;
    if (label.saving == 0) reached_.push_back(node);
    label = {kUnreachable<Cost> - cost, parent, tie};
    heap_.push_back({cost, uint64_t{tie} << 32 | node});
    std::push_heap(heap_.begin(), heap_.end(), IsLater());
  }

  // The cost of the node that is to be settled next, or kUnreachable if there is none.
  Cost frontier() const { return heap_.empty() ? kUnreachable<Cost> : heap_.front().cost; }

  // Requires that there is one.
  Vertex Settle() {
    const Vertex settled = heap_.front().node();
    do {
      std::pop_heap(heap_.begin(), heap_.end(), IsLater());
      heap_.pop_back();
    } while (!heap_.empty() && heap_.front().cost > cost(heap_.front().node()));
    return settled;
  }

  // Of the cheapest way that is known. The cost is kUnreachable if none is.
  Cost cost(Vertex node) const { return kUnreachable<Cost> - labels_[node].saving; }
  Vertex parent(Vertex node) const { return labels_[node].parent; }
  uint32_t tie(Vertex node) const { return labels_[node].tie; }
  // Its nodes, from a start on. Requires a node that has been reached.
  std::vector<Vertex> WayTo(Vertex node) const {
    std::vector<Vertex> way;
    for (; node != kNoVertex; node = parent(node)) way.push_back(node);
    std::ranges::reverse(way);
    return way;
  }

  size_t reached_count() const { return reached_.size(); }

 private:
  struct Label {
    Cost saving;  // Against kUnreachable, so that a label of zeros has not been reached.
    Vertex parent;
    uint32_t tie;
  };
  struct Entry {
    Vertex node() const { return static_cast<Vertex>(tie_and_node); }
    Cost cost;
    uint64_t tie_and_node;
  };
  struct IsLater {
    bool operator()(const Entry& a, const Entry& b) const {
      return a.cost != b.cost ? a.cost > b.cost : a.tie_and_node > b.tie_and_node;
    }
  };

  Zeroed<Label> labels_;
  std::vector<Vertex> reached_;
  std::vector<Entry> heap_;  // Its top is never an outdated entry.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_DIJKSTRA_H_
