#ifndef PATHLIFT_SERVER_GRAPH_DATES_H_
#define PATHLIFT_SERVER_GRAPH_DATES_H_

// Dates and times as spreadsheets, pandas and R save them, in seconds that are exact to the
// nanosecond:
//
//   2024-03-04   2024/3/4 10:15   2024-03-04T10:15:30.25+01:00   2024-03-04 10:15:30 UTC
//   4.3.2024     3/4/24 10:15 PM  04-Mar-24   Monday, March 4, 2024   10:15
//
// A time without a zone is in UTC. Of two-digit years, 69 to 99 are in the 1900s.

#include <cstdint>
#include <optional>
#include <string_view>

#include "server/graph/decimal.h"

namespace pathlift {

// How to read 03/04/2024.
enum class DateOrder : uint8_t { kUnknown, kDayFirst, kMonthFirst };

// What a text may mean, in seconds since the start of 1970 in UTC. The two readings are equal if
// the text leaves no doubt, as with a year in front; one is absent if it would be no date.
struct DateReadings {
  std::optional<Decimal> day_first;
  std::optional<Decimal> month_first;
  bool takes_order = false;  // The day and the month are both numbers, in front of the year.
  bool dotted = false;       // Written as 4.3.2024, where custom puts the day first.
  bool time_only = false;    // No date, so perhaps a duration such as 720:00:00 or -0:00:01.5.
};

// Both readings are absent if the text is no date or time.
DateReadings ParseDate(std::string_view text);

// The moment that a number spells as 20240130, 202401301015 or 20240130101530, in the years 1800
// to 2199. Nothing for any other number.
std::optional<Decimal> CompactDate(const Decimal& number);

// The seconds in such as "90s", "1.5h", "7d" or "1h30m". The units are ns, us, ms, s, m or min, h,
// d and w. Nothing for a bare number other than 0, or a negative one.
std::optional<Decimal> ParseDuration(std::string_view text);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_DATES_H_
