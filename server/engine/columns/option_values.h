#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_OPTION_VALUES_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_OPTION_VALUES_H_

// Reads the numbers in rules. INVALID_ARGUMENT names the option.

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/engine/rules.h"
#include "server/graph/cell_values.h"

namespace pathlift {

// --min-weight and --max-weight.
struct TotalBounds {
  static absl::StatusOr<TotalBounds> Of(const Rules& rules);

  std::optional<Decimal> min;
  std::optional<Decimal> max;
};

// A span of such times, rounded down to units of 10^unit. An empty text leaves `span` as it is.
absl::Status ReadSpan(const char* option, const std::string& text, const CellValues& times,
                      TimeUnit time_unit, int unit, Int128& span);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_OPTION_VALUES_H_
