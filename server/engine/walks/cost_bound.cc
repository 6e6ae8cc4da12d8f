#include "server/engine/walks/cost_bound.h"

namespace pathlift {

template <typename Cost>
CostBound<Cost>::CostBound(const WalkGraph& walks, const Cost* costs, const WalkQuestion& question,
                           uint32_t longest, int sign, BestWalks& best, Interrupt& interrupt)
    : walks_(walks), costs_(costs), edges_(question.edges()), sign_(sign) {
  if (walks.arc_count() == 0) return;
  const auto cost_of = [&](WalkArc arc) { return sign_ * costs_[arc]; };
  cheapest_ = cost_of(0);
  for (WalkArc arc = 0; arc < walks.arc_count(); ++arc)
    cheapest_ = std::min(cheapest_, cost_of(arc));

  // A walk that may end anywhere gains nothing by going on, unless costs are negative.
  const bool stops_soon = walks.all_end && cheapest_ >= 0;
  if (!stops_soon && (cheapest_ >= 0 || best.Acyclic())) by_arc_ = best.Least<Cost>(cost_of);

  const bool cycles = question.instance->cycles;
  const bool least_binds = edges_.min > (cycles ? 3 : 1);
  const bool most_binds = edges_.max < longest;
  edges_.max = std::min(edges_.max, longest);
  const bool is_short = edges_.max <= 64 && most_binds && !stops_soon &&
                        size_t{edges_.max} * walks.arc_count() <= kMostTabulatedArcs / 8;
  const size_t rows = stops_soon ? std::min(edges_.min, edges_.max) : edges_.max;
  if ((least_binds || is_short || (cheapest_ < 0 && (most_binds || by_arc_.empty()))) &&
      rows * walks.node_count() <= kMostTabulatedWalks &&
      rows * walks.arc_count() <= kMostTabulatedArcs) {
    rows_ = rows;
    Tabulate(cycles, interrupt);
  }
}

template <typename Cost>
void CostBound<Cost>::Tabulate(bool cycles, Interrupt& interrupt) {
  const size_t count = walks_.node_count();
  table_.resize(rows_ * count);
  least_in_row_.assign(rows_, kNoWalk<Cost>);
  for (uint32_t taken = rows_; taken > 0; --taken) {
    for (WalkNode node = 0; node < count; ++node) {
      const WalkArc end = taken < rows_ ? walks_.first[node + 1] : walks_.first[node];
      if (interrupt.After(4 + 4 * (end - walks_.first[node]))) return;
      const Vertex v = walks_.vertices[node];
      Ways& ways = table_[(taken - 1) * count + node];
      if (taken >= edges_.min && walks_.endings[node] != WalkGraph::kNoEnding) ways.best = 0;
      for (WalkArc arc = walks_.first[node]; arc < end; ++arc) {
        const Vertex next = walks_.heads[arc];
        const Cost onward = RowOf(taken + 1)[walks_.to[arc]].From(v);
        if (onward == kNoWalk<Cost> || next == v) continue;
        const Cost cost = sign_ * costs_[arc] + onward;
        if (cost < ways.best) {
          ways = {cost, next == ways.next ? ways.second : ways.best, next};
        } else if (next != ways.next) {
          ways.second = std::min(ways.second, cost);
        }
      }
      if (cycles && taken == 1 && edges_.min <= 2) ways.next = kNoVertex;  // It may turn back.
      least_in_row_[taken - 1] = std::min(least_in_row_[taken - 1], ways.best);
    }
  }
}

template class CostBound<int64_t>;
template class CostBound<Int128>;

}  // namespace pathlift
