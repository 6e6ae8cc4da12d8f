#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_TOTALS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_TOTALS_H_

// Gives solutions their totals, whichever method has found them.

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/cursor.h"

namespace pathlift {

// Appends the solutions of `plain`, which has the source's numbers, to `batch`.
inline void AddWithTotals(const BoundRules& bound, const Batch& plain, Batch& batch) {
  std::vector<Decimal> weights;
  size_t index = 0;
  plain.ForEach([&](Vertices solution) {
    const EdgeRows rows = bound.each() ? plain.details().edges(index++) : EdgeRows();
    bound.Weigh(solution, rows, weights);
    batch.Add(solution);
    batch.details().AddTotal(bound.weights->Text(weights));
    if (bound.each()) batch.details().AddEdges(rows);
  });
}

class TotalsCursor final : public Cursor {
 public:
  TotalsCursor(std::shared_ptr<const BoundRules> bound, std::unique_ptr<Cursor> inner)
      : bound_(std::move(bound)), inner_(std::move(inner)) {}

  void Fill(Batch& batch, const Budget& budget) override {
    constexpr uint64_t kVerticesPerMillisecond = 1 << 14;
    if (batch.solution_count() >= budget.solutions) return;
    Budget own = budget;
    own.vertices = std::min(budget.vertices, kVerticesPerMillisecond);
    own.solutions =
        std::min(budget.solutions - batch.solution_count(), 1 + own.vertices / longest_);
    plain_.Clear();
    inner_->Fill(plain_, own);
    for (const Run run : plain_.runs()) longest_ = std::max<uint64_t>(longest_, run.length);
    AddWithTotals(*bound_, plain_, batch);
  }

  bool done() const override { return inner_->done(); }
  uint64_t steps() const override { return inner_->steps(); }
  absl::Status SeekAfter(Vertices solution) override { return inner_->SeekAfter(solution); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    return inner_->SeekAfterEdges(solution, edges);
  }

 private:
  std::shared_ptr<const BoundRules> bound_;
  std::unique_ptr<Cursor> inner_;
  Batch plain_;
  uint64_t longest_ = 8;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_TOTALS_H_
