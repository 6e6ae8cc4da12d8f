#include "server/engine/prune/rest.h"

#include <algorithm>
#include <utility>

#include "server/graph/distances.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

struct Reached {
  Vertex vertex;
  uint32_t from_tip;
  uint32_t to_last = kFar;
};

// Leaves each vertex's place in the result, plus one, in `places`.
std::vector<Reached> SearchFromTips(const Rest& rest, Zeroed<uint32_t>& places,
                                    Interrupt& interrupt) {
  std::vector<Reached> reached;
  const auto reach = [&](Vertex v, uint32_t distance) {
    reached.push_back({v, distance});
    places[v] = reached.size();
  };
  for (const Vertex tip : rest.tips) {
    if (interrupt.After(1)) break;
    reach(tip, 0);
  }
  for (size_t i = 0; i < reached.size() && reached[i].from_tip < rest.edges.max; ++i) {
    const Vertices next = rest.graph.Neighbors(reached[i].vertex);
    if (interrupt.After(8 + next.size())) break;
    for (const Vertex w : next) {
      if (places[w] == 0 && rest.open(w)) reach(w, reached[i].from_tip + 1);
    }
  }
  return reached;
}

void SearchBackFromLast(const Rest& rest, const Zeroed<uint32_t>& places,
                        std::vector<Reached>& reached, Interrupt& interrupt) {
  // A path does not come back to its only tip.
  const Reached* const only_tip = rest.tips.size() == 1 ? reached.data() : nullptr;
  std::vector<Reached*> queue;
  for (Reached& at : reached) {
    if ((&at == only_tip && rest.edges.min > 0) || !rest.last(at.vertex)) continue;
    at.to_last = 0;
    queue.push_back(&at);
  }
  for (size_t i = 0; i < queue.size() && queue.size() < reached.size(); ++i) {
    const Reached& at = *queue[i];
    const Vertices before = &at != only_tip ? rest.graph.Predecessors(at.vertex) : Vertices();
    if (interrupt.After(8 + before.size())) return;
    for (const Vertex w : before) {
      if (places[w] == 0) continue;
      Reached& earlier = reached[places[w] - 1];
      if (earlier.to_last != kFar || earlier.from_tip + at.to_last >= rest.edges.max) continue;
      earlier.to_last = at.to_last + 1;
      queue.push_back(&earlier);
    }
  }
}

}  // namespace

Residue Residue::Of(const Rest& rest, Zeroed<uint32_t>& scratch, Interrupt& interrupt) {
  std::vector<Reached> reached = SearchFromTips(rest, scratch, interrupt);
  if (!interrupt.stopped()) SearchBackFromLast(rest, scratch, reached, interrupt);
  const auto on_a_walk = [&](Vertex v) {
    return scratch[v] != 0 && reached[scratch[v] - 1].to_last != kFar;
  };
  const bool possible =
      std::ranges::any_of(rest.tips, on_a_walk) && std::ranges::all_of(rest.owed, on_a_walk);
  for (const Reached& at : reached) scratch[at.vertex] = 0;
  if (!possible || interrupt.After(16 * reached.size())) return {};

  std::erase_if(reached, [](const Reached& at) { return at.to_last == kFar; });
  std::ranges::sort(reached, {}, &Reached::vertex);
  Residue residue;
  std::vector<Vertex> vertices;
  for (const Reached& at : reached) {
    if (at.from_tip == 0) residue.tips.push_back(vertices.size());
    vertices.push_back(at.vertex);
    residue.last.push_back(at.to_last == 0 ? 1 : 0);
    residue.to_last.push_back(at.to_last);
  }
  residue.graph = CutOut(rest.graph, vertices, {scratch.data(), scratch.size()}, interrupt);
  residue.edges = {rest.edges.min, std::min(rest.edges.max, residue.size() - 1)};
  for (const Vertex v : rest.owed) {
    residue.owed.push_back(std::ranges::lower_bound(vertices, v) - vertices.begin());
  }
  if (residue.tips.size() == 1) std::erase(residue.owed, residue.tips.front());
  residue.in_order = rest.in_order;
  return residue;
}

}  // namespace pathlift
