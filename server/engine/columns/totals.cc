#include "server/engine/columns/totals.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <charconv>
#include <string>
#include <utility>
#include <vector>

#include "pathlift/wire/totals.h"
#include "server/base/big.h"
#include "server/engine/columns/arc_cache.h"
#include "server/engine/columns/row_choices.h"

namespace pathlift {
namespace {

// One way to give a batch its totals.
class Totaller {
 public:
  virtual ~Totaller() = default;
  virtual void AddTo(Batch& batch) = 0;
  // How many solutions the next batch should have at most, so that it takes about a millisecond.
  uint64_t most_solutions() const { return most_solutions_; }

 protected:
  Totaller(const BoundRules& bound, uint64_t most_solutions)
      : bound_(bound), most_solutions_(most_solutions) {}

  const BoundRules& bound_;
  uint64_t most_solutions_;
};

// For sums. In int64_t they go into the batch as parts, and in Int128 as texts.
template <typename Number>
class Adder final : public Totaller {
 public:
  explicit Adder(const BoundRules& bound)
      : Totaller(bound, kNarrow ? UINT64_MAX : 1 << 13),
        weights_(*bound.weights),
        arcs_(bound.graph()),
        weighs_vertices_(!bound.rules.vertex_weight.empty()) {}

  void AddTo(Batch& batch) override {
    first_edge_ = batch.blocks().first_edge;
    weighs_arcs_ = first_edge_ == 0 && !bound_.rules.weight.empty();
    if (weighs_arcs_ && batch.SplitTouchingLists(bound_.cycles)) {
      most_solutions_ = std::min<uint64_t>(most_solutions_, 1 << 16);
    }
    batch.set_exponent(weights_.unit());
    batch.blocks().ForEachBlock([&](const wire::Block& block) {
      const size_t tuples = block.part_count() - 1;
      if constexpr (kNarrow) {
        PutParts(block, batch.StartParts(OfStem(block), tuples));
        batch.EndParts(tuples);
      } else {
        parts_.resize(tuples);
        PutParts(block, parts_.data());
        AddTexts(block, batch);
      }
    });
  }

 private:
  static constexpr bool kNarrow = sizeof(Number) == sizeof(int64_t);

  [[gnu::always_inline]] Number OfArc(Vertex from, Vertex to) {
    return arcs_.Get(from, to, [this](Vertex a, Vertex b) -> Number {
      return bound_.CostOfHop(weights_, a, b);
    });
  }

  // What neighbouring slots weigh, with the arcs between them. The first is slot `place`.
  [[gnu::always_inline]] Number OfStretch(const Slot* slots, size_t size, size_t place) {
    Number sum = 0;
    if (first_edge_ != 0) {
      for (size_t i = 1 - place % 2; i < size; i += 2)
        sum += weights_.CostOfRow(slots[i] - first_edge_);
    } else if (weighs_arcs_) {
      for (size_t i = 1; i < size; ++i) sum += OfArc(slots[i - 1], slots[i]);
    }
    if (weighs_vertices_) {
      const size_t stride = first_edge_ != 0 ? 2 : 1;
      for (size_t i = place % stride; i < size; i += stride) sum += weights_.CostOfVertex(slots[i]);
    }
    return sum;
  }

  Number OfStem(const wire::Block& block) {
    const auto [first, second] = block.InOrder();
    const auto between = [&](size_t from, size_t to) __attribute__((always_inline)) {
      return from < to ? OfStretch(block.stem + from, to - from, from) : 0;
    };
    Number sum = between(0, first.hole) + between(first.end(), second.hole) +
                 between(second.end(), block.length);
    if (weighs_arcs_ && bound_.cycles && first.hole != 0 && second.end() != block.length) {
      sum += OfArc(block.stem[block.length - 1], block.stem[0]);
    }
    return sum;
  }

  void PutParts(const wire::Block& block, Number* parts) {
    if (block.outer.count != 0) PutParts(block, block.outer, block.outer_tuples(), parts);
    PutParts(block, block.inner, block.inner_tuples(), parts + block.outer.count);
  }

