#include "server/engine/groups/visitor.h"

#include <algorithm>
#include <numeric>
#include <ranges>

#include "server/engine/columns/row_choices.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

// `cells` are rows or vertices.
bool MatchesBackwards(const std::optional<Pattern>& pattern, std::span<const uint32_t> cells) {
  if (!pattern) return true;
  Pattern::Positions state = Pattern::Start();
  for (const uint32_t cell : cells | std::views::reverse)
    state = pattern->After(state) & pattern->Matching(cell);
  return (state & pattern->last).any();
}

size_t CommonStart(std::span<const uint32_t> first, std::span<const uint32_t> second) {
  return std::ranges::mismatch(first, second).in1 - first.begin();
}

}  // namespace

std::vector<Vertex> TwoSidedEnds(const Query& query) {
  std::vector<Vertex> both = query.sources.empty() ? query.targets : query.sources;
  std::vector<Vertex> targets = query.targets;
  SortUnique(both);
  SortUnique(targets);
  if (!targets.empty())
    std::erase_if(both, [&](Vertex v) { return !std::ranges::binary_search(targets, v); });
  return both;
}

bool HasReversiblePaths(const Graph& graph, const Query& query) {
  return !graph.directed() && !query.cycles &&
         ((query.sources.empty() && query.targets.empty()) || TwoSidedEnds(query).size() > 1);
}

GroupVisitor::GroupVisitor(const Query& query, GroupTable& table, uint32_t pair)
    : table_(table), keys_(table.keys()), bound_(keys_.bound()), pair_(pair) {
  // Times and steps say where a solution starts, and so do these keys.
  if (!keys_.Has(GroupKey::kCells) || bound_.rules.ChainsEdges() || keys_.Has(GroupKey::kSource) ||
      keys_.Has(GroupKey::kTarget) || keys_.Has(GroupKey::kLastEdge))
    return;
  const Graph& graph = bound_.stored->graph;
  turns_ = query.cycles;
  flips_ = (query.cycles ? !graph.directed() : HasReversiblePaths(graph, query)) &&
           query.via.size() <= (query.cycles ? 2 : 1);
  two_sided_ = TwoSidedEnds(query);
  const auto is_first = [&](Vertex v) { return v == query.through.front(); };
  if (turns_ && !query.through.empty() && std::ranges::all_of(query.through, is_first))
    root_ = query.through.front();
}

bool GroupVisitor::ReverseIsSolution(Vertices vertices, EdgeRows rows) const {
  const auto is_two_sided = [&](Vertex v) {
    return two_sided_.empty() || std::ranges::binary_search(two_sided_, v);
  };
  std::vector<Vertex> turned;  // Backwards, a cycle still starts at its root.
  if (bound_.cycles && bound_.vertex_pattern) {
    std::ranges::rotate_copy(vertices, vertices.begin() + 1, std::back_inserter(turned));
    vertices = turned;
  }
  return is_two_sided(vertices.front()) && is_two_sided(vertices.back()) &&
         MatchesBackwards(bound_.pattern, rows) &&
         MatchesBackwards(bound_.vertex_pattern, vertices);
}

// Of the spellings that the rules accept, the one with the least cells names the group. A pattern
// with ^ has just one, so no arc is followed backwards in a spelling that is changed here.
void GroupVisitor::SpellLeast(Traits& traits) {
  const EdgeRows rows = traits.rows;
  const size_t root = std::ranges::find(traits.vertices, root_) - traits.vertices.begin();
  const bool flips = flips_ && ReverseIsSolution(traits.vertices, rows);
  const size_t first = root_ != kNoVertex ? root : 0;
  const size_t end = turns_ && root_ == kNoVertex ? rows.size() : first + 1;
  least_.clear();
  const auto offer = [&] {
    if (least_.empty() || keys_.CellsComeBefore(other_, least_)) least_ = other_;
  };
  other_.resize(rows.size());
  for (size_t start = first; start < end; ++start) {
    std::ranges::rotate_copy(rows, rows.begin() + static_cast<ptrdiff_t>(start), other_.begin());
    offer();
    std::ranges::reverse(other_);
    if (flips) offer();
  }
  traits.rows = least_;
}

// A search changes the end of its path most often, so the totals of the beginning are kept.
const Exact& GroupVisitor::TotalOf(Vertices vertices, EdgeRows rows) {
  const Weights& weights = *bound_.weights;
  const bool multiplies = bound_.rules.combine == Combine::kProduct;
  const size_t edges = vertices.size() - (bound_.cycles ? 0 : 1);
  if (edges > 0 && bound_.chooses_rows())
    rows = other_ = ChosenRows(bound_, vertices).value_or(std::vector<EdgeRow>());
  if (weights.picks()) {
    bound_.Weigh(vertices, rows, factors_);
    totals_.assign(1, Exact(Decimal::Of(weights.CostOf(factors_), weights.unit())));
    return totals_.front();
  }
  size_t known = CommonStart(vertices, last_vertices_);
  if (!rows.empty()) known = std::min(known, 1 + CommonStart(rows, last_rows_));
  last_vertices_.assign(vertices.begin(), vertices.end());
  last_rows_.assign(rows.begin(), rows.end());
  if (totals_.size() <= edges) totals_.resize(edges + 1);
  if (known == 0) totals_[known++] = Exact(weights.OfVertex(vertices.front()));
  for (size_t i = known; i <= edges; ++i) {
    const auto combine = [&](const Exact& before, const Decimal& weight) {
      if (multiplies) return before * Exact(weight);
      Exact sum(weight);
      sum += before;
      return sum;
    };
    const bool closes = i == vertices.size();
    parallel_.clear();
    if (rows.empty() && !bound_.rules.weight.empty())
      bound_.AddRows(vertices[i - 1], vertices[closes ? 0 : i], parallel_);
    totals_[i] =
        combine(totals_[i - 1], keys_.WeightOf(rows.empty() ? parallel_ : rows.subspan(i - 1, 1)));
    if (!closes && !bound_.rules.vertex_weight.empty())
      totals_[i] = combine(totals_[i], weights.OfVertex(vertices[i]));
  }
  return totals_[edges];
}

