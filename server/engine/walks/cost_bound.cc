#include "server/engine/walks/cost_bound.h"

#include <functional>
#include <optional>
#include <queue>
#include <span>
#include <utility>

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
    Tabulate(question, interrupt);
  }
}

// Raises the entries of one row after another towards those of walks that repeat no vertex. The
// lowest matter most to a search, so they come first. The later rows guide it.
template <typename Cost>
class CostBound<Cost>::Straightener {
 public:
  Straightener(CostBound& bound, Vertex vertex_count)
      : bound_(bound), walks_(bound.walks_), used_(vertex_count) {}

  void Raise(uint32_t taken, Interrupt& interrupt) {
    constexpr uint64_t kStepsPerArc = 32;
    constexpr uint64_t kMostSteps = 1 << 20;
    Ways* const row = &bound_.table_[size_t{taken - 1} * walks_.node_count()];
    std::vector<std::pair<Cost, WalkNode>> lowest;
    for (WalkNode node = 0; node < walks_.node_count(); ++node)
      lowest.emplace_back(row[node].best, node);
    std::priority_queue queue{std::greater<>(), std::move(lowest)};
    steps_left_ = std::min(kStepsPerArc * walks_.arc_count(), kMostSteps);
    interrupt.After(steps_left_);
    Cost enough = kNoWalk<Cost> / 2;
    while (!queue.empty() && queue.top().first < enough) {
      const auto [least, node] = queue.top();
      queue.pop();
      const Cost limit = limit_ = least + std::max(least, -least) / 8;
      best_ = kNoWalk<Cost>;
      if (!Search(node, taken, 0)) return;
      row[node].best = std::max(row[node].best, std::min(best_, kNoWalk<Cost>));
      row[node].second = std::max(row[node].second, row[node].best);
      if (best_ > limit) {
        queue.emplace(row[node].best, node);
      } else {
        enough = std::min(enough, best_ + std::max(best_, -best_) / 2);
      }
    }
  }

 private:
  // Leaves in `best_` the cheapest walk within the limit, or else a bound above that. False if its
  // steps have run out.
  bool Search(WalkNode node, uint32_t taken, Cost spent) {  // NOLINT(misc-no-recursion): for a row.
    const Vertex v = walks_.vertices[node];
    const Ways* const after = bound_.RowOf(taken + 1);
    steps_left_ -= 4 + walks_.first[node + 1] - walks_.first[node];
    used_[v] = 1;
    for (WalkArc arc = walks_.first[node]; arc < walks_.first[node + 1] && steps_left_ > 0; ++arc) {
      const Cost onward = after[walks_.to[arc]].From(v);
      if (used_[walks_.heads[arc]] != 0 || onward == kNoWalk<Cost>) continue;
      const Cost reached = spent + bound_.sign_ * bound_.costs_[arc];
      if (reached + onward <= limit_ && taken + 1 < bound_.edges_.min) {
        Search(walks_.to[arc], taken + 1, reached);
      } else {
        best_ = std::min(best_, reached + onward);
        limit_ = std::min(limit_, best_ - 1);
      }
    }
    used_[v] = 0;
    return steps_left_ > 0;
  }

  CostBound& bound_;
  const WalkGraph& walks_;
  std::vector<Flag> used_;
  int64_t steps_left_ = 0;
  Cost limit_ = 0;
  Cost best_ = 0;
};

template <typename Cost>
void CostBound<Cost>::Tabulate(const WalkQuestion& question, Interrupt& interrupt) {
  // Shorter searches cost little more than this would.
  constexpr Lengths kEdgesToStraighten = {12, 64};
  constexpr uint32_t kShortestCircle = 3;
  const bool cycles = question.instance->cycles;
  std::optional<Straightener> straightener;
  if (!cycles && kEdgesToStraighten.Contains(edges_.min) && edges_.min <= rows_)
    straightener.emplace(*this, question.instance->graph.vertex_count());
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
    }
    if (straightener && taken + kShortestCircle <= edges_.min)
      straightener->Raise(taken, interrupt);
    for (const Ways& ways : std::span(RowOf(taken), count))
      least_in_row_[taken - 1] = std::min(least_in_row_[taken - 1], ways.best);
  }
}

template class CostBound<int64_t>;
template class CostBound<Int128>;

}  // namespace pathlift
