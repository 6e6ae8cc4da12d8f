#include "server/engine/columns/totals.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace pathlift {
namespace {

class TotalsCursor final : public Cursor {
 public:
  TotalsCursor(std::shared_ptr<const BoundRules> bound, std::unique_ptr<Cursor> inner)
      : bound_(std::move(bound)), inner_(std::move(inner)) {}

  void Fill(Batch& batch, const Quota& quota) override {
    Quota own = quota;
    if (!has_parts_) own.solutions = std::min<uint64_t>(quota.solutions, 2048);
    inner_->Fill(batch, own);
    has_parts_ = has_parts_ || !batch.blocks().parts.empty();
    AddTotals(*bound_, batch);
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
  bool has_parts_ = false;
};

}  // namespace

void AddTotals(const BoundRules& bound, Batch& batch) {
  if (batch.blocks().has_totals()) return;
  std::vector<Decimal> weights;
  batch.blocks().ForEachSolution([&](const wire::Solution& solution) {
    bound.Weigh(solution.vertices, solution.edges, weights);
    batch.AddText(bound.weights->Text(weights));
  });
}

std::unique_ptr<Cursor> WithTotals(std::shared_ptr<const BoundRules> bound,
                                   std::unique_ptr<Cursor> inner) {
  return std::make_unique<TotalsCursor>(std::move(bound), std::move(inner));
}

}  // namespace pathlift
