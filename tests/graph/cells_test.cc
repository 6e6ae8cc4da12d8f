#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <ctime>
#include <random>

#include "server/graph/cell_values.h"
#include "tests/graph/with_columns.h"

namespace pathlift {
namespace {

using ::testing::HasSubstr;

std::string Shown(std::optional<Decimal> value) { return value ? value->ToString() : "none"; }
Decimal Number(std::string_view text) { return ParseDecimal(text).value(); }

// The values of a column, joined by spaces, or the error.
std::string ValuesOf(const std::vector<std::string>& cells, DateOrder order = DateOrder::kUnknown,
                     bool decimal_comma = false) {
  const LabeledGraph graph = WithColumns(2, std::vector<Edge>(cells.size(), {0, 1}), false,
                                         {{{.name = "t", .decimal_comma = decimal_comma}, cells}});
  Interrupt never;
  const Column& column = graph.columns->all()[0];
  const absl::StatusOr<CellValues> values =
      ReadCells(graph, column, {.dates = true, .compact_dates = true, .order = order}, never);
  if (!values.ok()) return std::string(values.status().message());
  std::string shown;
  for (const CellCode code : column.codes) {
    shown.append(shown.empty() ? "" : " ").append(values->by_code[code].ToString());
  }
  return shown;
}

TEST(Decimals, AreReadAsTyped) {
  const std::pair<const char*, const char*> cases[] = {
      {"7", "7"},
      {" -0.250\u00A0", "-0.25"},
      {"+.5", "0.5"},
      {"5.", "5"},
      {"1E3", "1000"},
      {"1.5e-3", "0.0015"},
      {"-0.0", "0"},
      {"0e99999", "0"},
      {"\u22123", "-3"},
      {"007", "7"},
      {"1.000000000000000056e-01", "0.1000000000000000056"},
      {"0.9999999999999999999999999999999999999999", "1"},
      {"1234567890123456789012345678901234564999", "1234567890123456789012345678901234560000"}};
  for (const auto& [text, value] : cases) EXPECT_EQ(Shown(ParseDecimal(text)), value) << text;
  for (const char* text : {"", ".", "-", "1e", "e5", "1,5", "1.2.3", "1 2", "nan", "inf", "0x10",
                           "--1", "5%", "1e10000", "1e99999999999999999999"}) {
    EXPECT_EQ(Shown(ParseDecimal(text)), "none") << text;
  }
  EXPECT_EQ(Shown(ParseDecimal("1,5", true)), "1.5");
}

TEST(Decimals, CompareAndConvertAsDoublesDoWhereThoseSuffice) {
  std::mt19937 random(2);
  const auto draw = [&] {
    return std::to_string(static_cast<int>(random() % 401) - 200)
        .append("e")
        .append(std::to_string(static_cast<int>(random() % 7) - 3));
  };
  for (int round = 0; round < 5000; ++round) {
    const std::string a = draw();
    const std::string b = draw();
    ASSERT_TRUE((Number(a) <=> Number(b)) == (std::stod(a) <=> std::stod(b))) << a << " " << b;
    ASSERT_EQ(Number(a).ToDouble(), std::stod(a));
    ASSERT_TRUE(Number(Number(a).ToString()) == Number(a));
    ASSERT_TRUE(InUnits(Number(a), 0) == std::llround(std::stod(a))) << a;
    ASSERT_TRUE(InUnits(Number(a), 0, Rounding::kDown) == std::floor(std::stod(a))) << a;
    ASSERT_TRUE(InUnits(Number(a), 0, Rounding::kUp) == std::ceil(std::stod(a))) << a;
  }
}

TEST(Decimals, AreCutShortOrRoundedFarFromTheirUnit) {
  EXPECT_EQ(Decimal::Of(InUnits(Number("-1e300"), 0)).exponent, 37);
  EXPECT_TRUE(InUnits(Number("1e-300"), 0) == 0);
  EXPECT_TRUE(InUnits(Number("1e-300"), 0, Rounding::kUp) == 1);
}

TEST(Dates, AgreeWithTheCLibraryInEverySpelling) {
  std::mt19937 random(3);
  for (const char* format :
       {"%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%Y/%m/%d %H:%M:%S UTC", "%d.%m.%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p", "%d/%m/%y %H:%M:%S", "%d-%m-%Y, %H:%M:%S", "%d-%b-%y %H:%M:%S",
        "%A, %B %e, %Y %l:%M:%S %p", "%a, %d %b %Y %H:%M:%S +0000", "%d%b%Y:%H:%M:%S",
        "%Y-%m-%d %H:%M:%S.000000+00:00"}) {
    std::vector<std::string> cells;
    std::string expected;
    for (int i = 0; i < 100; ++i) {
      const time_t moment = random() % 2'000'000'000;
      std::tm parts;
      char text[80];
      cells.emplace_back(text,
                         std::strftime(text, sizeof(text), format, gmtime_r(&moment, &parts)));
      expected.append(i > 0 ? " " : "").append(std::to_string(moment));
    }
    EXPECT_EQ(ValuesOf(cells), expected) << format;
  }
}

TEST(Dates, KeepZonesAndFractions) {
  EXPECT_EQ(ValuesOf({"1970-01-02", "1970-01-01 01:00+01", "1970-01-01T00:00:00.000000001-0130",
                      "1969-12-31 23:59:59,5", "1/1/1970 12:00 AM", "1970-01-01 12:30\u202Fpm"}),
            "86400 0 5400.000000001 -0.5 0 45000");
  EXPECT_EQ(ValuesOf({"0:30", "25:00:01"}), "1800 90001");
  EXPECT_EQ(ValuesOf({"720:00:00", "-0:00:01.5", "2562047:59:59"}), "2592000 -1.5 9223372799");
  EXPECT_THAT(ValuesOf({"0:30", "720:00"}), HasSubstr("which is no date"));
  for (const char* text : {"2023-02-29", "2024-13-01", "2024-03", "24-03-04", "2024-03-04 10",
                           "2024-03-04 10:61", "2024-03-04 10:15 CET", "2024-03-04 13:00 PM",
                           "2024-03/04", "32/01/2024", "Marx 4 2024", "NaT", "1/2/345"}) {
    EXPECT_THAT(ValuesOf({"2024-01-01", text}), HasSubstr("which is no date")) << text;
  }
}

TEST(Dates, AreSettledByTheColumnOrTheOrderOrElseRefused) {
  EXPECT_EQ(ValuesOf({"01/02/1970", "13/01/1970"}), "2678400 1036800");
  EXPECT_EQ(ValuesOf({"01/02/1970", "01/13/1970"}), "86400 1036800");
  EXPECT_EQ(ValuesOf({"01/02/1970"}, DateOrder::kMonthFirst), "86400");
  EXPECT_EQ(ValuesOf({"01.02.1970"}), "2678400");
  EXPECT_EQ(ValuesOf({"01/01/1970", "03/04/2024"}),
            "the t of edge 2 (from '0' to '1') is '03/04/2024', which may have the day or the "
            "month first; say which with --date-order dmy or mdy");
  EXPECT_THAT(ValuesOf({"13/01/1970", "01/13/1970"}), HasSubstr("no date with the day first"));
  EXPECT_THAT(ValuesOf({"13/01/1970"}, DateOrder::kMonthFirst), HasSubstr("the month first"));
  EXPECT_THAT(ValuesOf({"2024-01-01", "10:15"}), HasSubstr("has no date"));
}

TEST(Dates, MayBeNumbersIfTheWholeColumnLooksSo) {
  EXPECT_EQ(ValuesOf({"19700102", "19700201.0"}), "86400 2678400");
  EXPECT_EQ(ValuesOf({"197001010130", "19700101000007"}), "5400 7");
  for (const std::string other : {"19700230", "17991231", "22000101", "19700102.5", "5",
                                  "-19700102", "197001012400", "1970010100"}) {
    EXPECT_EQ(ValuesOf({"19700102", other}), "19700102 " + other);
  }
}

TEST(Cells, ThatAreEmptyOrDoubtfulAreNamed) {
  EXPECT_EQ(ValuesOf({"1", "1", " "}),
            "the t of edge 3 (from '0' to '1') is empty; fill it, or take its row out");
  EXPECT_THAT(ValuesOf({"1", "50%"}), HasSubstr("write 50% as 0.5"));
  EXPECT_THAT(ValuesOf({"1", "NA"}), HasSubstr("is 'NA', which is no number"));
  EXPECT_THAT(ValuesOf({"1,5"}), HasSubstr("semicolons"));
  EXPECT_EQ(ValuesOf({"1,5", "2.5", "0.125"}, {}, true), "1.5 2.5 0.125");
  EXPECT_EQ(ValuesOf({"1,250", "2"}, {}, true), "1.25 2");
  EXPECT_EQ(ValuesOf({"1.250", "2.5"}, {}, true), "1.25 2.5");
  EXPECT_THAT(ValuesOf({"980", "1.250"}, {}, true), HasSubstr("thousands"));
  EXPECT_THAT(ValuesOf({"1,5", "1.250"}, {}, true), HasSubstr("thousands"));
}

TEST(Spans, AreNumbersForNumbersAndDurationsForDates) {
  const std::pair<const char*, const char*> cases[] = {{"90s", "90"},
                                                       {"1.5h", "5400"},
                                                       {"7d", "604800"},
                                                       {"1h 30min", "5400"},
                                                       {"2 w", "1209600"},
                                                       {"5ms", "0.005"},
                                                       {"0", "0"},
                                                       {"7", "none"},
                                                       {"-1d", "none"},
                                                       {"1M", "none"},
                                                       {"d", "none"},
                                                       {"1h30", "none"},
                                                       {"9999999999999w", "none"}};
  for (const auto& [text, value] : cases) EXPECT_EQ(Shown(ParseDuration(text)), value) << text;
  const CellValues numbers = {.by_code = {Decimal()}};
  const CellValues dates = {.kind = CellValues::Kind::kDates, .by_code = {Decimal()}};
  EXPECT_EQ(numbers.ParseSpan("2.5").value().ToString(), "2.5");
  EXPECT_EQ(dates.ParseSpan("2m").value().ToString(), "120");
  EXPECT_EQ(dates.ParseValue("1970-01-02").value().ToString(), "86400");
  EXPECT_THAT(std::string(numbers.ParseSpan("7d").status().message()), HasSubstr("--time-unit"));
  EXPECT_EQ(numbers.ParseSpan("2m", -3).value().ToString(), "120000");
  EXPECT_EQ(numbers.ParseSpan("2", -3).value().ToString(), "2");
  EXPECT_EQ(numbers.ParseValue("1970-01-02", -6).value().ToString(), "86400000000");
  EXPECT_EQ(dates.ParseValue("19700102").value().ToString(), "86400");
  EXPECT_FALSE(numbers.ParseSpan("-1").ok());
  EXPECT_FALSE(dates.ParseSpan("7").ok());
  EXPECT_FALSE(dates.ParseValue("03/04/2024").ok());
  EXPECT_FALSE(numbers.ParseValue("2024-03-04").ok());
}

TEST(Bounds, AreWrittenAsTheirColumnIs) {
  const CellValues points = {.by_code = {Decimal()}};
  const CellValues commas = {.decimal_comma = true, .by_code = {Decimal()}};
  EXPECT_EQ(points.ParseValue("1.000").value().ToString(), "1");
  EXPECT_FALSE(points.ParseValue("5,75").ok());
  EXPECT_EQ(commas.ParseValue("5,75").value().ToString(), "5.75");
  EXPECT_EQ(commas.ParseValue("5.75").value().ToString(), "5.75");
  EXPECT_THAT(std::string(commas.ParseValue("1.000").status().message()), HasSubstr("thousands"));
}

}  // namespace
}  // namespace pathlift
