// MatchingRefutes of tests.h.

#include <algorithm>
#include <utility>
#include <vector>

#include "server/engine/prune/tests.h"
#include "server/graph/components.h"

namespace pathlift {
namespace {

// A matching of tails to heads. A tail is a vertex, and its heads are its successors and, if it may
// be last, the end. The only tip is nobody's successor, so its place among the heads is the end's.
class Successors {
 public:
  Successors(const Residue& residue, Interrupt& interrupt)
      : residue_(residue),
        interrupt_(interrupt),
        end_(residue.tips.size() == 1 ? residue.tips.front() : residue.size()),
        tail_of_(residue.size() + 1, kNoVertex),
        head_of_(residue.size(), kNoVertex),
        via_(residue.size() + 1, kNoVertex) {}

  // Matches one more tail, if it can.
  bool Augment(Vertex start) {
    seen_.clear();
    Vertex free = kNoVertex;
    for (size_t i = 0; i <= seen_.size() && free == kNoVertex; ++i) {
      const Vertex tail = i == 0 ? start : tail_of_[seen_[i - 1]];
      if (interrupt_.stopped()) return false;
      ForEachHead(tail, [&](Vertex head) {
        if (free != kNoVertex || via_[head] != kNoVertex) return;
        via_[head] = tail;
        seen_.push_back(head);
        if (tail_of_[head] == kNoVertex) free = head;
      });
    }
    if (free == kNoVertex) return false;  // What this search has reached stays closed.
    for (Vertex head = free; head != kNoVertex; head = std::exchange(head_of_[via_[head]], head)) {
      tail_of_[head] = via_[head];
    }
    for (const Vertex head : seen_) via_[head] = kNoVertex;
    return true;
  }

  // Requires one tip, and all tails to be matched. A path through all vertices is then a perfect
  // matching that forms one cycle with the tip. An arc is in some perfect matching if its tail and
  // its head's tail can trade, which means that they are in one strong component of trades (Regin,
  // 1994). Returns whether those arcs connect all vertices.
  bool UsableArcsConnect() {
    const std::vector<Vertex> groups =
        StrongLeaders([&](Vertex /*tail*/, Vertex head) { return tail_of_[head]; });
    const std::vector<Vertex> parts = StrongLeaders([&](Vertex tail, Vertex head) {
      return groups[tail] == groups[tail_of_[head]] ? head : tail;
    });
    return std::ranges::count(parts, parts.front()) == std::ssize(parts);
  }

 private:
  template <typename Visit>
  void ForEachHead(Vertex tail, Visit visit) {
    interrupt_.After(2 + residue_.graph.Degree(tail));
    for (const Vertex head : residue_.graph.Neighbors(tail)) {
      if (head != end_) visit(head);
    }
    if (residue_.last[tail] != 0) visit(end_);
  }

  // By vertex: a name of its strong component, under arcs from each tail to `to(tail, head)`.
  template <typename To>
  std::vector<Vertex> StrongLeaders(To to) {
    std::vector<Edge> arcs;
    for (Vertex tail = 0; tail < residue_.size(); ++tail) {
      ForEachHead(tail, [&](Vertex head) { arcs.push_back({tail, to(tail, head)}); });
    }
    std::vector<Vertex> leaders(residue_.size());
    if (const auto graph =
            Graph::FromEdges(leaders.size(), std::move(arcs), true, nullptr, interrupt_)) {
      ForEachStrongComponent(*graph, interrupt_, [&](Vertices component) {
        for (const Vertex v : component) leaders[v] = component.front();
      });
    }
    return leaders;
  }

  const Residue& residue_;
  Interrupt& interrupt_;
  Vertex end_;
  std::vector<Vertex> tail_of_;
  std::vector<Vertex> head_of_;
  std::vector<Vertex> via_;  // By head: the tail from which a search has reached it.
  std::vector<Vertex> seen_;
};

}  // namespace

bool MatchingRefutes(const Residue& residue, Interrupt& interrupt) {
  Successors successors(residue, interrupt);
  uint64_t missing = uint64_t{residue.edges.min} + 1;
  const bool needs_all = missing == residue.size() && residue.tips.size() == 1;
  for (Vertex v = 0; missing > 0 && missing <= residue.size() - v; ++v) {
    missing -= successors.Augment(v) ? 1 : 0;
  }
  return missing > 0 || (needs_all && !successors.UsableArcsConnect());
}

}  // namespace pathlift
