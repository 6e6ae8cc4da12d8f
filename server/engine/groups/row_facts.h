#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_ROW_FACTS_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_ROW_FACTS_H_

// All that a table asks about a row, side by side. A search meets rows in no order, and the columns
// would cost it four cache misses for each in place of one.

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/columns/bound_rules.h"

namespace pathlift {

struct RowFacts final : Derived {
  static constexpr int64_t kWideWeight = INT64_MIN;

  struct Fact {
    int64_t weight;  // 256 times the mantissa plus the exponent and 128, unless that does not fit.
    CellCode cell;
    Vertex from;
  };

  // `weights` and `cells` may be null. `memo` is that of the graph which the tests leave.
  static absl::StatusOr<std::shared_ptr<const RowFacts>> Of(const Columns& columns,
                                                            const Weights* weights,
                                                            const Column* cells, const Memo& memo,
                                                            Interrupt& interrupt);

  Decimal WeightOf(EdgeRow row, const Weights& weights) const {
    const int64_t packed = by_row[row].weight;
    if (packed == kWideWeight) return weights.OfRows({&row, 1});
    return {packed >> 8, static_cast<int>(packed & 255) - 128};
  }
  void Prefetch(EdgeRow row) const { __builtin_prefetch(by_row.data() + row); }
  size_t memory_bytes() const override { return by_row.size() * sizeof(Fact); }

  std::vector<Fact> by_row;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_ROW_FACTS_H_