  void PutParts(const wire::Block& block, wire::List list, const Slot* tuples, Number* parts) {
    const size_t width = list.width;
    if (weighs_arcs_ && !weighs_vertices_ && width == 1) {
      std::fill_n(parts, list.count, 0);
    } else {
      for (size_t i = 0; i < list.count; ++i)
        parts[i] = OfStretch(tuples + i * width, width, list.hole);
    }
    if (!weighs_arcs_) return;
    const Slot* const lasts = tuples + width - 1;
    if (bound_.cycles && width == block.length) {
      for (size_t i = 0; i < list.count; ++i)
        parts[i] += OfArc(lasts[i * width], tuples[i * width]);
      return;
    }
    if (list.hole != 0 || bound_.cycles) {
      const Vertex before = block.stem[(list.hole != 0 ? list.hole : block.length) - 1];
      for (size_t i = 0; i < list.count; ++i) parts[i] += OfArc(before, tuples[i * width]);
    }
    if (list.end() != block.length || bound_.cycles) {
      const Vertex after = block.stem[list.end() != block.length ? list.end() : 0];
      for (size_t i = 0; i < list.count; ++i) parts[i] += OfArc(lasts[i * width], after);
    }
  }

  // Spells the sums of `parts_`.
  void AddTexts(const wire::Block& block, Batch& batch) {
    const wire::Blocks blocks = batch.blocks();
    const Number of_stem = OfStem(block);
    const auto& [length, outer, inner] = static_cast<const wire::Shape&>(block);
    const Slot* const outer_keys = block.outer_tuples() + blocks.FirstVertexOf(outer);
    const Slot* const inner_keys = block.inner_tuples() + blocks.FirstVertexOf(inner);
    for (size_t i = 0; i < std::max(outer.count, 1U); ++i) {
      const Number base = of_stem + (outer.count != 0 ? parts_[i] : 0);
      for (size_t j = 0; j < inner.count; ++j) {
        if (outer.count != 0 && outer_keys[i * outer.width] == inner_keys[j * inner.width])
          continue;
        batch.AddText(Spell(base + parts_[outer.count + j]));
      }
    }
  }

  // The digits are made in two words, the lower of which has a 1 before its zeros.
  std::string_view Spell(Int128 sum) {
    constexpr uint64_t kLow = 1'000'000'000'000'000'000;
    const auto magnitude = static_cast<Wide>(sum < 0 ? -sum : sum);
    const Wide high = magnitude / kLow;
    const auto low = static_cast<uint64_t>(magnitude - high * kLow);
    if (high > UINT64_MAX) return text_ = Decimal::Of(sum, weights_.unit()).ToString();
    std::array<char, 48> digits;
    char* end = std::to_chars(digits.begin(), digits.end(), high != 0 ? uint64_t(high) : low).ptr;
    if (high != 0) {
      char* const seam = end - 1;
      const char last = *seam;
      end = std::to_chars(seam, digits.end(), kLow + low).ptr;
      *seam = last;
    }
    text_.resize(wire::TotalSpeller(weights_.unit()).room());
    return {text_.data(), wire::TotalSpeller::PutDigits(sum < 0, {digits.data(), end},
                                                        weights_.unit(), text_.data())};
  }

  const Weights& weights_;
  ArcCache<Number> arcs_;
  const bool weighs_vertices_;
  bool weighs_arcs_ = false;  // Whether edges have weights, but are not in the slots.
  Slot first_edge_ = 0;
  std::vector<Number> parts_;  // Of one block's tuples.
  std::string text_;
};

// For all other totals: each solution by itself.
class Weigher final : public Totaller {
 public:
  explicit Weigher(const BoundRules& bound) : Totaller(bound, 1 << 8), arcs_(bound.graph()) {
    for (size_t i = 0; i < bound.totals.size(); ++i) further_arcs_.emplace_back(bound.graph());
  }

  void AddTo(Batch& batch) override {
    constexpr uint64_t kWorkOfABatch = 1 << 17;
    const bool chooses = !bound_.totals.empty() && bound_.chooses_rows();
    uint64_t work = 1;
    batch.blocks().ForEachSolution([&](const wire::Solution& solution) {
      const Vertices vertices = solution.vertices;
      if (chooses) chosen_ = ChosenRows(bound_, vertices).value_or(std::vector<EdgeRow>());
      const EdgeRows rows = chooses ? chosen_ : solution.edges;
      text_ = bound_.weights ? bound_.weights->Text(Weigh(vertices, rows)) : "";
      for (size_t i = 0; i < bound_.totals.size(); ++i) {
        if (!text_.empty()) text_ += ',';
        text_ += Decimal::Of(Sum(i, vertices, rows), bound_.totals[i].weights.unit()).ToString();
      }
      work += text_.size() + (chooses ? 16 : 2) * vertices.size();
      batch.AddText(text_);
    });
    most_solutions_ = 1 + batch.solution_count() * kWorkOfABatch / work;
  }

