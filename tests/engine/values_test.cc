// How a query reads columns: tests, patterns, the range of numbers, times, and what is refused.

#include <gmock/gmock.h>
#include <gmpxx.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <regex>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/columns/product.h"
#include "tests/engine/harness.h"
#include "tests/graph/with_columns.h"

namespace pathlift::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using Cells = std::vector<std::string>;
using Bound = absl::StatusOr<std::shared_ptr<const BoundRules>>;

// Columns a and b, on a chain of arcs unless the rows are given.
std::shared_ptr<const LabeledGraph> Table(const Cells& a, const Cells& b = {},
                                          std::vector<Edge> rows = {}, bool directed = true) {
  for (auto v = static_cast<Vertex>(rows.size()); v < a.size(); ++v) rows.push_back({v, v + 1});
  return std::make_shared<LabeledGraph>(
      WithColumns(a.size() + 1, rows, directed, {{{"a"}, a}, {{"b"}, b.empty() ? a : b}}));
}

Query Asking(Rules rules) {
  Query query;
  query.lengths = {2, Lengths::kUnbounded};
  query.rules = std::move(rules);
  return query;
}

Bound Bind(const std::shared_ptr<const LabeledGraph>& graph, const Query& query,
           Task task = Task::kList) {
  Interrupt never;
  return BoundRules::Of(graph, query, task, {}, never);
}

std::string Refusal(const std::shared_ptr<const LabeledGraph>& graph, const Rules& rules,
                    Task task = Task::kList) {
  return std::string(Bind(graph, Asking(rules), task).status().message());
}

// A 1 for each row that passes, or the error.
std::string Passing(const std::shared_ptr<const LabeledGraph>& graph, const Query& query) {
  const Bound bound = Bind(graph, query);
  if (!bound.ok()) return std::string(bound.status().message());
  std::string passing;
  for (const uint8_t passes : (*bound)->filter->rows) passing += passes != 0 ? '1' : '0';
  return passing;
}
std::string Passing(const Cells& a, const std::string& test) {
  return Passing(Table(a), Asking({.where = {test}}));
}

TEST(Tests, CompareNumbersInAColumnOfNumbersAndElseText) {
  EXPECT_EQ(Passing({"1", "1.0", "2", "", "10e-1", "NaN"}, "a=1"), "110010");
  EXPECT_EQ(Passing({"1.0", "2.0", "3.0", "NA"}, "a != 1, 3, NA"), "0100");
  EXPECT_EQ(Passing({"7", "007", "7.0"}, "a=7"), "100");
  EXPECT_EQ(Passing({"7", "007", "7.0"}, "a=007"), "010");
  EXPECT_THAT(Passing({"7", "8"}, "a=007"), HasSubstr("no edge has the a '007'"));
  EXPECT_EQ(Passing({"1.1", "1.10", "1.2.3"}, "a=1.1"), "100");
  const std::string long_id(39, '1');
  EXPECT_EQ(Passing({long_id + "1", long_id + "2"}, "a=" + long_id + "1"), "10");
}

TEST(Tests, TakeEitherKindOfQuotes) {
  const Cells cells = {"cash", "it's", "x, y"};
  EXPECT_EQ(Passing(cells, "a != 'cash'"), "011");
  EXPECT_EQ(Passing(cells, "'a' = 'it''s', \"x, y\""), "011");
  EXPECT_EQ(Passing(cells, "a=it's"), "010");
  EXPECT_THAT(Passing(cells, "a='cash"), HasSubstr("never closed"));
}

TEST(Tests, FailOnEmptyCellsAndReadOnlyWhatTheOthersLeave) {
  for (const char* test : {"a<9", "a<=9", "a>1", "a>=1"}) {
    EXPECT_EQ(Passing({"", "5", " "}, test), "010") << test;
  }
  EXPECT_EQ(Passing({"", ""}, "a<2024-01-01"), "00");
  const auto graph = Table({"shut", "3", "8"}, {"x", "y", "y"});
  EXPECT_EQ(Passing(graph, Asking({.where = {"a<5", "b=y"}})), "010");
  EXPECT_THAT(Passing(graph, Asking({.where = {"a<5"}})), HasSubstr("'shut'"));
  EXPECT_EQ(Refusal(graph, {.weight = "a", .where = {"b=y"}, .time = "a"}), "");
  EXPECT_THAT(Refusal(graph, {.weight = "a"}), HasSubstr("'shut'"));
}

