#include "server/engine/groups/row_facts.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "server/base/in_steps.h"

namespace pathlift {

absl::StatusOr<std::shared_ptr<const RowFacts>> RowFacts::Of(const Columns& columns,
                                                             const Weights* weights,
                                                             const Column* cells, const Memo& memo,
                                                             Interrupt& interrupt) {
  const auto pack = [](const Decimal& weight) {
    constexpr Int128 kLimit = Int128{1} << 54;
    const bool fits = weight.mantissa > -kLimit && weight.mantissa < kLimit &&
                      weight.exponent >= -128 && weight.exponent < 128;
    return fits ? static_cast<int64_t>(256 * weight.mantissa + weight.exponent + 128) : kWideWeight;
  };
  const std::string key = absl::StrCat("row-facts/", weights != nullptr ? weights->name() : "", "/",
                                       cells != nullptr ? cells - columns.all().data() : -1);
  return memo.Get<RowFacts>(key, [&]() -> absl::StatusOr<RowFacts> {
    RowFacts facts;
    facts.by_row.reserve(columns.row_count());
    const auto add = [&](EdgeRow row) {
      facts.by_row.push_back({weights != nullptr ? pack(weights->OfRows({&row, 1})) : 0,
                              cells != nullptr ? cells->codes[row] : 0, columns.ends(row).from});
    };
    if (!ForEachInSteps(columns.row_count(), interrupt, add)) return Interrupt::Error();
    return facts;
  });
}

}  // namespace pathlift
