#include "server/engine/formulas/round_trips.h"

#include <utility>

#include "platform/zeroed.h"
#include "server/engine/formulas/share.h"

namespace pathlift {
namespace {

using ByLength = TripsByArc::value_type;

// A walk can turn back only along an arc whose opposite exists too.
struct ArcKinds {
  Graph two_way;
  Graph one_way;
};

ArcKinds SortArcs(const Graph& graph, Interrupt& interrupt) {
  if (!graph.directed()) return {graph, Graph::FromEdges(graph.vertex_count(), {})};
  std::array<std::vector<Arc>, 2> offsets = {{{0}, {0}}};
  std::array<std::vector<Vertex>, 2> heads;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (interrupt.After(8 * graph.Degree(v) + 1)) return {};
    for (const Vertex w : graph.Neighbors(v)) heads[graph.HasEdge(w, v) ? 0 : 1].push_back(w);
    for (const size_t kind : {0, 1}) offsets[kind].push_back(heads[kind].size());
  }
  return {Graph::FromLists(std::move(offsets[0]), std::move(heads[0]), false, interrupt),
          Graph::FromLists(std::move(offsets[1]), std::move(heads[1]), true, interrupt)};
}

// The walks from one root that never turn straight back, by their length and their end. Their first
// half is pushed outwards. The rest is only worked out where the root can still be reached.
class alignas(64) WalkTable {
 public:
  WalkTable(const Graph& graph, const ArcKinds& arcs, uint32_t most)
      : graph_(graph), arcs_(arcs), most_(most), seen_(graph.vertex_count()) {
    for (uint32_t length = 0; length < most; ++length) walks_.emplace_back(graph.vertex_count());
  }

  // Gives each arc into `root` the walks from the root that end with it, and returns their sum.
  ByLength CountClosed(Vertex root, TripsByArc& closed, Interrupt& interrupt) {
    ahead_ = behind_ = {root};
    seen_[root] = kAhead | kBehind;
    walks_[0][root].all = 1;
    for (uint32_t length = 1; length <= most_ / 2; ++length) Push(length, interrupt);
    std::array<size_t, kLongestRoundTrip> within = {1};  // So many lead back in so many edges.
    for (uint32_t edges = 1; edges < most_ - most_ / 2; ++edges) {
      for (size_t i = edges > 1 ? within[edges - 2] : 0; i < within[edges - 1]; ++i)
        Meet(graph_.Predecessors(behind_[i]), kBehind, behind_);
      within[edges] = behind_.size();
    }
    for (uint32_t length = most_ / 2 + 1; length < most_; ++length)
      Pull(length, Vertices(behind_).first(within[most_ - length]), interrupt);

    ByLength sum = {};
    for (const Vertex last : graph_.Predecessors(root)) {
      const ByLength walks = closed[graph_.ArcOf(last, root)] = Closing(last, root);
      for (uint32_t length = 0; length <= most_; ++length) sum[length] += walks[length];
    }
    for (uint32_t length = 0; length < most_; ++length) {
      const Vertices set =
          length <= most_ / 2 ? Vertices(ahead_) : Vertices(behind_).first(within[most_ - length]);
      for (const Vertex v : set) walks_[length][v] = {};
    }
    for (const Vertex v : ahead_) seen_[v] = 0;
    for (const Vertex v : behind_) seen_[v] = 0;
    interrupt.After(2 * (ahead_.size() + behind_.size()));
    return sum;
  }

 private:
  static constexpr uint8_t kAhead = 1;
  static constexpr uint8_t kBehind = 2;

  struct Walks {
    uint64_t all;
    uint64_t two_way;  // Those whose last arc is.
  };

  void Meet(Vertices vertices, uint8_t mark, std::vector<Vertex>& list) {
    for (const Vertex v : vertices) {
      if ((seen_[v] & mark) != 0) continue;
      seen_[v] |= mark;
      list.push_back(v);
    }
  }

  // From the walks one edge shorter that end beside `v`, less those that have just come from it.
  Walks Extended(uint32_t length, Vertex v, uint64_t two_way, uint64_t one_way) const {
    if (length >= 2) {
      const Walks& before = walks_[length - 2][v];
      two_way -= before.all * arcs_.two_way.Degree(v) - before.two_way;
    }
    return {two_way + one_way, two_way};
  }

