#include "server/graph/cell_values.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/cell_parser.h"
#include "server/graph/columns.h"

namespace pathlift {
namespace {

constexpr uint64_t kStepsPerCell = 50;

// What may be wrong with a cell. Each follows its text.
constexpr char kNoNumberNorDate[] =
    "which is no number, nor a date such as 2024-03-04 or 2024-03-04 10:15:30+01:00";
constexpr char kMarkInDoubt[] =
    "whose mark may set off thousands; in a table with semicolons, write numbers with a decimal "
    "comma and no other mark";
const char* WhyNoNumber(std::string_view text) {
  if (text.ends_with('%')) return "which is no number: write 50% as 0.5";
  return text.find(',') == std::string_view::npos
             ? "which is no number"
             : "which is no number: thousands take no mark, and a decimal comma needs a file with "
               "semicolons, or decimal=\",\" where pandas reads it";
}

std::string CellFault(std::string_view text, const std::string& fault) {
  return TrimCell(text).empty() ? "is empty; fill it, or take its row out"
                                : absl::StrCat("is ", QuotedCell(text), ", ", fault);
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

class CellReader {
 public:
  CellReader(const LabeledGraph& graph, const Column& column, const CellReading& reading,
             Interrupt& interrupt)
      : graph_(graph), column_(column), reading_(reading), interrupt_(interrupt) {}

  absl::StatusOr<CellValues> Run() && {
    ChooseCodes();
    values_.order = reading_.order;
    values_.by_code.resize(column_.texts.size());
    values_.has_values = !codes_.empty();
    if (codes_.empty()) return std::move(values_);
    if (reading_.dates && !ParseDecimal(column_.texts[codes_[0]], /*decimal_comma=*/true)) {
      PATHLIFT_TRY(ReadDates());
    } else {
      PATHLIFT_TRY(ReadNumbers());
      if (column_.head.decimal_comma) PATHLIFT_TRY(CheckMarks());
      if (reading_.compact_dates && HoldsCompactDates()) {
        values_.kind = CellValues::Kind::kDates;
        for (const CellCode code : codes_) {
          values_.by_code[code] = *CompactDate(values_.by_code[code]);
        }
      }
    }
    for (CellCode code = 0; code < column_.texts.size(); ++code) {
      if (values_.is_read[code] == 0) values_.by_code[code] = values_.by_code[codes_[0]];
    }
    if (interrupt_.stopped()) return Interrupt::Error();
    return std::move(values_);
  }

 private:
  void ChooseCodes() {
    std::vector<uint8_t>& is_read = values_.is_read;
    is_read.assign(column_.texts.size(), reading_.wanted.empty() ? 1 : 0);
    for (size_t i = 0; i < reading_.wanted.size(); ++i) {
      is_read[column_.codes[i]] |= reading_.wanted[i];
    }
    for (CellCode code = 0; code < is_read.size(); ++code) {
      if (reading_.skips_empty && TrimCell(column_.texts[code]).empty()) is_read[code] = 0;
      if (is_read[code] != 0) codes_.push_back(code);
    }
  }

  // About the first wanted cell with this code. `fault` follows the cell's text.
  absl::Status BadCell(CellCode code, const std::string& fault) const {
    size_t index = 0;
    while (column_.codes[index] != code ||
           (!reading_.wanted.empty() && reading_.wanted[index] == 0)) {
      ++index;
    }
    return CellError(graph_, column_, index, CellFault(column_.texts[code], fault));
  }

  absl::Status ReadNumbers() {
    for (const CellCode code : codes_) {
      if (interrupt_.After(kStepsPerCell)) return Interrupt::Error();
      const std::string_view text = column_.texts[code];
      const bool has_comma = text.find(',') != std::string_view::npos;
      const std::optional<Decimal> number = ParseDecimal(text, column_.head.decimal_comma);
      if (!number) return BadCell(code, WhyNoNumber(text));
      values_.by_code[code] = *number;
      values_.decimal_comma |= has_comma;
    }
    return absl::OkStatus();
  }

  // Where a comma is the decimal mark, a point may set off thousands; and so may a comma beside
  // decimal points. Only a column that shows its one mark to be decimal is free of that doubt.
  absl::Status CheckMarks() const {
    bool points = false;
    bool decimal_points = false;
    bool commas = false;
    for (CellCode code = 0; code < column_.texts.size(); ++code) {
      const std::string_view text = column_.texts[code];
      if (values_.is_read[code] == 0 && !ParseDecimal(text, /*decimal_comma=*/true)) continue;
      const bool point = text.find('.') != text.npos;
      points = points || point;
      decimal_points = decimal_points || (point && !MayBeThousands(text, '.'));
      commas = commas || text.find(',') != text.npos;
    }
    if (!points || (decimal_points && !commas)) return absl::OkStatus();
    for (const CellCode code : codes_) {
      if (MayBeThousands(column_.texts[code], '.') || MayBeThousands(column_.texts[code], ',')) {
        return BadCell(code, kMarkInDoubt);
      }
    }
    return absl::OkStatus();
  }

  // All numbers that were read must look like dates. So must most of the column's, lest the few
  // that a test leaves do so by chance.
  bool HoldsCompactDates() const {
    int64_t majority = 0;
    for (CellCode code = 0; code < column_.texts.size(); ++code) {
      const std::optional<Decimal> number = ParseDecimal(column_.texts[code]);
      const bool is_date = number && CompactDate(*number);
      if (interrupt_.After(kStepsPerCell) || (!is_date && values_.is_read[code] != 0)) return false;
      if (number) majority += is_date ? 1 : -1;
    }
    return majority > 0;
  }

  absl::Status ReadDates() {
    const DateReadings first = ParseDate(column_.texts[codes_[0]]);
    if (!first.day_first && !first.month_first) {
      return BadCell(codes_[0], kNoNumberNorDate);
    }
    values_.kind = first.time_only ? CellValues::Kind::kTimesOfDay : CellValues::Kind::kDates;
    bool order_sought = reading_.order != DateOrder::kUnknown;
    for (const CellCode code : codes_) {
      const DateReadings date = ParseDate(column_.texts[code]);
      if (date.takes_order && !std::exchange(order_sought, true)) {
        values_.order = OrderOfCells(column_, interrupt_);
      }
      if (interrupt_.After(kStepsPerCell)) return Interrupt::Error();
      const absl::StatusOr<Decimal> moment = Settle(date, values_.kind, values_.order);
      if (!moment.ok()) return BadCell(code, absl::StrCat("which ", moment.status().message()));
      values_.by_code[code] = *moment;
    }
    return absl::OkStatus();
  }

  const LabeledGraph& graph_;
  const Column& column_;
  const CellReading& reading_;
  Interrupt& interrupt_;
  std::vector<CellCode> codes_;  // Those to read.
  CellValues values_;
};

Decimal InTimeUnit(const Decimal& seconds, int time_unit) {
  return Decimal::Of(seconds.mantissa, seconds.exponent - time_unit);
}

}  // namespace

absl::StatusOr<Decimal> CellValues::ParseValue(std::string_view text,
                                               std::optional<int> time_unit) const {
  const std::optional<Decimal> number = ParseDecimal(text, decimal_comma);
  const DateReadings readings = ParseDate(text);
  if (kind == Kind::kNumbers) {
    if (decimal_comma && MayBeThousands(text, '.')) {
      return BadValue(text, "may set off thousands; write it as the column does, with no point");
    }
    if (number) return *number;
    if (!readings.day_first && !readings.month_first) {
      return BadValue(text, "is no number, and the column holds numbers");
    }
    if (!has_values) return Decimal();
    if (!time_unit) {
      return BadValue(text,
                      "is no number, and the column holds numbers: if they are Unix times, say "
                      "what they count with --time-unit s, ms, us or ns");
    }
  } else if (kind == Kind::kDates && number) {
    if (const std::optional<Decimal> date = CompactDate(*number)) return *date;
  }
  const absl::StatusOr<Decimal> date =
      Settle(readings, kind == Kind::kNumbers ? Kind::kDates : kind, order);
  if (!date.ok()) return BadValue(text, std::string(date.status().message()));
  return kind == Kind::kNumbers ? InTimeUnit(*date, *time_unit) : *date;
}

absl::StatusOr<Decimal> CellValues::ParseSpan(std::string_view text,
                                              std::optional<int> time_unit) const {
  const std::optional<Decimal> duration = ParseDuration(text);
  if (kind != Kind::kNumbers) {
    if (duration) return *duration;
    return BadValue(text, "is no duration such as 90s, 2h or 7d, as dates and times need");
  }
  const std::optional<Decimal> number = ParseDecimal(text);
  if (number && number->mantissa >= 0) return *number;
  if (!duration) return BadValue(text, "is no number from 0 up, as a column of numbers needs");
  if (time_unit || !has_values) return InTimeUnit(*duration, time_unit.value_or(0));
  return BadValue(text,
                  "is a duration, but the column holds numbers: say what they count with "
                  "--time-unit s, ms, us or ns, or give a number in their unit");
}

absl::StatusOr<CellValues> ReadCells(const LabeledGraph& graph, const Column& column,
                                     const CellReading& reading, Interrupt& interrupt) {
  return CellReader(graph, column, reading, interrupt).Run();
}

CellParser::CellParser(const ColumnHead& head, const CellReading& reading) : reading_(reading) {
  type_.order = reading.order;
  type_.decimal_comma = head.decimal_comma;
  type_.has_values = false;
}

absl::StatusOr<Decimal> CellParser::Read(std::string_view text) {
  if (!type_.has_values) {
    const std::optional<Decimal> number = ParseDecimal(text, /*decimal_comma=*/true);
    is_spelled_date_ = reading_.dates && !number;
    const bool is_date =
        is_spelled_date_ || (reading_.compact_dates && number && CompactDate(*number));
    type_.kind = is_date ? CellValues::Kind::kDates : CellValues::Kind::kNumbers;
  }
  absl::StatusOr<Decimal> value = is_spelled_date_ ? ReadDate(text) : ReadNumber(text);
  if (!value.ok()) {
    return absl::InvalidArgumentError(CellFault(text, std::string(value.status().message())));
  }
  if (!std::exchange(type_.has_values, true)) ++lessons_;
  return value;
}

absl::StatusOr<Decimal> CellParser::ReadNumber(std::string_view text) {
  const std::optional<Decimal> number = ParseDecimal(text, type_.decimal_comma);
  if (!number) return absl::InvalidArgumentError(WhyNoNumber(text));
  if (type_.kind == CellValues::Kind::kDates) {
    if (const std::optional<Decimal> date = CompactDate(*number)) return *date;
    return absl::InvalidArgumentError(
        "which is no date, unlike the column's first cell; for numbers, give --time-unit");
  }
  const size_t place = type_.decimal_comma ? text.find_first_of(".,") : std::string_view::npos;
  if (place == std::string_view::npos) return *number;
  if (text[place] != (mark_ == '\0' ? ',' : mark_) && MayBeThousands(text, text[place])) {
    return absl::InvalidArgumentError(kMarkInDoubt);
  }
  if (mark_ == '\0') {
    mark_ = text[place];
    ++lessons_;
  }
  return *number;
}

absl::StatusOr<Decimal> CellParser::ReadDate(std::string_view text) {
  const DateReadings date = ParseDate(text);
  if (!type_.has_values) {
    if (!date.day_first && !date.month_first) return absl::InvalidArgumentError(kNoNumberNorDate);
    if (date.time_only) type_.kind = CellValues::Kind::kTimesOfDay;
  }
  const absl::StatusOr<Decimal> moment = Settle(date, type_.kind, type_.order);
  if (!moment.ok()) {
    return absl::InvalidArgumentError(absl::StrCat("which ", moment.status().message()));
  }
  if (type_.order == DateOrder::kUnknown && date.day_first != date.month_first) {
    type_.order = date.day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
    ++lessons_;
  }
  return moment;
}

}  // namespace pathlift
