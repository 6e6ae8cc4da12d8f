#include "server/engine/columns/values.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"

namespace pathlift {

absl::StatusOr<std::shared_ptr<const Values>> Values::Of(const LabeledGraph& graph,
                                                         const Column& column,
                                                         std::optional<DateOrder> date_order,
                                                         const Memo& memo, Interrupt& interrupt) {
  const std::string key = absl::StrCat("values/", &column - graph.columns->all().data(), "/",
                                       date_order ? static_cast<int>(*date_order) : -1);
  return memo.Get<Values>(key, [&]() -> absl::StatusOr<Values> {
    PATHLIFT_LET(auto cells, date_order ? ReadNumbersOrDates(graph, column, *date_order, interrupt)
                                        : ReadNumbers(graph, column, interrupt));
    Values values;
    if (!cells.by_code.empty()) {
      const auto [least, greatest] = std::ranges::minmax(cells.by_code);
      const auto decimals = [](const Decimal& value) {
        return std::pair(value.mantissa == 0, value.exponent);
      };
      values.extremes = {least, greatest, std::ranges::min(cells.by_code, {}, decimals)};
    }
    values.cells = std::move(cells);
    return values;
  });
}

}  // namespace pathlift
