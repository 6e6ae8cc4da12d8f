#include "server/engine/columns/total_texts.h"

#include <array>
#include <charconv>

#include "server/base/big.h"
#include "server/engine/columns/product.h"
#include "server/engine/columns/row_choices.h"

namespace pathlift {

// The digits are made in two words, the lower of which has a 1 before its zeros.
char* SumSpeller::PutWide(Int128 sum) {
  constexpr uint64_t kLow = 1'000'000'000'000'000'000;
  const auto magnitude = static_cast<Wide>(sum < 0 ? -sum : sum);
  const Wide high = magnitude / kLow;
  const auto low = static_cast<uint64_t>(magnitude - high * kLow);
  if (high > UINT64_MAX)
    return std::ranges::copy(Decimal::Of(sum, unit_).ToString(), text_.data()).out;
  std::array<char, 48> digits = {};
  char* const seam = std::to_chars(digits.begin(), digits.end(), uint64_t(high)).ptr - 1;
  const char last = *seam;
  const char* const end = std::to_chars(seam, digits.end(), kLow + low).ptr;
  *seam = last;
  return wire::TotalSpeller::PutDigits(sum < 0, {digits.data(), end}, unit_, text_.data());
}

TotalTexts::TotalTexts(const BoundRules& bound)
    : bound_(bound),
      needs_factors_(bound.weights && !bound.weights->keys_are_costs()),
      arcs_(bound.graph()) {
  const auto add = [&](const Weights& weights, bool has_edges, bool has_vertices) {
    costs_.push_back({weights, has_edges, has_vertices, ArcCache<Int128>(bound.graph()),
                      SumSpeller(weights.unit())});
  };
  if (bound.weights && !needs_factors_)
    add(*bound.weights, !bound.rules.weight.empty(), !bound.rules.vertex_weight.empty());
  for (const FurtherTotal& total : bound.totals) add(total.weights, true, false);
}

uint64_t TotalTexts::AddTo(Batch& batch) {
  const bool chooses = !bound_.totals.empty() && bound_.chooses_rows();
  const Slot first_edge = batch.blocks().first_edge;
  uint64_t steps = 0;
  batch.ForEach([&](Slots slots) {
    if (first_edge != 0) {
      vertices_.resize((slots.size() + 1) / 2);
      rows_.resize(slots.size() / 2);
      for (size_t i = 0; i < vertices_.size(); ++i) vertices_[i] = slots[2 * i];
      for (size_t i = 0; i < rows_.size(); ++i) rows_[i] = slots[2 * i + 1] - first_edge;
    }
    const Vertices vertices = first_edge != 0 ? vertices_ : slots;
    if (chooses) rows_ = ChosenRows(bound_, vertices).value_or(std::vector<EdgeRow>());
    Spell(vertices, rows_);
    steps += text_.size() + (chooses ? 16 : 1) * slots.size();
    batch.AddText(text_);
  });
  return steps;
}

void TotalTexts::Spell(Vertices vertices, EdgeRows rows) {
  text_.clear();
  if (needs_factors_ && bound_.rules.combine == Combine::kProduct) {
    std::array<char, RoundedProduct::kMostChars> product;
    text_.append(product.data(), RoundedProduct::Of(Weigh(vertices, rows)).Put(product.data()));
  } else if (needs_factors_) {
    text_ = bound_.weights->Text(Weigh(vertices, rows));
  }
  for (Costs& column : costs_) {
    if (!text_.empty()) text_ += ',';
    text_ += column.speller.Spell(CostOf(column, vertices, rows));
  }
}

[[gnu::always_inline]] inline void TotalTexts::ForEachHop(Vertices vertices, auto visit) const {
  for (size_t i = 1; i < vertices.size(); ++i) visit(vertices[i - 1], vertices[i]);
  if (bound_.cycles) visit(vertices.back(), vertices.front());
}

std::span<const Decimal> TotalTexts::Weigh(Vertices vertices, EdgeRows rows) {
  if (!rows.empty() || !bound_.rules.vertex_weight.empty()) {
    bound_.Weigh(vertices, rows, factors_);
    return factors_;
  }
  const auto find = [this](Vertex from, Vertex to) {
    parallel_.clear();
    bound_.AddRows(from, to, parallel_);
    return bound_.weights->OfRows(parallel_);
  };
  factors_.resize(vertices.size() - (bound_.cycles ? 0 : 1));
  Decimal* factor = factors_.data();
  ForEachHop(vertices, [&](Vertex a, Vertex b) { *factor++ = arcs_.Get(a, b, find); });
  return factors_;
}

inline Int128 TotalTexts::CostOf(Costs& column, Vertices vertices, EdgeRows rows) const {
  const Weights& weights = column.weights;
  Int128 cost = weights.no_cost();
  for (const Vertex v : column.has_vertices ? vertices : Vertices())
    cost = weights.Join(cost, weights.CostOfVertex(v));
  for (const EdgeRow row : rows) cost = weights.Join(cost, weights.CostOfRow(row));
  if (!rows.empty() || !column.has_edges) return cost;
  const auto find = [&](Vertex from, Vertex to) { return bound_.CostOfHop(weights, from, to); };
  ForEachHop(vertices,
             [&](Vertex a, Vertex b) { cost = weights.Join(cost, column.arcs.Get(a, b, find)); });
  return cost;
}

}  // namespace pathlift
