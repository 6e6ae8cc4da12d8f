#include "server/graph/cell_values.h"

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/graph/columns.h"

namespace pathlift {
namespace {

constexpr uint64_t kStepsPerCell = 50;

// About the first cell with this code. `fault` follows the cell's text.
absl::Status BadCell(const LabeledGraph& graph, const Column& column, CellCode code,
                     const std::string& fault) {
  const size_t index = std::ranges::find(column.codes, code) - column.codes.begin();
  const std::string_view text = column.texts[code];
  return CellError(graph, column, index,
                   TrimCell(text).empty() ? "is empty; fill it, or take its row out"
                                          : absl::StrCat("is ", QuotedCell(text), ", ", fault));
}

absl::Status BadValue(std::string_view text, const std::string& fault) {
  return absl::InvalidArgumentError(absl::StrCat(QuotedCell(text), " ", fault));
}

// Such as 1.250 or 12,500, where `mark` may as well set off thousands.
bool MayBeThousands(std::string_view text, char mark) {
  text = TrimCell(text);
  const size_t first = text.find_first_of("0123456789");
  const size_t place = text.find(mark);
  return place != std::string_view::npos && first < place && place - first <= 3 &&
         text[first] != '0' && text.size() == place + 4 &&
         text.find_first_of("eE") == std::string_view::npos;
}

// Where a comma is the decimal mark, a point may set off thousands; and so may a comma beside
// decimal points. Only a column that shows its one mark to be decimal is free of that doubt.
absl::Status CheckMarks(const LabeledGraph& graph, const Column& column) {
  bool points = false;
  bool decimal_points = false;
  bool commas = false;
  for (CellCode code = 0; code < column.texts.size(); ++code) {
    const std::string_view text = column.texts[code];
    const bool point = text.find('.') != text.npos;
    points = points || point;
    decimal_points = decimal_points || (point && !MayBeThousands(text, '.'));
    commas = commas || text.find(',') != text.npos;
  }
  if (!points || (decimal_points && !commas)) return absl::OkStatus();
  for (CellCode code = 0; code < column.texts.size(); ++code) {
    if (MayBeThousands(column.texts[code], '.') || MayBeThousands(column.texts[code], ',')) {
      return BadCell(graph, column, code,
                     "whose mark may set off thousands; in a table with semicolons, write numbers "
                     "with a decimal comma and no other mark");
    }
  }
  return absl::OkStatus();
}

// The one reading that `order` leaves. The message of a failure follows the text and "which".
absl::StatusOr<Decimal> Settle(const DateReadings& date, CellValues::Kind kind, DateOrder order) {
  if (!date.day_first && !date.month_first) {
    return absl::InvalidArgumentError(
        "is no date or time such as 2024-03-04 or 2024-03-04 10:15:30+01:00");
  }
  if (date.time_only != (kind == CellValues::Kind::kTimesOfDay)) {
    return absl::InvalidArgumentError(date.time_only
                                          ? "has no date, unlike the column's first cell"
                                          : "has a date, unlike the column's first cell");
  }
  if (order == DateOrder::kUnknown) {
    if (!date.day_first) return *date.month_first;
    if (!date.month_first || date.dotted || date.day_first == date.month_first) {
      return *date.day_first;
    }
    return absl::InvalidArgumentError(
        "may have the day or the month first; say which with --date-order dmy or mdy");
  }
  const bool day_first = order == DateOrder::kDayFirst;
  if (const auto& reading = day_first ? date.day_first : date.month_first) return *reading;
  return absl::InvalidArgumentError(absl::StrCat("is no date with the ",
                                                 day_first ? "day" : "month",
                                                 " first, as other cells or --date-order have it"));
}

// That of the first cell that allows only one.
DateOrder OrderOfCells(const Column& column, Interrupt& interrupt) {
  for (CellCode code = 0; code < column.texts.size() && !interrupt.After(kStepsPerCell); ++code) {
    const DateReadings date = ParseDate(column.texts[code]);
    if (date.day_first.has_value() == date.month_first.has_value()) continue;
    return date.day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  }
  return DateOrder::kUnknown;
}

}  // namespace

absl::StatusOr<Decimal> CellValues::ParseValue(std::string_view text) const {
  if (kind == Kind::kNumbers) {
    if (decimal_comma && MayBeThousands(text, '.')) {
      return BadValue(text, "may set off thousands; write it as the column does, with no point");
    }
    if (const std::optional<Decimal> number = ParseDecimal(text, decimal_comma)) return *number;
    // A column without cells has no kind.
    if (by_code.empty() && ParseDate(text).day_first) return Decimal();
    return BadValue(text, "is no number, and the column holds numbers");
  }
  const absl::StatusOr<Decimal> date = Settle(ParseDate(text), kind, order);
  return date.ok() ? date : BadValue(text, std::string(date.status().message()));
}

absl::StatusOr<Decimal> CellValues::ParseSpan(std::string_view text) const {
  const bool numbers = kind == Kind::kNumbers;
  std::optional<Decimal> span = numbers ? ParseDecimal(text) : ParseDuration(text);
  if (!span && by_code.empty()) span = ParseDuration(text);
  if (span && span->mantissa >= 0) return *span;
  if (numbers && ParseDuration(text)) {
    return BadValue(text,
                    "is a duration, but the column holds numbers: give a number in their "
                    "unit, or save them as dates such as 2024-03-04");
  }
  return BadValue(text, numbers ? "is no number from 0 up, as a column of numbers needs"
                                : "is no duration such as 90s, 2h or 7d, as dates and times need");
}

absl::StatusOr<CellValues> ReadNumbers(const LabeledGraph& graph, const Column& column,
                                       Interrupt& interrupt) {
  CellValues values;
  values.by_code.reserve(column.texts.size());
  for (CellCode code = 0; code < column.texts.size(); ++code) {
    if (interrupt.After(kStepsPerCell)) return Interrupt::Error();
    const std::string_view text = column.texts[code];
    const std::optional<Decimal> number = ParseDecimal(text, column.head.decimal_comma);
    if (!number) {
      return BadCell(graph, column, code,
                     text.find(',') == std::string_view::npos
                         ? "which is no number"
                         : "which is no number: thousands take no mark, and a decimal comma needs "
                           "a file with semicolons, or decimal=\",\" where pandas reads it");
    }
    values.by_code.push_back(*number);
    values.decimal_comma |= text.find(',') != std::string_view::npos;
  }
  if (column.head.decimal_comma) {
    if (absl::Status status = CheckMarks(graph, column); !status.ok()) return status;
  }
  return values;
}

absl::StatusOr<CellValues> ReadNumbersOrDates(const LabeledGraph& graph, const Column& column,
                                              DateOrder order, Interrupt& interrupt) {
  if (column.texts.size() == 0 || ParseDecimal(column.texts[0], /*decimal_comma=*/true)) {
    return ReadNumbers(graph, column, interrupt);
  }
  const DateReadings first = ParseDate(column.texts[0]);
  if (!first.day_first && !first.month_first) {
    return BadCell(
        graph, column, 0,
        "which is no number, nor a date such as 2024-03-04 or 2024-03-04 10:15:30+01:00");
  }
  CellValues values = {
      .kind = first.time_only ? CellValues::Kind::kTimesOfDay : CellValues::Kind::kDates,
      .order = order};
  values.by_code.reserve(column.texts.size());
  bool order_sought = order != DateOrder::kUnknown;
  for (CellCode code = 0; code < column.texts.size(); ++code) {
    const DateReadings date = ParseDate(column.texts[code]);
    if (date.takes_order && !std::exchange(order_sought, true)) {
      values.order = OrderOfCells(column, interrupt);
    }
    if (interrupt.After(kStepsPerCell)) return Interrupt::Error();
    const absl::StatusOr<Decimal> moment = Settle(date, values.kind, values.order);
    if (!moment.ok()) {
      return BadCell(graph, column, code, absl::StrCat("which ", moment.status().message()));
    }
    values.by_code.push_back(*moment);
  }
  return values;
}

}  // namespace pathlift
