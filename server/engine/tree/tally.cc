#include "server/engine/tree/tally.h"

#include <algorithm>
#include <map>

namespace pathlift {

Counts Tally::Sum(std::span<const Tally> tallies) {
  Counts counts;
  std::map<uint32_t, mpz_class> by_length;
  for (const Tally& tally : tallies) {
    for (size_t length = 0; length < tally.small_by_length_.size(); ++length) {
      const Wide solutions = tally.small_by_length_[length];
      if (solutions != 0) by_length[length] += ToBig(solutions);
    }
    for (const auto& [length, solutions] : tally.big_by_length_) by_length[length] += solutions;
    if (tally.by_vertex()) tally.AddVertexRows(counts);
    counts.edge_rows.resize(std::max(counts.edge_rows.size(), tally.small_by_row_.size()));
    for (size_t row = 0; row < tally.small_by_row_.size(); ++row) {
      if (tally.small_by_row_[row] != 0) counts.edge_rows[row] += ToBig(tally.small_by_row_[row]);
    }
    for (const auto& [row, solutions] : tally.big_by_row_) counts.edge_rows[row] += solutions;
  }
  for (const auto& [length, solutions] : by_length) {
    counts.total += solutions;
    const bool wanted = tallies.front().by_ == CountBy::kLength;
    if (wanted && solutions != 0) counts.rows.emplace_back(length, solutions);
  }
  if (tallies.front().by_edge()) AddEdgeRows(tallies, counts);
  return counts;
}

void Tally::AddEdgeRows(std::span<const Tally> tallies, Counts& counts) {
  const Graph& graph = tallies.front().graph_;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    for (Arc arc = graph.FirstArc(v); arc < graph.FirstArc(v + 1); ++arc) {
      Wide solutions = 0;
      for (const Tally& tally : tallies) solutions += tally.by_arc_[arc];
      if (solutions != 0) counts.edges.emplace_back(Edge{v, graph.HeadOf(arc)}, ToBig(solutions));
    }
  }
}

void Tally::AddVertexRows(Counts& counts) const {
  counts.rows.resize(small_by_vertex_.size());
  for (Vertex v = 0; v < small_by_vertex_.size(); ++v) {
    counts.rows[v].first = v;
    if (small_by_vertex_[v] != 0) counts.rows[v].second += ToBig(small_by_vertex_[v]);
  }
  for (const auto& [v, solutions] : big_by_vertex_) counts.rows[v].second += solutions;
}

}  // namespace pathlift
