#ifndef PATHLIFT_SERVER_ENGINE_RULES_RULE_BOOK_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RULE_BOOK_H_

// What all searches of one query under rules share: its walk graph, the bounds that follow from
// that, and the rules that the graph cannot hold.

#include <cstdint>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/query.h"
#include "server/engine/rules/arc_fetcher.h"
#include "server/engine/rules/prices.h"
#include "server/engine/rules/rule.h"
#include "server/engine/tree/whole_solutions.h"
#include "server/engine/walks/cost_bound.h"
#include "server/engine/walks/extreme_bound.h"
#include "server/engine/walks/walk_graph.h"

namespace pathlift {

// Either is absent if nothing needs it.
template <typename Cost>
struct CostBounds {
  std::optional<CostBound<Cost>> cheapest;
  std::optional<CostBound<Cost>> dearest;
};

// Immutable. Its parts refer to each other, so it stays where it is.
struct RuleBook {
  struct Options {
    ArcOrder order = ArcOrder::kByHead;
    // If not, it only counts and samples, and takes parallel edges together.
    bool lists = true;
    // Whether to bound the number of edges even where that may cost more than the search.
    bool bounds_length = false;
    // Whether an undirected path is a solution from each end that the rules allow, not just one.
    bool every_spelling = false;
    // Under --parallel any: whether the caller goes on to choose the edges. Every spelling that has
    // a choice is then a solution, whatever its total.
    bool leaves_edges_open = false;
  };

  // Requires a query with bound rules, and an instance of ToCutForRules(query).
  static absl::StatusOr<std::shared_ptr<const RuleBook>> Of(
      std::shared_ptr<const Instance> instance, const Query& query, const Options& options,
      const Memo& memo, Interrupt& interrupt);

  const Instance& instance() const { return *question.instance; }
  const BoundRules& bound() const { return *question.bound; }
  template <typename Cost>
  const CostBounds<Cost>& costs() const {
    return std::get<CostBounds<Cost>>(cost_bounds);
  }

  const CostBounds<int64_t>& price_bounds() const {
    return prices.are_costs() ? costs<int64_t>() : own_price_bounds;
  }

  // What a path pays for its first vertex. A cycle pays for that with the arc that closes it.
  Int128 CostOfStart(Vertex v) const {
    if (!question.has_costs) return 0;
    const Weights& weights = *bound().weights;
    return instance().cycles ? weights.no_cost() : weights.CostOfVertex(instance().ToStored(v));
  }
  // The latest moment of an arc in a walk that starts with `first`, and of the one after `last`.
  Moment LatestWithin(WalkArc first) const {
    return within.empty() ? kLastMoment : within[walks->moments[first]];
  }
  Moment LatestAfter(WalkArc last) const {
    return max_gap.empty() ? kLastMoment : max_gap[walks->moments[last]];
  }

  // Whether a walk in which `arc` is number `taken` can have a solution's length. Requires
  // walk_lengths.
  bool HasFittingLength(WalkArc arc, uint32_t taken) const {
    return (walk_lengths[walks->to[arc]] &
            ((uint64_t{2} << edges.max) - (uint64_t{1} << edges.min)) >> taken) != 0;
  }

  // The weights of a solution's edges and vertices.
  std::vector<Decimal> Weigh(const Found& solution) const;
  // The best rows for a spelling without edges. Nothing if no choice obeys the rules.
  std::optional<std::vector<EdgeRow>> BestRows(Vertices spelling, uint64_t& steps) const;
  // Adds a solution to a batch. Unless a pattern has chosen its edges, the total may be left out.
  void Add(const Found& solution, Batch& batch) const;

  WalkQuestion question;
  bool empty =
      false;  // Whether it is proven to have no solution. The rest requires that it is not.
  std::shared_ptr<const WalkGraph> walks;
  bool leaves_edges_open = false;

  bool every_spelling = false;  // As in the options.
  Lengths edges;                // That a solution may have.
  // By arc, unless empty: the fewest and the most arcs of a walk that starts with it.
  std::vector<int32_t> fewest;
  std::vector<int32_t> most;
  // By node, if some numbers between those are missing: a bit for each that a walk from there has.
  std::vector<uint64_t> walk_lengths;
  std::vector<Moment> within;  // By moment, as in Timeline::Deadlines.
  std::vector<Moment> max_gap;

  const Weights* limits = nullptr;  // Null unless totals are bounded or ranked.
  bool ranks = false;
  Prices prices;  // Unless it ranks.
  // Whether the order of the arcs makes their ranges obey both bounds.
  bool ranges_fit_window = true;
  CostBounds<int64_t> own_price_bounds;  // Unless prices are costs.
  std::tuple<CostBounds<int64_t>, CostBounds<Int128>> cost_bounds;
  std::optional<ExtremeBound> extremes;  // In their place, if the weights pick one.
  bool writes_parts = false;  // Whether the costs of the arcs are the parts of a total in a batch.

  std::vector<std::unique_ptr<Rule>> rules;
  ArcFetcher last_arcs;  // What a descent reads of a path's last arcs,
  ArcFetcher any_arcs;   // and all that a search reads.
};

// The query whose instance the search under rules needs.
Query ToCutForRules(Query query);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RULE_BOOK_H_
