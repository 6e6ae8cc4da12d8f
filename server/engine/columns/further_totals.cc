#include "server/engine/columns/further_totals.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/scanner.h"

namespace pathlift {

absl::StatusOr<std::vector<TotalText>> TotalText::Parse(std::span<const std::string> texts) {
  std::vector<TotalText> totals;
  for (const std::string& text : texts) {
    Scanner scanner("--total", text);
    PATHLIFT_LET(auto column, scanner.Word("=!<>"));
    if (column.empty()) return scanner.Mistake("a column must come first, as in toll<=76");
    auto total = std::ranges::find(totals, column, &TotalText::column);
    if (total == totals.end()) total = totals.insert(total, {std::move(column)});
    if (scanner.AtEnd()) continue;
    PATHLIFT_LET(auto bound, TestText::Parse("--total", text));
    if (!bound.compares() && (!bound.equal || bound.values.size() > 1))
      return scanner.Mistake("a bound is <, <=, =, >= or > with one number");
    total->bounds.push_back(std::move(bound));
  }
  return totals;
}

bool TotalText::has_ceiling() const {
  return std::ranges::any_of(bounds, [](const TestText& bound) { return !bound.above; });
}

bool TotalText::has_floor() const {
  return std::ranges::any_of(bounds, [](const TestText& bound) { return !bound.below; });
}

absl::StatusOr<FurtherTotal> FurtherTotal::Of(const TotalText& text, Weights weights) {
  if (!weights.adds()) {
    return absl::InvalidArgumentError(
        absl::StrCat("--total ", QuotedCell(text.column), ": a sum could have over 37 digits"));
  }
  FurtherTotal total = {std::move(weights)};
  for (const TestText& bound : text.bounds) {
    const std::optional<Decimal> value = ParseDecimal(bound.values[0].text);
    if (!value) return bound.values[0].place.Mistake("a number must follow");
    const Int128 down = InUnits(*value, total.weights.unit(), Rounding::kDown);
    const Int128 up = InUnits(*value, total.weights.unit(), Rounding::kUp);
    if (!bound.above) total.most = std::min(total.most, bound.equal ? down : up - 1);
    if (!bound.below) total.least = std::max(total.least, bound.equal ? up : down + 1);
  }
  return total;
}

}  // namespace pathlift
