#include "server/engine/rules/best_rows.h"

#include <algorithm>

namespace pathlift {
namespace {

// Under a pattern with ^, both steps of a cycle of two choose from the same rows.
std::vector<EdgeRow> BestTwoRows(const BoundRules& bound, Vertex start, Vertex other) {
  const Pattern& pattern = *bound.pattern;
  const int sign = bound.rules.parallel == Parallel::kMax ? -1 : 1;
  std::vector<EdgeRow> rows;
  bound.AddRows(start, other, rows);
  std::vector<EdgeRow> best;
  Int128 least = kEndless;
  for (const EdgeRow out : rows) {
    const Pattern::Positions last =
        pattern.After(pattern.next[0] & pattern.kinds[pattern.KindFrom(out, start)]) & pattern.last;
    for (const EdgeRow back : last.any() ? EdgeRows(rows) : EdgeRows()) {
      if (back == out || !(last & pattern.kinds[pattern.KindFrom(back, other)]).any()) continue;
      if (bound.rules.weight.empty()) return {out, back};
      const Int128 cost = sign * (bound.weights->CostOfRow(out) + bound.weights->CostOfRow(back));
      if (cost >= least) continue;
      least = cost;
      best = {out, back};
    }
  }
  return best;
}

}  // namespace

std::vector<EdgeRow> BestRows(const BoundRules& bound, Vertices walk) {
  if (bound.two_ways != nullptr && walk.size() == 3 && walk.front() == walk.back())
    return BestTwoRows(bound, walk[0], walk[1]);
  // The best way to be at a position of the pattern after some steps.
  struct Way {
    size_t position;
    Int128 cost;
    size_t before;  // Its place in `ways`.
    EdgeRow row;
  };
  const Pattern& pattern = *bound.pattern;
  const int sign = bound.rules.parallel == Parallel::kMax ? -1 : 1;
  std::vector<Way> ways = {{0, 0, 0, 0}};
  std::vector<EdgeRow> rows;
  size_t first = 0;  // Of the ways after the last step.
  for (size_t step = 1; step < walk.size(); ++step) {
    rows.clear();
    bound.AddRows(walk[step - 1], walk[step], rows);
    const size_t end = ways.size();
    for (; first < end; ++first) {
      for (const EdgeRow row : rows) {
        const Int128 cost = ways[first].cost + sign * bound.weights->CostOfRow(row);
        const Pattern::Positions& matching = pattern.kinds[pattern.KindFrom(row, walk[step - 1])];
        (pattern.next[ways[first].position] & matching).ForEach([&](size_t position) {
          const Way way = {position, cost, first, row};
          const std::span reached = std::span(ways).subspan(end);
          const auto rival = std::ranges::find(reached, position, &Way::position);
          if (rival == reached.end()) return ways.push_back(way);
          if (cost < rival->cost) *rival = way;
        });
      }
    }
  }
  const auto total = [&](const Way& way) {
    return pattern.last.Has(way.position) ? way.cost : kEndless;
  };
  rows.clear();
  for (Way way = std::ranges::min(std::span(ways).subspan(first), {}, total); way.position != 0;
       way = ways[way.before])
    rows.push_back(way.row);
  std::ranges::reverse(rows);
  return rows;
}

}  // namespace pathlift
