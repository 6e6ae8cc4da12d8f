#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_FURTHER_TOTALS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_FURTHER_TOTALS_H_

// --total: the sum of a column beside the weight, which may have bounds of its own.

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/columns/test_text.h"
#include "server/engine/columns/weights.h"

namespace pathlift {

// All that the --total options say about one column.
struct TotalText {
  // One for each column, in the order in which they are first named. Refers to the texts.
  static absl::StatusOr<std::vector<TotalText>> Parse(std::span<const std::string> texts);

  bool has_ceiling() const;
  bool has_floor() const;

  std::string column;
  std::vector<TestText> bounds = {};
};

// Sums are costs of `weights`, and exact.
struct FurtherTotal {
  static absl::StatusOr<FurtherTotal> Of(const TotalText& text, Weights weights);

  bool has_ceiling() const { return most < kEndless; }
  bool has_floor() const { return least > -kEndless; }
  bool Holds(Int128 sum) const { return sum >= least && sum <= most; }

  Weights weights;
  Int128 least = -kEndless;
  Int128 most = kEndless;
  // Among choices of parallel edges that are otherwise equal: 1 for the least sum, -1 for the
  // greatest.
  int preference = 1;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_FURTHER_TOTALS_H_
