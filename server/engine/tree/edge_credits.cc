#include "server/engine/tree/edge_credits.h"

#include <vector>

namespace pathlift {
namespace {

constexpr uint64_t kStepsPerCredit = 4;

// Calls `take(i, j)` for the positions of each edge.
template <typename Take>
void ForEachLink(size_t length, bool cycles, Take take) {
  for (size_t i = 0; i + 1 < length; ++i) take(i, i + 1);
  if (cycles) take(length - 1, 0);
}

}  // namespace

uint64_t CreditEdgesOfRun(Vertices stem, uint32_t hole, Vertices leaves, const Flag* used,
                          uint64_t solutions, bool cycles, Tally& tally) {
  if (solutions == 0) return 0;
  ForEachLink(stem.size(), cycles, [&](size_t i, size_t j) {
    if (i != hole && j != hole) return tally.Credit(Edge{stem[i], stem[j]}, solutions);
    for (const Vertex v : leaves) {
      if (used[v] == 0) tally.Credit(i == hole ? Edge{v, stem[j]} : Edge{stem[i], v}, 1);
    }
  });
  return kStepsPerCredit * (stem.size() + 2 * leaves.size());
}

uint64_t CreditEdgesOfPairs(const Pairs& pairs, const PairLists& lists, uint64_t solutions,
                            bool cycles, Tally& tally) {
  if (solutions == 0) return 0;
  const Vertices outer = lists.outer();
  const Vertices inner = lists.inner();
  // A vertex in both lists does not pair with itself.
  thread_local std::vector<uint8_t> also_outer;
  also_outer.assign(inner.size() + 1, 0);
  for (const Vertex v : outer) also_outer[lists.Find(v)] = 1;
  // Calls `take(v, solutions)` for what may stand at a position.
  const auto for_each_at = [&](size_t position, auto take) {
    if (position == pairs.outer_hole) {
      for (const Vertex v : outer) take(v, inner.size() - (lists.Find(v) < inner.size() ? 1 : 0));
    } else if (position == pairs.inner_hole) {
      for (size_t i = 0; i < inner.size(); ++i) take(inner[i], outer.size() - also_outer[i]);
    } else {
      take(pairs.stem[position], solutions);
    }
  };
  const auto is_hole = [&](size_t i) { return i == pairs.outer_hole || i == pairs.inner_hole; };
  uint64_t credits = 0;
  ForEachLink(pairs.stem.size(), cycles, [&](size_t i, size_t j) {
    for_each_at(i, [&](Vertex from, uint64_t with_from) {
      for_each_at(j, [&](Vertex to, uint64_t with_to) {
        const uint64_t both = !is_hole(i) ? with_to : !is_hole(j) ? with_from : from != to ? 1 : 0;
        if (both != 0) tally.Credit(Edge{from, to}, both);
        ++credits;
      });
    });
  });
  return kStepsPerCredit * credits;
}

}  // namespace pathlift
