#include "server/graph/dates.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <span>
#include <utility>

#include "absl/strings/ascii.h"

namespace pathlift {
namespace {

constexpr int kNanoExponent = -9;
constexpr int64_t kSecond = 1'000'000'000;
constexpr int64_t kMinute = 60 * kSecond;
constexpr int64_t kHour = 60 * kMinute;
constexpr int64_t kDay = 24 * kHour;

constexpr std::string_view kMonthNames[] = {"january",   "february", "march",    "april",
                                            "may",       "june",     "july",     "august",
                                            "september", "october",  "november", "december"};
constexpr std::string_view kDayNames[] = {"monday", "tuesday",  "wednesday", "thursday",
                                          "friday", "saturday", "sunday"};

// Takes pieces off the front of a text. A piece that is not there is left alone.
class DateScanner {
 public:
  struct Number {
    int value = 0;
    int digits = 0;  // 0 if there is none.
  };

  explicit DateScanner(std::string_view text) : rest_(text) {}

  bool done() const { return rest_.empty(); }

  // In any case. Requires `word` in lower case.
  bool Take(std::string_view word) {
    if (SharedWith(word) < word.size()) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  // The character, or 0.
  char TakeOneOf(std::string_view characters) {
    if (done() || characters.find(rest_[0]) == std::string_view::npos) return 0;
    const char taken = rest_[0];
    rest_.remove_prefix(1);
    return taken;
  }

  void SkipSpaces() {
    while (Take(" ") || Take("\u00A0") || Take("\u202F")) continue;
  }

  Number TakeNumber(int most_digits) {
    Number number;
    for (; number.digits < most_digits && !done() && absl::ascii_isdigit(rest_[0]);
         ++number.digits) {
      number.value = 10 * number.value + (rest_[0] - '0');
      rest_.remove_prefix(1);
    }
    return number;
  }

  // The place from 1 of the name whose first three or more letters come next, or 0.
  int TakeName(std::span<const std::string_view> names) {
    if (done() || !absl::ascii_isalpha(rest_[0])) return 0;
    for (size_t i = 0; i < names.size(); ++i) {
      const size_t shared = SharedWith(names[i]);
      if (shared < 3) continue;
      rest_.remove_prefix(shared);
      Take(".");
      return static_cast<int>(i + 1);
    }
    return 0;
  }

 private:
  size_t SharedWith(std::string_view word) const {
    size_t size = 0;
    const size_t most = std::min(word.size(), rest_.size());
    while (size < most && absl::ascii_tolower(rest_[size]) == word[size]) ++size;
    return size;
  }

  std::string_view rest_;
};

// The nanoseconds by which a zone is ahead of UTC: 0 without one. Nothing if it is malformed.
std::optional<int64_t> TakeZone(DateScanner& text) {
  text.SkipSpaces();
  if (text.Take("z")) return 0;
  if (!text.Take("utc")) text.Take("gmt");
  const char sign = text.TakeOneOf("+-");
  if (sign == 0) return 0;
  const DateScanner::Number hours = text.TakeNumber(2);
  const bool colon = text.Take(":");
  const DateScanner::Number minutes = text.TakeNumber(2);
  const bool whole = minutes.digits == 2 || (minutes.digits == 0 && !colon);
  if (hours.digits == 0 || hours.value > 23 || !whole || minutes.value > 59) return std::nullopt;
  return (sign == '-' ? -1 : 1) * (hours.value * kHour + minutes.value * kMinute);
}

// The rest of the text as a time of day with any zone, in nanoseconds from midnight in UTC.
// Hours of over two digits need seconds too, so that 8080:80 is no time.
std::optional<Int128> TakeClock(DateScanner text, int most_hours) {
  const DateScanner::Number hours = text.TakeNumber(7);
  if (hours.digits == 0 || hours.value > most_hours || !text.Take(":")) return std::nullopt;
  const DateScanner::Number minutes = text.TakeNumber(2);
  if (minutes.digits != 2 || minutes.value > 59) return std::nullopt;
  Int128 time = Int128{hours.value} * kHour + minutes.value * kMinute;
  if (text.Take(":")) {
    const DateScanner::Number seconds = text.TakeNumber(2);
    if (seconds.digits != 2 || seconds.value > 60) return std::nullopt;
    time += seconds.value * kSecond;
    if (text.TakeOneOf(".,") != 0) {
      DateScanner::Number fraction = text.TakeNumber(9);
      if (fraction.digits == 0) return std::nullopt;
      for (; fraction.digits < 9; ++fraction.digits) fraction.value *= 10;
      time += fraction.value;
    }
  } else if (hours.digits > 2) {
    return std::nullopt;
  }
  text.SkipSpaces();
  const bool morning = text.Take("am") || text.Take("a.m.");
  if (morning || text.Take("pm") || text.Take("p.m.")) {
    if (hours.value < 1 || hours.value > 12) return std::nullopt;
    time = time % (12 * kHour) + (morning ? 0 : 12 * kHour);
  }
  const std::optional<int64_t> zone = TakeZone(text);
  if (!zone || !text.done()) return std::nullopt;
  return time - *zone;
}

// One of the three parts of a date, with the mark after it.
struct DatePart {
  DateScanner::Number number;
  int month = 0;  // If it is a month's name.
  char mark = 0;
};

DatePart TakeDatePart(DateScanner& text, bool last) {
  DatePart part = {.number = text.TakeNumber(4)};
  if (part.number.digits == 0) part.month = text.TakeName(kMonthNames);
  if (last) return part;
  part.mark = text.TakeOneOf("-/.,");
  text.SkipSpaces();
  return part;
}

std::optional<Decimal> Moment(DateScanner::Number year, DateScanner::Number month,
                              DateScanner::Number day, Int128 clock) {
  const auto fits = [](DateScanner::Number part) { return part.digits == 1 || part.digits == 2; };
  if ((year.digits != 2 && year.digits != 4) || !fits(month) || !fits(day)) return std::nullopt;
  if (year.digits == 2) year.value += year.value < 69 ? 2000 : 1900;
  const std::chrono::year_month_day date = std::chrono::year(year.value) / month.value / day.value;
  if (!date.ok()) return std::nullopt;
  const Int128 days = std::chrono::sys_days(date).time_since_epoch().count();
  return Decimal::Of(days * kDay + clock, kNanoExponent);
}

DateReadings Certain(std::optional<Decimal> moment) { return {moment, moment}; }

DateReadings Arrange(const std::array<DatePart, 3>& parts, Int128 clock) {
  const auto& [first, second, third] = parts;
  const bool year_first = first.number.digits == 4;
  if (first.month != 0)
    return Certain(Moment(third.number, {first.month, 2}, second.number, clock));
  if (second.month != 0) {
    return Certain(Moment((year_first ? first : third).number, {second.month, 2},
                          (year_first ? third : first).number, clock));
  }
  if (first.mark != second.mark || first.mark == 0 || first.mark == ',') return {};
  if (year_first) return Certain(Moment(first.number, second.number, third.number, clock));
  if (first.mark == '-' && third.number.digits != 4) return {};  // Any part may be the year.
  return {.day_first = Moment(third.number, second.number, first.number, clock),
          .month_first = Moment(third.number, first.number, second.number, clock),
          .takes_order = true,
          .dotted = first.mark == '.'};
}

}  // namespace

DateReadings ParseDate(std::string_view text) {
  DateScanner scanner(TrimCell(text));
  DateScanner unsigned_text = scanner;
  const int sign = unsigned_text.Take("-") ? -1 : 1;
  if (const std::optional<Int128> clock = TakeClock(unsigned_text, /*most_hours=*/9'999'999)) {
    DateReadings readings = Certain(Decimal::Of(sign * *clock, kNanoExponent));
    readings.time_only = true;
    return readings;
  }
  if (scanner.TakeName(kDayNames) != 0) {
    scanner.Take(",");
    scanner.SkipSpaces();
  }
  std::array<DatePart, 3> parts;
  for (DatePart& part : parts) part = TakeDatePart(scanner, /*last=*/&part == &parts.back());
  if (scanner.done()) return Arrange(parts, 0);
  if (scanner.TakeOneOf("Tt ,:") == 0) return {};
  scanner.SkipSpaces();
  const std::optional<Int128> clock = TakeClock(scanner, /*most_hours=*/24);
  return clock ? Arrange(parts, *clock) : DateReadings();
}

std::optional<Decimal> CompactDate(const Decimal& number) {
  constexpr int64_t kFirst = 1800'01'01'00'00'00;
  constexpr int64_t kLast = 2199'12'31'23'59'59;
  for (const int missing_digits : {0, 2, 6}) {
    const Int128 padded = InUnits(number, -missing_digits);
    if (number.exponent < 0 || padded < kFirst || padded > kLast) continue;
    auto digits = static_cast<int64_t>(padded);
    std::array<int, 5> pairs;  // From the second to the month.
    for (int& pair : pairs) pair = static_cast<int>(std::exchange(digits, digits / 100) % 100);
    const auto [second, minute, hour, day, month] = pairs;
    if (hour > 23 || minute > 59 || second > 59) break;
    return Moment({static_cast<int>(digits), 4}, {month, 2}, {day, 2},
                  hour * kHour + minute * kMinute + second * kSecond);
  }
  return std::nullopt;
}

std::optional<Decimal> ParseDuration(std::string_view text) {
  constexpr std::pair<std::string_view, int64_t> kUnits[] = {
      {"ns", 1},        {"us", 1000}, {"ms", 1'000'000}, {"s", kSecond}, {"m", kMinute},
      {"min", kMinute}, {"h", kHour}, {"d", kDay},       {"w", 7 * kDay}};
  constexpr std::string_view kNumeric = "0123456789. ";
  // Keeps every sum within 128 bits.
  constexpr size_t kMostBytes = 64;
  const Decimal largest = Decimal::Of(1, 12);
  text = TrimCell(text);
  if (text == "0") return Decimal();
  if (text.empty() || text.size() > kMostBytes) return std::nullopt;
  Int128 total = 0;  // In billionths of a nanosecond.
  while (!text.empty()) {
    const size_t unit_start = std::min(text.find_first_not_of(kNumeric), text.size());
    const size_t unit_end = std::min(text.find_first_of(kNumeric, unit_start), text.size());
    const std::optional<Decimal> count = ParseDecimal(text.substr(0, unit_start));
    const auto* unit = std::ranges::find(kUnits, text.substr(unit_start, unit_end - unit_start),
                                         [](const auto& entry) { return entry.first; });
    if (!count || *count > largest || unit == std::end(kUnits)) return std::nullopt;
    total += InUnits(*count, kNanoExponent) * unit->second;
    text.remove_prefix(unit_end);
  }
  return Decimal::Of(total / kSecond, kNanoExponent);
}

}  // namespace pathlift
