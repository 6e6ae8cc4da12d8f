#include "server/engine/groups/entering.h"

#include <algorithm>
#include <numeric>

#include "server/base/in_steps.h"

namespace pathlift {

Entering::Entering(const WalkGraph& walks, Vertex vertex_count, Interrupt& interrupt)
    : first_way_(size_t{walks.node_count()} + 1),
      ways_(walks.arc_count()),
      first_ending_(size_t{vertex_count} + 1) {
  const auto ends = [&](WalkNode node) { return walks.endings[node] != WalkGraph::kNoEnding; };
  if (!ForEachInSteps(walks.arc_count(), interrupt,
                      [&](WalkArc arc) { ++first_way_[walks.to[arc]]; }))
    return;
  for (WalkNode node = 0; node < walks.node_count(); ++node)
    first_ending_[walks.vertices[node]] += ends(node) ? 1 : 0;
  std::partial_sum(first_way_.begin(), first_way_.end(), first_way_.begin());
  std::partial_sum(first_ending_.begin(), first_ending_.end(), first_ending_.begin());
  endings_.resize(first_ending_.back());
  for (WalkNode node = walks.node_count(); node-- > 0;) {
    if (interrupt.After(4 + 4 * (walks.first[node + 1] - walks.first[node]))) return;
    if (ends(node)) endings_[--first_ending_[walks.vertices[node]]] = node;
    for (WalkArc arc = walks.first[node + 1]; arc-- > walks.first[node];)
      ways_[--first_way_[walks.to[arc]]] = {node, arc, walks.rows.empty() ? 0 : walks.rows[arc]};
  }
}

std::span<const WalkNode> StartAt(const WalkGraph& walks, std::span<const WalkNode> starts,
                                  Vertex v) {
  return std::ranges::equal_range(starts, v, {},
                                  [&](WalkNode node) { return walks.vertices[node]; });
}

}  // namespace pathlift
