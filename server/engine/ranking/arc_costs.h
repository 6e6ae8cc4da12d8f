#ifndef PATHLIFT_SERVER_ENGINE_RANKING_ARC_COSTS_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_ARC_COSTS_H_

// A query's order as costs on arcs, none of them negative, so that the best path is the cheapest.
//
//   order               an edge or a vertex costs
//   shortest            1, and a vertex 0
//   lightest            its weight, or for a product the logarithm of that (logarithm.h)
//   heaviest            the same, negated
//
// For the widest route (the heaviest least weight, or the lightest greatest) costs are shifted to
// start at 0, and a path costs what its dearest part does.
//
// An arc's cost includes that of its head. Costs depend on the graph alone, so the memo keeps them.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/ranking/dijkstra.h"

namespace pathlift {

// A graph with a cost on each arc. It refers to the costs.
template <typename Cost>
struct CostedGraph {
  // Calls `visit(head, cost)` for each arc that leaves the vertex.
  template <typename Visit>
  void ForEachArc(Vertex tail, Visit visit) const {
    const Cost* cost = costs + graph.FirstArc(tail);
    for (const Vertex head : graph.Neighbors(tail)) visit(head, *cost++);
  }

  Cost Join(Cost first, Cost second) const {
    return adds ? first + second : std::max(first, second);
  }

  // That of a simple path's arcs, or kUnreachable if one is missing.
  Cost CostOf(Vertices path) const {
    Cost sum = 0;
    for (size_t i = 1; i < path.size(); ++i) {
      if (!graph.HasEdge(path[i - 1], path[i])) return kUnreachable<Cost>;
      sum = Join(sum, costs[graph.ArcOf(path[i - 1], path[i])]);
    }
    return sum;
  }
  // The same with its first vertex.
  Cost CostOfRoute(Vertices path) const { return Join(OfVertex(path.front()), CostOf(path)); }

  // The same arcs at the same costs, each listed at its head.
  CostedGraph Reversed() const {
    return {graph.Reversed(), reversed_costs, costs, vertex_costs, adds};
  }
  Cost OfVertex(Vertex v) const { return vertex_costs != nullptr ? vertex_costs[v] : 0; }

  Graph graph;
  const Cost* costs = nullptr;
  const Cost* reversed_costs = nullptr;
  const Cost* vertex_costs = nullptr;
  bool adds = true;
};

class ArcCosts final : public Derived {
 public:
  // Those of the graph that the tests leave, whose memo it takes. Requires one of the three orders.
  // Under --parallel each, an arc costs what its lightest row does.
  static absl::StatusOr<std::shared_ptr<const ArcCosts>> Of(const BoundRules& bound,
                                                            const Memo& memo, Interrupt& interrupt);
  // The least that each arc adds to a further total.
  static absl::StatusOr<std::shared_ptr<const ArcCosts>> OfTotal(const BoundRules& bound,
                                                                 const FurtherTotal& total,
                                                                 const Memo& memo,
                                                                 Interrupt& interrupt);
  // Those of the order, with every arc made an edge, which costs what the cheaper of its arcs does.
  // Requires that Of gives usable costs.
  static absl::StatusOr<std::shared_ptr<const ArcCosts>> WithoutDirection(const BoundRules& bound,
                                                                          const Memo& memo,
                                                                          Interrupt& interrupt);

  // The highest cost of a path that may be within the query's bound on the total: the upper bound
  // under `lightest`, and the lower under `heaviest`. For a product it has room for rounding.
  static Int128 MostCost(const BoundRules& bound);

  // False if a cost would be negative, or too large for its sums.
  bool usable() const { return !std::holds_alternative<std::monostate>(table_); }
  // Whether `Cost` is the type that these costs have.
  template <typename Cost>
  bool Are() const {
    return std::holds_alternative<Table<Cost>>(table_);
  }
  // Requires that, and the rules that the costs were made for.
  template <typename Cost>
  CostedGraph<Cost> On(const BoundRules& bound) const {
    const auto& table = std::get<Table<Cost>>(table_);
    return {own_graph_.value_or(bound.graph()), table.leaving.data(), table.entering.data(),
            table.of_vertices.empty() ? nullptr : table.of_vertices.data(), adds_};
  }

  size_t memory_bytes() const override { return memory_bytes_; }

 private:
  template <typename Cost>
  struct Table {
    std::vector<Cost> leaving;      // By arc.
    std::vector<Cost> entering;     // By arc of the reversed graph.
    std::vector<Cost> of_vertices;  // Empty if they cost nothing.
  };
  class Builder;

  std::variant<std::monostate, Table<int64_t>, Table<Int128>> table_;
  bool adds_ = true;
  std::optional<Graph> own_graph_;
  size_t memory_bytes_ = sizeof(ArcCosts);
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_ARC_COSTS_H_