  void Push(uint32_t length, Interrupt& interrupt) {
    Walks* const next = walks_[length].data();
    for (size_t i = 0, count = ahead_.size(); i < count; ++i) {
      const Vertex v = ahead_[i];
      const uint64_t walks = walks_[length - 1][v].all;
      if (walks == 0) continue;
      if (interrupt.After(graph_.Degree(v) / 2 + 4)) return;
      Meet(graph_.Neighbors(v), kAhead, ahead_);
      for (const Vertex w : arcs_.two_way.Neighbors(v)) next[w].two_way += walks;
      for (const Vertex w : arcs_.one_way.Neighbors(v)) next[w].all += walks;
    }
    for (const Vertex v : ahead_) next[v] = Extended(length, v, next[v].two_way, next[v].all);
  }

  void Pull(uint32_t length, Vertices ends, Interrupt& interrupt) {
    const Walks* const shorter = walks_[length - 1].data();
    const auto sum = [&](Vertices tails) {
      uint64_t walks = 0;
      for (const Vertex tail : tails) walks += shorter[tail].all;
      return walks;
    };
    for (const Vertex v : ends) {
      if (interrupt.After(graph_.Predecessors(v).size() / 4 + 2)) return;
      walks_[length][v] =
          Extended(length, v, sum(arcs_.two_way.Neighbors(v)), sum(arcs_.one_way.Predecessors(v)));
    }
  }

  ByLength Closing(Vertex last, Vertex root) const {
    const bool two_way = graph_.HasEdge(root, last);
    ByLength inwards = {};
    uint64_t outwards = 0;  // The walks one edge shorter that end with the opposite arc.
    for (uint32_t length = 1; length <= most_; ++length) {
      inwards[length] = walks_[length - 1][last].all - outwards;
      if (two_way) outwards = walks_[length - 1][root].all - inwards[length - 1];
    }
    return inwards;
  }

  const Graph& graph_;
  const ArcKinds& arcs_;
  uint32_t most_;
  std::vector<Zeroed<Walks>> walks_;  // By length, and by end.
  Zeroed<uint8_t> seen_;
  std::vector<Vertex> ahead_;   // Where the first halves go.
  std::vector<Vertex> behind_;  // What leads to the root, the nearest first.
};

}  // namespace

TripsByArc CountRoundTrips(const Graph& graph, uint32_t most, unsigned lanes, Workers& workers) {
  const ArcKinds arcs = SortArcs(graph, workers.interrupt());
  if (workers.interrupt().stopped()) return {};
  TripsByArc trips(graph.arc_count());
  std::vector<ByLength> closed_at(graph.vertex_count());
  std::vector<WalkTable> tables;
  while (tables.size() < lanes) tables.emplace_back(graph, arcs, most);
  ShareJobs(graph.vertex_count(), lanes, workers, [&](unsigned lane, Vertex root, Interrupt& own) {
    closed_at[root] = tables[lane].CountClosed(root, trips, own);
  });

  // A closed walk from v that starts with v u and ends with u v is no round trip. Between those
  // arcs it is a closed walk from u, which neither starts with u v nor ends with v u.
  for (Vertex u = 0; u < graph.vertex_count(); ++u) {
    if (workers.interrupt().After(16 * graph.Degree(u) + 1)) break;
    for (const Vertex v : arcs.two_way.Neighbors(u)) {
      if (v < u) continue;
      ByLength& there = trips[graph.ArcOf(u, v)];
      ByLength& back = trips[graph.ArcOf(v, u)];
      const ByLength closed_there = there;
      const ByLength closed_back = back;
      there[2] = back[2] = graph.directed() ? 1 : 0;
      for (uint32_t length = 5; length <= most; ++length) {
        there[length] -= closed_at[u][length - 2] - there[length - 2] - closed_back[length - 2];
        back[length] -= closed_at[v][length - 2] - back[length - 2] - closed_there[length - 2];
      }
    }
  }
  return trips;
}

}  // namespace pathlift
