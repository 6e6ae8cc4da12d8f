#include "server/engine/columns/option_values.h"

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/columns.h"

namespace pathlift {
namespace {

absl::StatusOr<std::optional<Decimal>> ParseBound(const char* option, const std::string& text) {
  if (text.empty()) return std::nullopt;
  if (const std::optional<Decimal> bound = ParseDecimal(text)) return bound;
  return absl::InvalidArgumentError(
      absl::StrCat(option, " ", QuotedCell(text), " is not a number"));
}

}  // namespace

absl::StatusOr<TotalBounds> TotalBounds::Of(const Rules& rules) {
  PATHLIFT_LET(auto min, ParseBound("--min-weight", rules.min_weight));
  PATHLIFT_LET(auto max, ParseBound("--max-weight", rules.max_weight));
  if (min && max && *min > *max) {
    return absl::InvalidArgumentError("--min-weight is above --max-weight");
  }
  return TotalBounds{min, max};
}

absl::Status ReadSpan(const char* option, const std::string& text, const CellValues& times,
                      TimeUnit time_unit, int unit, Int128& span) {
  if (text.empty()) return absl::OkStatus();
  const absl::StatusOr<Decimal> given = times.ParseSpan(text, time_unit);
  if (!given.ok()) {
    return absl::InvalidArgumentError(absl::StrCat(option, ": ", given.status().message()));
  }
  span = InUnits(*given, unit, Rounding::kDown);
  return absl::OkStatus();
}

}  // namespace pathlift
