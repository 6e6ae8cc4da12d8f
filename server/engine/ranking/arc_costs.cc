#include "server/engine/ranking/arc_costs.h"

#include <algorithm>
#include <bit>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/logarithm.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

int SignOfCosts(const BoundRules& bound) {
  return bound.rules.order == Ranking::kHeaviest ? -1 : 1;
}

// As many bits as leave room for the sum over any path: a logarithm stays below 2^15.
Int128 CostOfFactor(const BoundRules& bound, const Decimal& factor) {
  const int bits = 105 - static_cast<int>(std::bit_width(bound.graph().vertex_count()));
  return SignOfCosts(bound) * Logarithm(factor, std::min(bits, kMostLogarithmBits));
}

std::string NameOfCosts(const BoundRules& bound) {
  if (!bound.rules.RanksByWeight()) return "unit";
  return absl::StrCat(bound.weights->name(), ",", SignOfCosts(bound));
}

}  // namespace

class ArcCosts::Builder {
 public:
  // For the order, or else for a further total.
  Builder(const BoundRules& bound, Interrupt& interrupt, const FurtherTotal* total = nullptr)
      : bound_(bound),
        weights_(total != nullptr              ? &total->weights
                 : bound.rules.RanksByWeight() ? &*bound.weights
                                               : nullptr),
        of_order_(total == nullptr),
        product_(of_order_ && bound.rules.combine == Combine::kProduct),
        sign_(of_order_ ? SignOfCosts(bound) : 1),
        interrupt_(interrupt) {}

  absl::StatusOr<ArcCosts> FromWeights() {
    const Graph& graph = bound_.graph();
    if (weights_ != nullptr && !weights_->keys_are_costs() && !product_) return ArcCosts();
    std::vector<Int128> of_vertices;
    const bool weighs_vertices =
        weights_ != nullptr && of_order_ && !bound_.rules.vertex_weight.empty();
    for (Vertex v = 0; weighs_vertices && v < graph.vertex_count(); ++v) {
      if (interrupt_.After(20)) return Interrupt::Error();
      if (!Admit(of_vertices.emplace_back(CostOf(weights_->OfVertex(v))))) return ArcCosts();
    }
    std::vector<Int128> of_edges;
    of_edges.reserve(graph.arc_count());
    for (Vertex v = 0; v < graph.vertex_count(); ++v) {
      if (interrupt_.After(1 + 20 * graph.Degree(v))) return Interrupt::Error();
      for (const Vertex w : graph.Neighbors(v)) {
        if (!Admit(of_edges.emplace_back(CostOfEdge(v, w)))) return ArcCosts();
      }
    }
    const Int128 terms = (weighs_vertices ? 16 : 8) * (Int128{graph.vertex_count()} + 1);
    if (dearest_ < kUnreachable<int64_t> / terms) return Of<int64_t>(graph, of_edges, of_vertices);
    if (dearest_ < kUnreachable<Int128> / terms) return Of<Int128>(graph, of_edges, of_vertices);
    return ArcCosts();
  }

  template <typename Cost>
  absl::StatusOr<ArcCosts> WithoutDirection(const ArcCosts& directed) {
    const CostedGraph<Cost> arcs = directed.On<Cost>(bound_);
    const CostedGraph<Cost> reversed = arcs.Reversed();
    std::vector<Cost> of_edges;
    std::vector<std::pair<Vertex, Cost>> edges;
    const auto list = [&](Vertex v, auto& heads) {
      edges.clear();
      arcs.ForEachArc(v,
                      [&](Vertex w, Cost cost) { edges.emplace_back(w, cost - arcs.OfVertex(w)); });
      reversed.ForEachArc(
          v, [&](Vertex w, Cost cost) { edges.emplace_back(w, cost - arcs.OfVertex(v)); });
      std::ranges::sort(edges);
      for (size_t i = 0; i < edges.size(); ++i) {
        if (i > 0 && edges[i].first == edges[i - 1].first) continue;
        heads.push_back(edges[i].first);
        of_edges.push_back(edges[i].second);
      }
      return 8 * edges.size();
    };
    const Graph graph = BuildByLists(arcs.graph.vertex_count(), false, interrupt_, list);
    if (interrupt_.stopped()) return Interrupt::Error();
    PATHLIFT_LET(auto costs,
                 Of<Cost>(graph, of_edges, std::get<Table<Cost>>(directed.table_).of_vertices));
    costs.own_graph_ = graph;
    costs.memory_bytes_ += graph.memory_bytes();
    return costs;
  }