 private:
  // Calls `visit(from, to)`.
  void ForEachHop(Vertices vertices, auto visit) const {
    for (size_t i = 1; i < vertices.size(); ++i) visit(vertices[i - 1], vertices[i]);
    if (bound_.cycles) visit(vertices.back(), vertices.front());
  }

  std::span<const Decimal> Weigh(Vertices vertices, EdgeRows rows) {
    if (!rows.empty() || !bound_.rules.vertex_weight.empty()) {
      bound_.Weigh(vertices, rows, factors_);
      return factors_;
    }
    const auto find = [this](Vertex from, Vertex to) {
      parallel_.clear();
      bound_.AddRows(from, to, parallel_);
      return bound_.weights->OfRows(parallel_);
    };
    factors_.clear();
    ForEachHop(vertices, [&](Vertex a, Vertex b) { factors_.push_back(arcs_.Get(a, b, find)); });
    return factors_;
  }

  Int128 Sum(size_t total, Vertices vertices, EdgeRows rows) {
    const Weights& weights = bound_.totals[total].weights;
    Int128 sum = 0;
    for (const EdgeRow row : rows) sum += weights.CostOfRow(row);
    if (!rows.empty()) return sum;
    const auto find = [&](Vertex from, Vertex to) { return bound_.CostOfHop(weights, from, to); };
    ForEachHop(vertices, [&](Vertex a, Vertex b) { sum += further_arcs_[total].Get(a, b, find); });
    return sum;
  }

  ArcCache<Decimal> arcs_;
  std::vector<ArcCache<Int128>> further_arcs_;
  std::vector<Decimal> factors_;
  std::vector<EdgeRow> parallel_;
  std::vector<EdgeRow> chosen_;
  std::string text_;
};

// A search may have written the total of the weights, but knows of no further one.
bool LacksTotals(const BoundRules& bound, Batch& batch) {
  if (!bound.totals.empty()) batch.DropTotals();
  return !batch.empty() && !batch.blocks().has_totals();
}

std::unique_ptr<Totaller> TotallerFor(const BoundRules& bound) {
  if (!bound.totals.empty()) return std::make_unique<Weigher>(bound);
  if (bound.weights->is_narrow()) return std::make_unique<Adder<int64_t>>(bound);
  if (bound.weights->adds()) return std::make_unique<Adder<Int128>>(bound);
  return std::make_unique<Weigher>(bound);
}

class TotalsCursor final : public Cursor {
 public:
  TotalsCursor(std::shared_ptr<const BoundRules> bound, std::unique_ptr<Cursor> inner)
      : bound_(std::move(bound)), inner_(std::move(inner)), totaller_(TotallerFor(*bound_)) {}

  void Fill(Batch& batch, const Quota& quota) override {
    assert(batch.empty());
    Quota own = quota;
    own.solutions = std::min(quota.solutions, totaller_->most_solutions());
    inner_->Fill(batch, own);
    if (LacksTotals(*bound_, batch)) totaller_->AddTo(batch);
  }

  bool done() const override { return inner_->done(); }
  uint64_t steps() const override { return inner_->steps(); }
  absl::Status SeekAfter(Vertices solution) override { return inner_->SeekAfter(solution); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    return inner_->SeekAfterEdges(solution, edges);
  }
  void EndAfterTies() override { inner_->EndAfterTies(); }

 private:
  std::shared_ptr<const BoundRules> bound_;
  std::unique_ptr<Cursor> inner_;
  std::unique_ptr<Totaller> totaller_;
};

}  // namespace

void AddTotals(const BoundRules& bound, Batch& batch) {
  if (LacksTotals(bound, batch)) TotallerFor(bound)->AddTo(batch);
}

std::unique_ptr<Cursor> WithTotals(std::shared_ptr<const BoundRules> bound,
                                   std::unique_ptr<Cursor> inner) {
  return std::make_unique<TotalsCursor>(std::move(bound), std::move(inner));
}

}  // namespace pathlift
