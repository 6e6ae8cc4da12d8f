#include "server/engine/columns/total_texts.h"

#include <algorithm>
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
  last_.clear();
  batch.ForEach([&](Slots slots) {
    if (first_edge != 0) {
      vertices_.resize((slots.size() + 1) / 2);
      rows_.resize(slots.size() / 2);
      for (size_t i = 0; i < vertices_.size(); ++i) vertices_[i] = slots[2 * i];
      for (size_t i = 0; i < rows_.size(); ++i) rows_[i] = slots[2 * i + 1] - first_edge;
    }
    const Vertices vertices = first_edge != 0 ? vertices_ : slots;
    if (chooses) rows_ = ChosenRows(bound_, vertices).value_or(std::vector<EdgeRow>());
    const size_t same = chooses ? 0 : std::ranges::mismatch(slots, last_).in1 - slots.begin();
    shared_ = first_edge != 0 ? (same + 1) / 2 : same;
    last_.resize(slots.size());
    for (size_t i = same; i < slots.size(); ++i) last_[i] = slots[i];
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
  for (size_t i = std::max<size_t>(shared_, 1); i < vertices.size(); ++i)
    factors_[i - 1] = arcs_.Get(vertices[i - 1], vertices[i], find);
  if (bound_.cycles) factors_.back() = arcs_.Get(vertices.back(), vertices.front(), find);
  return factors_;
}

inline Int128 TotalTexts::CostOf(Costs& column, Vertices vertices, EdgeRows rows) const {
  const Weights& weights = column.weights;
  const auto find = [&](Vertex from, Vertex to) { return bound_.CostOfHop(weights, from, to); };
  const auto with_hop = [&](Int128 cost, size_t from, size_t to) __attribute__((always_inline)) {
    if (!column.has_edges) return cost;
    return weights.Join(cost, rows.empty() ? column.arcs.Get(vertices[from], vertices[to], find)
                                           : weights.CostOfRow(rows[from]));
  };
  if (column.up_to.size() < vertices.size()) column.up_to.resize(vertices.size());
  Int128 cost = shared_ > 0 ? column.up_to[shared_ - 1] : weights.no_cost();
  for (size_t i = shared_; i < vertices.size(); ++i) {
    if (i > 0) cost = with_hop(cost, i - 1, i);
    if (column.has_vertices) cost = weights.Join(cost, weights.CostOfVertex(vertices[i]));
    column.up_to[i] = cost;
  }
  return bound_.cycles ? with_hop(cost, vertices.size() - 1, 0) : cost;
}

}  // namespace pathlift
