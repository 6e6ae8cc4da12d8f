#ifndef PATHLIFT_SERVER_ENGINE_RULES_TOTALS_H_
#define PATHLIFT_SERVER_ENGINE_RULES_TOTALS_H_

// Gives solutions their totals, whichever method has found them.

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "server/engine/cursor.h"
#include "server/engine/rules/reading.h"

namespace pathlift {

// Appends the solutions of `plain`, which has the source's numbers, to `batch`.
inline void AddWithTotals(const Reading& reading, const Batch& plain, Batch& batch) {
  std::vector<Decimal> weights;
  size_t index = 0;
  plain.ForEach([&](Vertices solution) {
    const EdgeRows rows = reading.each() ? plain.details().edges(index++) : EdgeRows();
    reading.Weigh(solution, rows, weights);
    batch.Add(solution);
    batch.details().AddTotal(reading.weights->Text(weights));
    if (reading.each()) batch.details().AddEdges(rows);
  });
}

class TotalsCursor final : public Cursor {
 public:
  TotalsCursor(std::shared_ptr<const Reading> reading, std::unique_ptr<Cursor> inner)
      : reading_(std::move(reading)), inner_(std::move(inner)) {}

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
    AddWithTotals(*reading_, plain_, batch);
  }

  bool done() const override { return inner_->done(); }
  uint64_t steps() const override { return inner_->steps(); }
  absl::Status SeekAfter(Vertices solution) override { return inner_->SeekAfter(solution); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    return inner_->SeekAfterEdges(solution, edges);
  }

 private:
  std::shared_ptr<const Reading> reading_;
  std::unique_ptr<Cursor> inner_;
  Batch plain_;
  uint64_t longest_ = 8;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_TOTALS_H_
