#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_BOUND_RULES_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_BOUND_RULES_H_

// A query's rules, checked and read against the graph's columns.

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/columns/filter.h"
#include "server/engine/columns/further_totals.h"
#include "server/engine/columns/pattern.h"
#include "server/engine/columns/steps.h"
#include "server/engine/columns/two_ways.h"
#include "server/engine/columns/weights.h"
#include "server/engine/query.h"

namespace pathlift {

class Timeline;

// All vertices here are the stored graph's.
struct BoundRules {
  // Times count in units of a power of ten.
  struct Times {
    Int128 Of(EdgeRow row) const { return InUnits(column[row], unit); }

    ValueColumn column;
    int unit = 0;
    Int128 within = kEndless;
    Int128 max_gap = kEndless;
    Int128 since = -kEndless;
  };

  // INVALID_ARGUMENT says what is wrong with a rule, or why two have no meaning together.
  static absl::StatusOr<std::shared_ptr<const BoundRules>> Of(
      std::shared_ptr<const LabeledGraph> stored, const Query& query, Task task, const Memo& memo,
      Interrupt& interrupt);

  // Whether the rules decide which paths are solutions, beyond their edges passing the tests.
  bool selects() const {
    return rules.HasEdges() || rules.ChainsEdges() || pattern || vertex_pattern || rules.maximal ||
           limits_total() || checks_paths();
  }
  // Whether there is a rule that only the general search and the ranking of routes know.
  bool checks_paths() const {
    return rules.induced || !via.empty() || !through_edges.empty() || bounds_totals();
  }
  bool bounds_totals() const {
    return std::ranges::any_of(
        totals, [](const FurtherTotal& total) { return total.has_floor() || total.has_ceiling(); });
  }
  // Whether totals depend on which parallel rows the rules allow together (row_choices.h).
  bool chooses_rows() const {
    return totals_differ || (!each() && (pattern || any()) && !rules.weight.empty());
  }
  bool limits_total() const { return !rules.min_weight.empty() || !rules.max_weight.empty(); }
  bool each() const { return rules.parallel == Parallel::kEach; }
  // Whether solutions are vertices for which some choice of edges obeys times or steps.
  bool any() const { return rules.ChainsEdges() && !each(); }
  // Whether times and steps let one row come straight after another, whatever came before.
  bool MayFollow(EdgeRow before, EdgeRow next) const;
  // Whether each of these may follow the one before.
  bool Chains(EdgeRows rows) const;
  // The graph that the tests leave; under a pattern with ^, with its arcs both ways.
  const Graph& graph() const {
    if (two_ways != nullptr) return two_ways->graph;
    return filter != nullptr ? filter->graph : stored->graph;
  }
  // That graph's memo, from the stored graph's.
  Memo MemoOfGraph(const Memo& of_stored) const;

  // Appends the rows that pass the tests and lead from one vertex to another, or to itself.
  void AddRows(Vertex from, Vertex to, std::vector<EdgeRow>& rows) const;
  // Its --edge-id, or its number in the file.
  std::string EdgeName(EdgeRow row) const;
  // The weights of a solution's vertices and edges. Without `rows`, parallel ones are taken
  // together.
  void Weigh(Vertices solution, EdgeRows rows, std::vector<Decimal>& found) const;
  // What the rows between two vertices cost together.
  Int128 CostOfHop(const Weights& of, Vertex from, Vertex to) const;

  std::shared_ptr<const LabeledGraph> stored;
  bool cycles = false;
  Rules rules;  // With `parallel` settled.
  std::shared_ptr<const Filter> filter;
  std::shared_ptr<const TwoWays> two_ways;
  std::optional<Weights> weights;
  std::vector<FurtherTotal> totals;
  bool totals_differ = false;  // Whether a solution has a choice of rows that differ in those.
  std::optional<Times> times;
  std::shared_ptr<const Timeline> timeline;  // With times, if any().
  std::shared_ptr<const Steps> steps;
  std::optional<Pattern> pattern;
  std::optional<Pattern> vertex_pattern;
  std::vector<Vertex> via;  // Empty if through vertices say as much.
  std::vector<Edge> through_edges;
  std::optional<Decimal> max_overlap;  // Below 1.
  const Column* edge_ids = nullptr;
  // Why totals cannot be shown. A count does without them, but a sample must refuse with this.
  absl::Status doubt_about_totals;
};

// The query as methods get it: with its bound rules, the graph that its tests leave, its stops
// among the through vertices, and what follows from a budget (budget.h).
Query WithBoundRules(Query query, std::shared_ptr<const BoundRules> bound, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_BOUND_RULES_H_
