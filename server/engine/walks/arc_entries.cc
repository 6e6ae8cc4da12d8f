#include "server/engine/walks/arc_entries.h"

#include <algorithm>
#include <functional>
#include <tuple>

namespace pathlift {

// A cycle of two cannot take the best row both ways.
ArcEntries::ArcEntries(const WalkQuestion& question, const Timeline* timeline,
                       PatternStates& edge_states)
    : question_(question),
      instance_(*question.instance),
      bound_(*question.bound),
      timeline_(timeline),
      edge_states_(edge_states),
      optimistic_(question.MayTurnBack() && !bound_.each() && !bound_.rules.weight.empty()),
      passes_over_rows_(optimistic_) {}

// Calls `visit(head, rows)` for each neighbour, and for a cycle's loops. The rows are those that
// pass the tests, if a rule reads them.
template <typename Visit>
void ArcEntries::ForEachNeighbor(Vertex v, Visit visit) {
  const bool reads_rows =
      bound_.each() || bound_.pattern || (question_.has_costs && !bound_.rules.weight.empty());
  const bool turned = instance_.reversed && instance_.directed;
  const bool same_arcs =
      instance_.shares_graph && !turned && (bound_.filter == nullptr || bound_.two_ways != nullptr);
  const auto rows_of = [&](Arc arc) {
    return bound_.two_ways ? bound_.two_ways->RowsOf(arc) : bound_.stored->columns->RowsOf(arc);
  };
  const auto rows_to = [&](Vertex w) {
    rows_.clear();
    if (reads_rows)
      bound_.AddRows(instance_.ToStored(turned ? w : v), instance_.ToStored(turned ? v : w), rows_);
    return EdgeRows(rows_);
  };
  if (instance_.cycles && bound_.each()) visit(v, rows_to(v));
  const Graph& graph = instance_.graph;
  for (Arc arc = graph.FirstArc(v); arc < graph.FirstArc(v + 1); ++arc) {
    const Vertex w = graph.HeadOf(arc);
    visit(w, reads_rows && same_arcs ? rows_of(arc) : rows_to(w));
  }
  looks_ += graph.Degree(v);
}

void ArcEntries::CountLinks(Interrupt& interrupt) {
  uint32_t links = 0;
  for (Vertex v = 0; v < instance_.graph.vertex_count(); ++v) {
    first_link_.push_back(links);
    if (interrupt.After(1 + 8 * std::exchange(looks_, 0))) continue;
    ForEachNeighbor(v, [&](Vertex, EdgeRows rows) { links += bound_.each() ? rows.size() : 1; });
  }
}

Int128 ArcEntries::CostOf(EdgeRows rows, Vertex head) const {
  if (!question_.has_costs) return 0;
  const Weights& weights = *bound_.weights;
  return weights.Join(
      rows.size() == 1 ? weights.CostOfRow(rows.front()) : weights.Cost(weights.OfRows(rows)),
      weights.CostOfVertex(instance_.ToStored(head)));
}

uint32_t ArcEntries::EdgeKind(EdgeRow row) const {
  return bound_.pattern ? bound_.pattern->KindFrom(row, tail_) : 0;
}

// A pass for each column, as their cache misses then overlap.
void ArcEntries::ReadCells(State state) {
  for (Entry& entry : bound_.pattern ? entries_ : std::span<Entry>())
    entry.kind = EdgeKind(entry.row);
  for (Entry& entry : bound_.pattern ? entries_ : std::span<Entry>())
    entry.of_edges = edge_states_.After(state, entry.kind);
  for (Entry& entry : timeline_ != nullptr ? entries_ : std::span<Entry>())
    entry.moment = timeline_->OfRow(entry.row);
  for (Entry& entry : question_.has_costs ? entries_ : std::span<Entry>())
    entry.cost = CostOf({&entry.row, 1}, entry.head);
}

// Leaves one entry for each head.
void ArcEntries::JoinParallelEntries(State state) {
  size_t kept = 0;
  for (size_t first = 0, end = 0; first < entries_.size(); first = end) {
    rows_.clear();
    for (; end < entries_.size() && entries_[end].head == entries_[first].head; ++end)
      rows_.push_back(entries_[end].row);
    entries_[kept++] =
        rows_.size() == 1 ? entries_[first] : EntryOfRows(entries_[first], state, rows_);
  }
  entries_.resize(kept);
}

// One arc for all parallel rows, of which `entry` is the first. Any may be the one that matches.
ArcEntries::Entry ArcEntries::EntryOfRows(Entry entry, State state, EdgeRows rows) {
  const Vertex head = entry.head;
  const bool others_choose = bound_.any() || (bound_.totals_differ && bound_.bounds_totals());
  if (others_choose && !bound_.rules.weight.empty() && !optimistic_) {
    const auto weight = [&](EdgeRow row) { return bound_.weights->OfRows({&row, 1}); };
    optimistic_ = std::ranges::adjacent_find(rows, std::not_equal_to(), weight) != rows.end();
    passes_over_rows_ |= optimistic_;
  }
  if (!bound_.pattern) return {.head = head, .cost = CostOf(rows, head)};
  const auto after = [&](EdgeRow row) { return edge_states_.After(state, EdgeKind(row)); };
  for (const EdgeRow row : rows) entry.of_edges = edge_states_.Either(entry.of_edges, after(row));
  if (!edge_states_.Lives(entry.of_edges)) return entry;
  if (!bound_.rules.weight.empty()) {
    const Weights& weights = *bound_.weights;
    allowed_.clear();
    for (const EdgeRow row : rows) {
      if (edge_states_.LivesEitherWay(after(row))) allowed_.push_back(row);
    }
    const Decimal best = weights.OfRows(allowed_);
    std::erase_if(allowed_, [&](EdgeRow row) { return weights.OfRows({&row, 1}) != best; });
    State by_best = after(entry.row = allowed_.front());
    for (const EdgeRow row : allowed_) by_best = edge_states_.Either(by_best, after(row));
    optimistic_ |= by_best != entry.of_edges;
    passes_over_rows_ |= by_best != entry.of_edges || best != weights.OfRows(rows);
  }
  entry.cost = CostOf({&entry.row, 1}, head);
  return entry;
}

void ArcEntries::SortEntries(Vertex tail) {
  const auto as_links = [](const Entry& a, const Entry& b) {
    return std::tie(a.moment, a.head, a.row) < std::tie(b.moment, b.head, b.row);
  };
  if (question_.has_links) {
    std::ranges::sort(entries_, as_links);
    for (size_t i = 0; i < entries_.size(); ++i) entries_[i].link = first_link_[tail] + i;
  }
  std::erase_if(entries_, [&](const Entry& entry) { return !edge_states_.Lives(entry.of_edges); });
  const bool by_cost = question_.order != ArcOrder::kByHead;
  const bool rising = question_.order != ArcOrder::kDearestFirst;
  const auto before = [&](const Entry& a, const Entry& b) {
    if (a.moment != b.moment) return a.moment < b.moment;
    if (by_cost && a.cost != b.cost) return (a.cost < b.cost) == rising;
    if (a.head != b.head) return a.head < b.head;
    if (!question_.merges) return a.row < b.row;
    return std::tie(a.kind, a.cost, a.row) < std::tie(b.kind, b.cost, b.row);
  };
  if (!std::ranges::is_sorted(entries_, before)) std::ranges::sort(entries_, before);
}

bool ArcEntries::AreAlike(const Entry& a, const Entry& b) const {
  if (std::tie(a.moment, a.head, a.kind, a.cost) != std::tie(b.moment, b.head, b.kind, b.cost))
    return false;
  // Different factors may have the same logarithm.
  return !question_.has_costs || bound_.weights->adds() ||
         bound_.weights->OfRows({&a.row, 1}) == bound_.weights->OfRows({&b.row, 1});
}

std::span<const ArcEntries::Entry> ArcEntries::Of(Vertex tail, State state) {
  tail_ = instance_.ToStored(tail);
  entries_.clear();
  ForEachNeighbor(tail, [&](Vertex head, EdgeRows rows) {
    if (rows.empty() && !bound_.each()) entries_.push_back({.head = head});
    for (const EdgeRow row : rows) entries_.push_back({.head = head, .row = row});
  });
  ReadCells(state);
  if (!bound_.each() && entries_.size() > instance_.graph.Degree(tail)) JoinParallelEntries(state);
  looks_ += entries_.size();
  SortEntries(tail);
  return entries_;
}

}  // namespace pathlift