TEST(Tests, CompareDatesInAnySpelling) {
  EXPECT_EQ(Passing({"20240130", "20240201"}, "a>=2024-01-31"), "01");
  EXPECT_EQ(Passing({"20240130", "20240201"}, "a>5"), "11");
  EXPECT_EQ(Passing({"2024-01-30", "2024-02-01"}, "a<20240131"), "10");
  const auto unix_times = Table({"86399000", "86400000"});
  EXPECT_THAT(Passing(unix_times, Asking({.where = {"a<1970-01-02"}})), HasSubstr("--time-unit"));
  EXPECT_EQ(Passing(unix_times, Asking({.where = {"a<1970-01-02"}, .time_unit = -3})), "10");
}

TEST(UnknownValues, AreRefusedWithTheNearestUnlessAllowed) {
  const auto graph = Table({"wire", "cheque"}, {"x", "y"});
  for (const Rules& rules : {Rules{.where = {"a!=wire,check"}}, Rules{.pattern = "a: . !check"}}) {
    EXPECT_THAT(Refusal(graph, rules), AllOf(HasSubstr("nearest is 'cheque'"),
                                             HasSubstr("--allow-unknown"), HasSubstr("position")));
    Query query = Asking(rules);
    query.allow_unknown = true;
    EXPECT_TRUE(Bind(graph, query).ok());
  }
  EXPECT_EQ(Passing(graph, Asking({.where = {"b=x", "a=cheque"}})), "00");
}