 private:
  Int128 CostOf(const Decimal& weight) const {
    if (!product_) return sign_ * (weights_->Cost(weight) - weights_->no_cost());
    return weight.mantissa > 0 ? CostOfFactor(bound_, weight) : -1;
  }

  Int128 CostOfEdge(Vertex from, Vertex to) {
    if (weights_ == nullptr) return 1;
    rows_.clear();
    bound_.AddRows(from, to, rows_);
    return CostOf(weights_->OfRows(rows_));
  }

  bool Admit(Int128 cost) {
    dearest_ = std::max(dearest_, cost);
    return cost >= 0;
  }

  // `of_edges` is by arc, and without the heads' costs.
  template <typename Cost, typename Given>
  absl::StatusOr<ArcCosts> Of(const Graph& graph, const std::vector<Given>& of_edges,
                              const std::vector<Given>& of_vertices) {
    Table<Cost> table = {std::vector<Cost>(of_edges.size()),
                         std::vector<Cost>(of_edges.size()),
                         {of_vertices.begin(), of_vertices.end()}};
    const CostedGraph<Given> joiner = {.graph = {},
                                       .adds = weights_ == nullptr || !weights_->picks()};
    const Graph reversed = graph.Reversed();
    std::vector<Vertex> entered(graph.vertex_count());  // By so many arcs so far.
    for (Vertex v = 0; v < graph.vertex_count(); ++v) {
      if (interrupt_.After(1 + 4 * graph.Degree(v))) return Interrupt::Error();
      for (Arc arc = graph.FirstArc(v); arc < graph.FirstArc(v + 1); ++arc) {
        const Vertex w = graph.HeadOf(arc);
        table.entering[reversed.FirstArc(w) + entered[w]++] = table.leaving[arc] =
            static_cast<Cost>(joiner.Join(of_edges[arc], of_vertices.empty() ? 0 : of_vertices[w]));
      }
    }
    ArcCosts costs;
    costs.adds_ = joiner.adds;
    costs.memory_bytes_ += (2 * of_edges.size() + of_vertices.size()) * sizeof(Cost);
    costs.table_ = std::move(table);
    return costs;
  }

  const BoundRules& bound_;
  const Weights* weights_;  // Null for unit costs.
  const bool of_order_;
  const bool product_;
  const int sign_;
  Interrupt& interrupt_;
  std::vector<EdgeRow> rows_;
  Int128 dearest_ = 0;
};

absl::StatusOr<std::shared_ptr<const ArcCosts>> ArcCosts::Of(const BoundRules& bound,
                                                             const Memo& memo,
                                                             Interrupt& interrupt) {
  return memo.Get<ArcCosts>("arc-costs/" + NameOfCosts(bound),
                            [&] { return Builder(bound, interrupt).FromWeights(); });
}

absl::StatusOr<std::shared_ptr<const ArcCosts>> ArcCosts::OfTotal(const BoundRules& bound,
                                                                  const FurtherTotal& total,
                                                                  const Memo& memo,
                                                                  Interrupt& interrupt) {
  return memo.Get<ArcCosts>(absl::StrCat("arc-costs/", total.weights.name(), ",1"),
                            [&] { return Builder(bound, interrupt, &total).FromWeights(); });
}

absl::StatusOr<std::shared_ptr<const ArcCosts>> ArcCosts::WithoutDirection(const BoundRules& bound,
                                                                           const Memo& memo,
                                                                           Interrupt& interrupt) {
  PATHLIFT_LET(auto directed, Of(bound, memo, interrupt));
  if (!bound.graph().directed()) return directed;
  return memo.Get<ArcCosts>("edge-costs/" + NameOfCosts(bound), [&] {
    Builder builder(bound, interrupt);
    return directed->Are<int64_t>() ? builder.WithoutDirection<int64_t>(*directed)
                                    : builder.WithoutDirection<Int128>(*directed);
  });
}

Int128 ArcCosts::MostCost(const BoundRules& bound) {
  const Rules& rules = bound.rules;
  const bool lightest = rules.order == Ranking::kLightest;
  const std::optional<Decimal> limit = ParseDecimal(lightest ? rules.max_weight : rules.min_weight);
  if (!limit) return kUnreachable<Int128>;
  if (const Weights& weights = *bound.weights; weights.keys_are_costs()) {
    return lightest ? weights.most_key() - weights.no_cost()
                    : weights.no_cost() - weights.least_key();
  }
  if (limit->mantissa <= 0) return lightest ? -1 : kUnreachable<Int128>;
  return CostOfFactor(bound, *limit) + 2 * Int128{bound.graph().vertex_count()} + 1;
}

}  // namespace pathlift
