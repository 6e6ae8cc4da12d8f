#include "server/engine/columns/values.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"

namespace pathlift {
namespace {

// Zero is whole in every unit.
std::pair<bool, int> Coarseness(const Decimal& value) {
  return {value.mantissa == 0, value.exponent};
}

void FindExtremes(const Column& column, std::span<const uint8_t> wanted, Values& values) {
  if (!values.cells.has_values) return;
  const std::vector<Decimal>& all = values.cells.by_code;
  const auto [least, greatest] = std::ranges::minmax(all);
  values.extremes = {least, greatest, std::ranges::min(all, {}, Coarseness)};
  for (size_t i = 0; i < values.extremes.size(); ++i) {
    size_t& place = values.extreme_places[i];
    while (all[column.codes[place]] != values.extremes[i] ||
           (!wanted.empty() && wanted[place] == 0)) {
      ++place;
    }
  }
}

struct ExtremeCell {
  Decimal magnitude;
  const Column* column;
  size_t place;
};

}  // namespace

absl::StatusOr<std::shared_ptr<const Values>> Values::Of(const LabeledGraph& graph,
                                                         const Column& column,
                                                         const CellReading& reading,
                                                         const Memo& memo, Interrupt& interrupt) {
  const std::string key =
      absl::StrCat("values/", &column - graph.columns->all().data(), "/", reading.dates,
                   reading.compact_dates, static_cast<int>(reading.order), reading.skips_empty);
  return memo.Get<Values>(key, [&]() -> absl::StatusOr<Values> {
    PATHLIFT_LET(auto cells, ReadCells(graph, column, reading, interrupt));
    Values values;
    values.cells = std::move(cells);
    FindExtremes(column, reading.wanted, values);
    return values;
  });
}

absl::StatusOr<CommonUnit> CommonUnit::Of(const LabeledGraph& graph,
                                          std::span<const ValueColumn> columns, uint64_t terms) {
  std::vector<ExtremeCell> cells;
  for (const ValueColumn& column : columns) {
    for (size_t i = 0; column && i < column.values->extremes.size(); ++i) {
      const auto [mantissa, exponent] = column.values->extremes[i];
      if (mantissa == 0) continue;
      cells.push_back({{mantissa < 0 ? -mantissa : mantissa, exponent},
                       column.column,
                       column.values->extreme_places[i]});
    }
  }
  if (cells.empty()) return CommonUnit();
  const ExtremeCell largest = std::ranges::max(cells, {}, &ExtremeCell::magnitude);
  const ExtremeCell finest =
      std::ranges::min(cells, {}, [](const ExtremeCell& cell) { return cell.magnitude.exponent; });
  const int exponent = finest.magnitude.exponent;
  const CommonUnit unit = {exponent, InUnits(largest.magnitude, exponent)};
  if (unit.largest <= (InUnits(Decimal::Of(1, Decimal::kMostDigits), 0) - 1) / terms) return unit;
  const auto is = [](const ExtremeCell& cell) {
    return absl::StrCat("is ", QuotedCell((*cell.column)[cell.place]));
  };
  return absl::InvalidArgumentError(
      absl::StrCat(CellError(graph, *largest.column, largest.place, is(largest)).message(),
                   ", and ", CellError(graph, *finest.column, finest.place, is(finest)).message(),
                   ": these are too many digits apart to be counted exactly in one unit; round the "
                   "column, or leave one of "
                   "them out with --where"));
}

}  // namespace pathlift
