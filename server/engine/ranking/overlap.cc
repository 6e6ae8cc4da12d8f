#include "server/engine/ranking/overlap.h"

#include <vector>

#include "server/engine/columns/big_decimal.h"
#include "server/engine/columns/row_choices.h"

namespace pathlift {

Overlap::Overlap(const BoundRules& bound, Found earlier)
    : cycles_(bound.cycles),
      either_way_(!bound.graph().directed() || bound.two_ways != nullptr),
      earlier_(std::move(earlier)) {
  std::vector<Decimal> weights;  // Those of the vertices come first.
  if (bound.weights) {
    const auto chosen = bound.chooses_rows() ? ChosenRows(bound, earlier_.vertices) : std::nullopt;
    bound.Weigh(earlier_.vertices, chosen.value_or(earlier_.rows), weights);
  }
  auto weight = weights.begin();
  Int128 whole = 0;
  const auto next = [&] {
    const Int128 amount = bound.weights ? bound.weights->Cost(*weight++) : 1;
    whole += amount;
    return amount;
  };
  for (const Vertex v : bound.rules.vertex_weight.empty() ? Vertices() : earlier_.vertices)
    of_vertices_[v] = next();
  const bool counts_edges = !bound.weights || !bound.rules.weight.empty();
  for (size_t i = 0; counts_edges && i < EdgesOf(earlier_); ++i)
    of_edges_[KeyOfEdge(earlier_, i)] += next();
  const auto [digits, exponent] = *bound.max_overlap;
  most_ = Int128Of(BigOf(whole) * BigOf(digits) / BigPowerOfTen(-exponent));
}

uint64_t Overlap::KeyOfEdge(const Found& route, size_t index) const {
  if (!route.rows.empty()) return route.rows[index];
  return KeyOf(route.vertices[index], route.vertices[(index + 1) % route.vertices.size()]);
}

bool Overlap::Allows(const Found& later) const {
  Int128 shared = 0;
  for (const Vertex v : later.vertices) shared += OfVertex(v);
  for (size_t i = 0; i < EdgesOf(later); ++i) shared += Find(of_edges_, KeyOfEdge(later, i));
  return shared <= most_ && (later.vertices != earlier_.vertices || later.rows != earlier_.rows);
}

}  // namespace pathlift
