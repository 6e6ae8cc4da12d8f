#include "server/engine/columns/totals.h"

#include <algorithm>
#include <cassert>
#include <utility>
#include <vector>

#include "server/engine/columns/arc_cache.h"
#include "server/engine/columns/total_texts.h"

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
        batch.AddText(speller_.Spell(base + parts_[outer.count + j]));
      }
    }
  }

  const Weights& weights_;
  ArcCache<Number> arcs_;
  const bool weighs_vertices_;
  bool weighs_arcs_ = false;  // Whether edges have weights, but are not in the slots.
  Slot first_edge_ = 0;
  std::vector<Number> parts_;  // Of one block's tuples.
  SumSpeller speller_{weights_.unit()};
};

// For all other totals: each solution by itself.
class Weigher final : public Totaller {
 public:
  explicit Weigher(const BoundRules& bound) : Totaller(bound, 1 << 8), texts_(bound) {}

  void AddTo(Batch& batch) override {
    constexpr uint64_t kStepsOfABatch = 1 << 18;
    most_solutions_ = 1 + batch.solution_count() * kStepsOfABatch / (1 + texts_.AddTo(batch));
  }

 private:
  TotalTexts texts_;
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
  uint32_t depth() const override { return inner_->depth(); }
  void Confine(std::span<const uint32_t> choices) override { inner_->Confine(choices); }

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