uint64_t GroupVisitor::Visit(Vertices vertices, EdgeRows rows, const Exact* total) {
  if (rows.empty() && keys_.Has(GroupKey::kLastEdge)) return 1;
  if (keys_.sums() && total == nullptr) total = &TotalOf(vertices, rows);
  Traits traits = {.pair = pair_,
                   .source = vertices.front(),
                   .target = vertices.back(),
                   .length = static_cast<uint32_t>(vertices.size()),
                   .last_row = rows.empty() ? 0 : rows.back(),
                   .vertices = vertices,
                   .rows = rows};
  if (turns_ || flips_) SpellLeast(traits);
  const bool by_edge = keys_.Has(GroupKey::kEdge);
  const size_t vertex_count = keys_.Has(GroupKey::kVertex) ? vertices.size() : 1;
  const size_t edge_count = by_edge ? vertices.size() - (bound_.cycles ? 0 : 1) : 1;
  uint64_t steps = 4 * vertices.size() + (total != nullptr ? total->steps() : 0);
  for (size_t i = 0; i < vertex_count; ++i) {
    traits.vertex = vertices[i];
    for (size_t j = 0; j < edge_count; ++j) {
      if (by_edge) traits.edge = {vertices[j], vertices[(j + 1) % vertices.size()]};
      if (by_edge && !rows.empty()) traits.row = rows[j];
      Subtotal* const group = table_.Find(traits);
      if (group == nullptr) continue;
      group->count += Exact(1);
      if (total != nullptr) group->sum += *total;
      steps += group->steps();
    }
  }
  return steps;
}

uint64_t GroupVisitor::Visit(const Batch& batch) {
  const wire::Blocks blocks = batch.blocks();
  const auto shares_start = [](const wire::Shape& shape) {
    return shape.outer.count == 0 && shape.inner.hole != 0;
  };
  const bool has_sums = keys_.sums() && !blocks.parts.empty();
  const auto total_of = [&](Int128 units) { return Exact(Decimal{units, blocks.exponent}); };
  if (keys_.sums() == has_sums &&
      keys_.Within({GroupKey::kSource, GroupKey::kLength, GroupKey::kComponent}) &&
      std::ranges::all_of(blocks.shapes, shares_start)) {
    blocks.ForEachBlock([&](const wire::Block& block) {
      const uint32_t length = blocks.has_edges() ? (block.length + 1) / 2 : block.length;
      const uint32_t count = block.inner.count;
      const Int128 units = has_sums
                               ? std::accumulate(block.inner_parts(), block.inner_parts() + count,
                                                 Int128{block.parts[0]} * count)
                               : 0;
      table_.Add({.source = block.stem[0], .length = length}, {Exact(count), total_of(units)});
    });
    return 8 * blocks.shapes.size();
  }
  if (const RowFacts* facts = keys_.facts()) {
    for (const Slot slot : blocks.slots)
      facts->Prefetch(slot >= blocks.first_edge && blocks.has_edges() ? slot - blocks.first_edge
                                                                      : 0);
  }
  uint64_t steps = 0;
  blocks.ForEach([&](Slots slots, int64_t units) {
    const Exact total = total_of(units);
    if (!blocks.has_edges()) {
      steps += Visit(slots, {}, has_sums ? &total : nullptr);
      return;
    }
    vertices_.resize((slots.size() + 1) / 2);
    rows_.resize(slots.size() / 2);
    for (size_t i = 0; i < vertices_.size(); ++i) vertices_[i] = slots[2 * i];
    for (size_t i = 0; i < rows_.size(); ++i) rows_[i] = slots[2 * i + 1] - blocks.first_edge;
    steps += Visit(vertices_, rows_, has_sums ? &total : nullptr);
  });
  return steps;
}

bool GroupVisitor::Drain(Cursor& cursor, Interrupt& interrupt) {
  constexpr uint64_t kSolutionsAtOnce = 1 << 12;
  while (!cursor.done()) {
    const uint64_t before = cursor.steps();
    batch_.Clear();
    cursor.Fill(batch_, {.solutions = kSolutionsAtOnce, .interrupt = &interrupt});
    if (interrupt.After(cursor.steps() - before + Visit(batch_))) return cursor.done();
  }
  return true;
}

}  // namespace pathlift