TEST(LongLists, CostAboutAsMuchAsOneValue) {
  Cells cells;
  std::string list = "v0";
  for (int i = 0; i < 30'000; ++i) cells.push_back(absl::StrCat("v", i));
  for (int i = 1; i < 10'000; ++i) absl::StrAppend(&list, "|v", 3 * i);
  const auto graph = Table(cells);
  const auto steps = [&](const Rules& rules) {
    Interrupt counter;
    EXPECT_TRUE(BoundRules::Of(graph, Asking(rules), Task::kList, {}, counter).ok());
    return counter.work();
  };
  const Rules pattern = {.pattern = "a: v1 v2 | " + list};
  EXPECT_LT(steps(pattern), 2 * steps({.pattern = "a: v0"}));
  EXPECT_EQ((*Bind(graph, Asking(pattern)))->pattern->kinds.size(), 4);
  std::ranges::replace(list, '|', ',');
  EXPECT_LT(steps({.where = {"a=" + list}}), 2 * steps({.where = {"a=v0"}}));
}

// Whether the pattern matches the cells of these rows.
bool Accepts(const Pattern& pattern, const std::vector<size_t>& rows) {
  Pattern::Positions state = Pattern::Start();
  for (const size_t row : rows) state = pattern.After(state) & pattern.Matching(row);
  return (state & pattern.last).any();
}

// One expression, as a pattern and for std::regex.
// NOLINTNEXTLINE(misc-no-recursion)
std::pair<std::string, std::string> RandomExpression(Dice& dice, int depth) {
  const std::pair<std::string, std::string> atoms[] = {
      {"x", "x"}, {"'y'", "y"}, {"z", "z"}, {".", "."}, {"!x", "[^x]"}, {"!(y|z)", "[^yz]"}};
  if (depth == 0) return atoms[dice.Roll(0, 5)];
  const auto [first, its_regex] = RandomExpression(dice, dice.Roll(0, depth - 1));
  const auto [second, other_regex] = RandomExpression(dice, depth - 1);
  const char* const joint = dice.Chance(40) ? "|" : "";
  const char* const count =
      std::vector{"", "", "*", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}"}[dice.Roll(0, 8)];
  return {absl::StrCat("(", first, " ", joint, second, ")", count),
          absl::StrCat("(", its_regex, joint, other_regex, ")", count)};
}

TEST(Patterns, MatchAsRegularExpressionsDo) {
  const auto graph = Table({"x", "y", "z", "w"});
  uint32_t matches = 0;
  for (uint32_t seed = 0; seed < 300; ++seed) {
    Dice dice(seed);
    const auto [text, for_regex] = RandomExpression(dice, 2);
    const std::regex regex(for_regex);
    const Bound bound = Bind(graph, Asking({.pattern = "a: " + text}));
    ASSERT_TRUE(bound.ok()) << bound.status();
    for (int round = 0; round < 40; ++round) {
      std::vector<size_t> rows(dice.Roll(0, 5));
      std::string word;
      for (size_t& row : rows) word += "xyzw"[row = dice.Roll(0, 3)];
      const bool accepts = Accepts(*(*bound)->pattern, rows);
      ASSERT_EQ(accepts, std::regex_match(word, regex)) << text << " on " << word;
      matches += accepts ? 1 : 0;
    }
  }
  EXPECT_GT(matches, 1000);
}

TEST(Patterns, TakePlainCellsWithoutQuotesAndNameOtherSigns) {
  const auto graph = Table({"1.5", "part-of", "rdf:type", "größe", "a b", "5"});
  const Bound bound = Bind(graph, Asking({.pattern = "a: 1.5 part-of rdf:type.* größe 'a b'"}));
  ASSERT_TRUE(bound.ok()) << bound.status();
  EXPECT_TRUE(Accepts(*(*bound)->pattern, {0, 1, 2, 5, 5, 3, 4}));
  EXPECT_FALSE(Accepts(*(*bound)->pattern, {5, 1, 2, 3, 4}));
  for (const char* text : {"a: 5 [5]", "a: 5 &5", "a: 5 $", "a: 5 ,5", "a: 5 \\5", "a: 5 .5",
                           "a: 5 !.", "a: 5 !5*&", "a: 5{x}", "a: 5{}"}) {
    EXPECT_THAT(Refusal(graph, {.pattern = text}),
                HasSubstr(std::string(text).ends_with('&') ? "position 9" : "position 6"))
        << text;
  }
  EXPECT_THAT(Refusal(graph, {.pattern = "a: 5{3,2}"}), HasSubstr("at least m"));
  EXPECT_EQ(Refusal(graph, {.pattern = "a: 5{255}"}), "");
  EXPECT_THAT(Refusal(graph, {.pattern = "a: 5{256}"}), HasSubstr("too large"));
  EXPECT_THAT(Refusal(graph, {.pattern = "a: (5{99999999999}){999999}"}), HasSubstr("too large"));
}

TEST(Ranges, ThatNoUnitHoldsAreRefusedWithBothCells) {
  const auto graph = Table({"3", "1e36", "0.5"}, {"x", "y", "x"});
  for (const Rules& rules : {Rules{.weight = "a"}, Rules{.time = "a"}}) {
    EXPECT_THAT(Refusal(graph, rules), AllOf(HasSubstr("edge 2"), HasSubstr("'1e36'"),
                                             HasSubstr("edge 3"), HasSubstr("'0.5'")));
    EXPECT_EQ(Refusal(Table({"3", "9e34", "0.5"}), rules), "");
  }
  EXPECT_EQ(Refusal(graph, {.weight = "a", .where = {"b=x"}}), "");
  EXPECT_EQ(Refusal(graph, {.weight = "a", .combine = Combine::kProduct}), "");
}

mpq_class Exactly(const std::string& text) {
  const std::vector<std::string> parts = absl::StrSplit(text, 'e');
  std::string digits = parts[0];
  int exponent = parts.size() > 1 ? std::stoi(parts[1]) : 0;
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    exponent -= static_cast<int>(digits.erase(point, 1).size() - point);
  }
  const mpq_class power(absl::StrCat("1", std::string(std::abs(exponent), '0')), 10);
  const mpq_class value(digits, 10);
  return exponent < 0 ? mpq_class(value / power) : mpq_class(value * power);
}

// With 17 digits, from 1e-9 to 1e9.
std::string RandomDouble(Dice& dice, int exponent) {
  return absl::StrCat(dice.Roll(1, 9), ".", dice.Roll(10'000'000, 99'999'999),
                      dice.Roll(1'000'000, 9'999'999), "7e", exponent);
}

// The sums of the longer chain are wide.
TEST(Ranges, OfOrdinaryDoublesAreSummedRankedAndBoundedExactly) {
  for (const uint32_t size : {300, 30'000}) {
    Dice dice(size);
    Cells cells = {RandomDouble(dice, -9), "1e9"};
    while (cells.size() < size) {
      cells.push_back(
          RandomDouble(dice, dice.Chance(80) ? 8 : static_cast<int>(dice.Roll(0, 17)) - 9));
      if (dice.Chance(10)) cells.back() = absl::StrCat("-", cells.back());
    }
    const auto graph = Table(cells);
    const Weights weights = *(*Bind(graph, Asking({.weight = "a"})))->weights;
    EXPECT_EQ(weights.adds(), size == 300);
    std::vector<std::pair<mpq_class, Int128>> ranked;
    std::vector<Decimal> terms;
    mpq_class sum;
    Int128 cost = 0;
    for (EdgeRow row = 0; row < size; ++row) {
      terms.push_back(weights.OfRows({&row, 1}));
      sum += Exactly(cells[row]);
      cost += weights.CostOfRow(row);
      if (row > 50 && row % (size / 10) != 0) continue;
      ASSERT_EQ(Exactly(weights.Text(terms)), sum);
      const Int128 key = ranked.emplace_back(sum, *weights.Key(terms)).second;
      EXPECT_TRUE(weights.CostAt(key, -1) <= cost && cost <= weights.CostAt(key, 1));
    }
    std::ranges::sort(ranked);
    for (size_t i = 1; i < ranked.size(); ++i) EXPECT_TRUE(ranked[i - 1].second < ranked[i].second);
    const std::span first_two = std::span(terms).first(2);
    const auto meets = [&](const std::string& least, const std::string& most) {
      const Rules rules = {.weight = "a", .min_weight = least, .max_weight = most};
      return (*Bind(graph, Asking(rules)))->weights->Key(first_two).has_value();
    };
    const std::string total = weights.Text(first_two);
    EXPECT_TRUE(meets(total, total));
    EXPECT_FALSE(meets(total + "1", "1e99"));
    EXPECT_FALSE(meets("-1e99", total.substr(0, total.size() - 1)));
  }
}

TEST(Products, AreRoundedAsExactArithmeticRoundsThem) {
  for (uint32_t seed = 0; seed < 4000; ++seed) {
    Dice dice(seed);
    std::vector<Decimal> factors;
    mpq_class product = 1;
    for (uint32_t left = dice.Roll(1, seed % 20 == 0 ? 200 : 25); left > 0; --left) {
      const std::string text = seed % 2 == 1
                                   ? RandomDouble(dice, -1)
                                   : std::vector{"0.5", "0.5", "2", "1.5"}[dice.Roll(0, 3)];
      factors.push_back(*ParseDecimal(text));
      product *= Exactly(text);
    }
    const RoundedProduct rounded = RoundedProduct::Of(factors);
    ASSERT_EQ(std::to_string(rounded.digits).size(), 15);
    const mpq_class off =
        (Exactly(rounded.ToString()) - product) / Exactly(absl::StrCat("1e", rounded.exponent));
    ASSERT_TRUE(2 * off <= 1 && 2 * off > -1) << seed;
  }
}

TEST(Times, MayBeCompactDatesOrCountAGivenUnit) {
  const auto within = [](const Cells& cells, const std::string& span,
                         std::optional<int> unit = {}) {
    const Bound bound =
        Bind(Table(cells), Asking({.time = "a", .within = span, .time_unit = unit}));
    if (!bound.ok()) return std::string(bound.status().message());
    const BoundRules::Times& times = *(*bound)->times;
    return std::string(times.Of(1) - times.Of(0) <= times.within ? "yes" : "no");
  };
  EXPECT_EQ(within({"20231231", "20240102"}, "2d"), "yes");
  EXPECT_EQ(within({"20231231", "20240102"}, "47h"), "no");
  EXPECT_THAT(within({"20231231", "20240102"}, "2"), HasSubstr("7d"));
  EXPECT_EQ(within({"20231231", "20240102"}, "3h", 0), "yes");
  EXPECT_THAT(within({"1000", "61000"}, "1m"), HasSubstr("--time-unit"));
  EXPECT_EQ(within({"1000", "61000"}, "1m", -3), "yes");
  EXPECT_EQ(within({"1000", "61001"}, "1m", -3), "no");
}

TEST(Directions, MustBeSaidWhereTheyMatter) {
  const std::vector<Edge> rows = {{0, 1}, {1, 0}, {0, 1}, {1, 0}};
  const auto graph = Table({"1", "2", "2", "1"}, {"1", "1", "1", "2"}, rows, /*directed=*/false);
  const Rules lightest = {.weight = "b", .order = Ranking::kLightest};
  for (const Rules& rules : {Rules{.time = "a"}, lightest}) {
    EXPECT_THAT(Refusal(graph, rules), AllOf(HasSubstr("--directed"), HasSubstr("--undirected")));
    Query query = Asking(rules);
    query.undirected = true;
    EXPECT_TRUE(Bind(graph, query).ok());
  }
  EXPECT_EQ(Refusal(graph, {.weight = "a", .order = Ranking::kLightest}), "");
  EXPECT_EQ(Refusal(graph, {.weight = "b", .parallel = Parallel::kMin}), "");
  EXPECT_EQ(Refusal(graph, {.weight = "b", .where = {"b=1"}}), "");
}

TEST(ParallelEdges, ThatDifferNeedAPreferenceOrAChoice) {
  const auto graph = Table({"1", "2", "2.0"}, {"x", "y", "y"}, {{0, 1}, {0, 1}, {0, 1}});
  const auto settled = [&](const Rules& rules) {
    return (*Bind(graph, Asking(rules)))->rules.parallel;
  };
  EXPECT_EQ(settled({.weight = "a", .max_weight = "5", .order = Ranking::kLightest}),
            Parallel::kMin);
  EXPECT_EQ(settled({.weight = "a", .min_weight = "5", .order = Ranking::kShortest}),
            Parallel::kMax);
  for (Rules rules : {Rules{.weight = "a"}, Rules{.weight = "a", .order = Ranking::kShortest},
                      Rules{.weight = "a", .min_weight = "1", .max_weight = "2"},
                      Rules{.weight = "a", .min_weight = "1", .order = Ranking::kLightest}}) {
    EXPECT_THAT(Refusal(graph, rules), AllOf(HasSubstr("--parallel"), HasSubstr("edge 2")));
    rules.where = {"b=y"};
    EXPECT_EQ(Refusal(graph, rules), "");
  }
  EXPECT_THAT(Refusal(graph, {.weight = "a", .parallel = Parallel::kSum, .pattern = "b: x"}),
              HasSubstr("--parallel sum"));

  // A count shows no total, but a sample does.
  Interrupt never;
  const Plan plan = *Plan::Make(graph, Asking({.weight = "a"}), {.task = Task::kCount}, never);
  EXPECT_EQ(plan.Count(CountBy::kTotal, 1, never)->total, 1);
  const absl::Status sampled =
      plan.Sample({}, never, [](const Batch&) { return absl::OkStatus(); });
  EXPECT_THAT(std::string(sampled.message()), HasSubstr("--parallel"));
}

}  // namespace
}  // namespace pathlift::testing
