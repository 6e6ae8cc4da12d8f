// Tables and listings by groups, against brute force on seeded mixes of all rules.

#include "server/engine/groups/groups.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/engine/groups/exact.h"
#include "tests/engine/ruled_cases.h"

namespace pathlift::testing {
namespace {

using Words = std::vector<std::string>;
using Spellings = std::vector<std::pair<RuledSolution, double>>;  // With their totals.

bool HasKey(const Words& keys, const char* key) { return std::ranges::count(keys, key) > 0; }

// Every way to spell a solution: each row is tried in both directions.
Spellings AllSpellings(const RuledCase& given) {
  const bool each = given.parallel == "each";
  std::set<RuledSolution> tried;
  std::vector<RuledSolution> open;
  for (uint32_t v = 0; v < given.sketch.size; ++v) open.push_back({{v}, {}});
  while (!open.empty()) {
    const RuledSolution path = open.back();
    open.pop_back();
    if (!given.question.cycles) tried.insert(path);
    for (uint32_t row = 0; row < given.types.size(); ++row) {
      const auto [a, b] = given.sketch.edges[row];
      if (a != path.vertices.back() && b != path.vertices.back()) continue;
      const uint32_t next = a + b - path.vertices.back();
      RuledSolution longer = path;
      if (each) longer.rows.push_back(row);
      if (given.question.cycles && next == path.vertices[0]) tried.insert(longer);
      longer.vertices.push_back(next);
      if (std::ranges::count(path.vertices, next) == 0) open.push_back(longer);
    }
  }
  Spellings valid;
  for (const RuledSolution& spelling : tried) {
    if (const auto total = TotalIfValid(given, spelling)) valid.emplace_back(spelling, *total);
  }
  return valid;
}

// The spellings from one source to one target, whatever their reverses are.
Spellings Between(RuledCase given, uint32_t source, uint32_t target) {
  const auto narrow = [](Solution& ends, uint32_t v) {
    const bool allowed = ends.empty() || std::ranges::count(ends, v) > 0;
    ends = {v};
    return allowed;
  };
  const bool allowed = narrow(given.question.from, source) && narrow(given.question.to, target);
  return allowed ? AllSpellings(given) : Spellings();
}

uint32_t ComponentOf(const RuledCase& given, uint32_t v) {
  std::set<uint32_t> reached = {v};
  for (uint32_t round = 0; round < given.sketch.size; ++round) {
    for (const auto& [a, b] : given.sketch.edges) {
      if (reached.contains(a) || reached.contains(b)) reached.insert({a, b});
    }
  }
  return *reached.begin();
}

// The values that one key has for a spelling.
Words ValuesOf(const RuledCase& given, const RuledSolution& spelling, const std::string& key) {
  const auto& [vertices, rows] = spelling;
  if (key == "source") return {absl::StrCat(vertices.front())};
  if (key == "target") return {absl::StrCat(vertices.back())};
  if (key == "length") return {absl::StrCat(vertices.size())};
  if (key == "component") return {absl::StrCat(ComponentOf(given, vertices[0]))};
  if (key == "last-edge") return rows.empty() ? Words() : Words{absl::StrCat(rows.back() + 1)};
  Words values;
  for (size_t i = 0; i + (key == "vertex" || given.question.cycles ? 0 : 1) < vertices.size();
       ++i) {
    uint32_t a = vertices[i];
    uint32_t b = vertices[(i + 1) % vertices.size()];
    if (key == "cells:type") {
      const bool against = given.sketch.directed && given.sketch.edges[rows[i]].first != a;
      values.push_back(std::string(against ? "^" : "") + given.types[rows[i]]);
      continue;
    }
    if (key == "edge" && !given.sketch.directed && a > b) std::swap(a, b);
    values.push_back(key == "vertex" ? absl::StrCat(a)
                     : rows.empty()  ? absl::StrCat(a, "|", b)
                                     : absl::StrCat(rows[i] + 1));
  }
  return key == "cells:type" ? Words{absl::StrJoin(values, " ")} : values;
}

Words GroupsOf(const RuledCase& given, const RuledSolution& spelling, const Words& keys) {
  Words groups = {""};
  for (const std::string& key : keys) {
    for (const std::string& start : std::exchange(groups, {})) {
      for (const std::string& value : ValuesOf(given, spelling, key))
        groups.push_back(start + value + "|");
    }
  }
  std::ranges::sort(groups);
  return groups;
}

using Table = std::map<std::string, std::pair<double, double>>;

void AddTo(Table& table, const Words& groups, double total) {
  for (const std::string& group : groups) {
    table[group].first += 1;
    table[group].second += total;
  }
}

// Nothing if a group depends on which of several spellings a method prints.
std::optional<Table> TableByBruteForce(const RuledCase& given, const Words& keys) {
  Table table;
  if (HasKey(keys, "source") || HasKey(keys, "target")) {
    if (given.maximal || given.parallel == "each") {
      for (const auto& [spelling, total] : AllSpellings(given))
        AddTo(table, GroupsOf(given, spelling, keys), total);
      return given.parallel == "each" || given.sketch.directed ? std::optional(table)
                                                               : std::nullopt;
    }
    for (uint32_t ends = 0; ends < given.sketch.size * given.sketch.size; ++ends) {
      for (const auto& [spelling, total] :
           Between(given, ends / given.sketch.size, ends % given.sketch.size))
        AddTo(table, GroupsOf(given, spelling, keys), total);
    }
    return table;
  }
  const bool as_printed = QueryOf(given).rules.ChainsEdges() || HasKey(keys, "last-edge");
  const std::set<uint32_t> through(given.question.through.begin(), given.question.through.end());
  const bool has_root = given.question.cycles && through.size() == 1 && !as_printed;
  std::map<RuledSolution, std::pair<Words, double>> least;
  for (const auto& [spelling, total] : AllSpellings(given)) {
    if (has_root && spelling.vertices[0] != *through.begin()) continue;
    const std::pair own(GroupsOf(given, spelling, keys), total);
    auto& known = least.try_emplace(Identity(given, spelling), own).first->second;
    if (own.first != known.first && (as_printed || given.maximal)) return std::nullopt;
    known = std::min(known, own);
  }
  for (const auto& [identity, groups] : least) AddTo(table, groups.first, groups.second);
  return table;
}

struct Setting {
  unsigned threads = 1;
  size_t bytes = kTableBytes;
};

// A line for each row, with a | after each cell.
absl::StatusOr<Words> LinesOf(const RuledCase& given, const Query& query, const Grouping& grouping,
                              Setting setting = {}) {
  Interrupt never;
  const auto planned =
      PlanGroups(GraphOf(given), query, grouping, {.task = Task::kCount}, 1, never);
  if (!planned.ok()) return planned.status();
  Words lines;
  const absl::Status status =
      planned->tabulate(setting.threads, setting.bytes, never, [&](GroupRows& rows) {
        for (size_t row = 0; row < rows.size; ++row) {
          std::string& line = lines.emplace_back();
          for (const GroupRows::Column& column : rows.columns) {
            const uint32_t start = row > 0 && !column.of_vertices ? column.ends[row - 1] : 0;
            line += column.of_vertices ? absl::StrCat(column.vertices[row])
                                       : column.texts.substr(start, column.ends[row] - start);
            line += '|';
          }
        }
        return absl::OkStatus();
      });
  if (!status.ok()) return status;
  return lines;
}

void ExpectTable(const Words& lines, bool sums, const Table& expected) {
  Table table;
  for (std::string line : lines) {
    const auto take_last = [&] {
      line.pop_back();
      const size_t start = line.rfind('|') + 1;
      const double number = std::stod(line.substr(start));
      line.resize(start);
      return number;
    };
    const double sum = sums ? take_last() : 0;
    const double count = take_last();
    if (count == 0) continue;
    table[line].first += count;
    table[line].second += sum;
  }
  ASSERT_EQ(table.size(), expected.size()) << absl::StrJoin(lines, "\n");
  for (const auto& [group, amounts] : expected) {
    EXPECT_EQ(table[group].first, amounts.first) << group;
    if (sums) {
      EXPECT_NEAR(table[group].second, amounts.second, 1e-11 * (1 + std::abs(amounts.second)))
          << group;
    }
  }
}

Grouping RandomKeys(RuledCase& given, Dice& dice) {
  Grouping grouping;
  const bool may_spell = given.parallel == "each";
  const bool has_start = !given.question.cycles || given.timed;
  const bool has_arcs = may_spell || given.pattern.find('^') == std::string::npos;
  for (const auto& [key, allowed] : {std::pair("cells:type", may_spell),
                                     {"target", !given.question.cycles},
                                     {"length", true},
                                     {"source", !given.question.cycles},
                                     {"vertex", true},
                                     {"edge", has_arcs},
                                     {"last-edge", may_spell && has_start},
                                     {"component", true}}) {
    if (allowed && dice.Chance(22)) grouping.keys.emplace_back(key);
  }
  grouping.sums = (given.weighs_edges || given.weighs_vertices) && dice.Chance(80);
  return grouping;
}

TEST(Tables, AgreeWithBruteForceForEveryKey) {
  for (uint32_t seed = 0; seed < Seeds(1200); ++seed) {
    SCOPED_TRACE(seed);
    RuledCase given = RandomCase(seed);
    Dice dice(seed + 1'000'000);
    const Grouping grouping = RandomKeys(given, dice);
    SCOPED_TRACE(absl::StrJoin(grouping.keys, ","));
    const std::optional<Table> expected = TableByBruteForce(given, grouping.keys);
    Query query = QueryOf(given);
    const auto lines = LinesOf(given, query, grouping);
    ASSERT_TRUE(lines.ok()) << lines.status();
    if (expected) ExpectTable(*lines, grouping.sums, *expected);
    // With so little memory, it takes a pass for every few groups, and keeps no states.
    EXPECT_EQ(*LinesOf(given, query, grouping, {.threads = 2, .bytes = 12'000}), *lines);
    if (!expected || seed % 4 != 0) continue;
    Words of_shards;
    for (query.shard = {0, 3}; query.shard.index < 3; ++query.shard.index)
      std::ranges::copy(*LinesOf(given, query, grouping), std::back_inserter(of_shards));
    ExpectTable(of_shards, grouping.sums, *expected);
  }
}

std::vector<Edge> RandomPairs(const RuledCase& given, Dice& dice) {
  std::vector<Edge> pairs;
  for (uint32_t source = given.sketch.size; source-- > 0;) {
    for (uint32_t target = 0; target < given.sketch.size; ++target) {
      if (dice.Chance(50)) pairs.push_back({source, target});
    }
  }
  return pairs;
}

TEST(Tables, OfPairsHaveEachRowInItsOrder) {
  for (uint32_t seed = 0; seed < Seeds(1000); ++seed) {
    SCOPED_TRACE(seed);
    RuledCase given = RandomCase(seed);
    if (given.question.cycles) continue;
    given.question.from = given.question.to = {};
    Dice dice(seed + 1'000'000);
    Grouping grouping = RandomKeys(given, dice);
    std::erase_if(grouping.keys,
                  [](const auto& key) { return key == "source" || key == "target"; });
    grouping.pairs = RandomPairs(given, dice);
    if (!grouping.pairs->empty()) grouping.pairs->push_back(grouping.pairs->front());
    const auto lines = LinesOf(given, QueryOf(given), grouping, {.threads = 2});
    ASSERT_TRUE(lines.ok()) << lines.status();
    grouping.keys.insert(grouping.keys.begin(), {"source", "target"});
    auto next = lines->begin();
    for (const auto [source, target] : *grouping.pairs) {
      Table expected;
      for (const auto& [spelling, total] : Between(given, source, target))
        AddTo(expected, GroupsOf(given, spelling, grouping.keys), total);
      ASSERT_LE(expected.size(), lines->end() - next);
      const auto first = std::exchange(next, next + std::ssize(expected));
      ExpectTable({first, next}, grouping.sums, expected);
    }
    EXPECT_EQ(next, lines->end());
  }
}

// A chain of diamonds, each of which has a way of weight 0.1 + 0.1 and one of 0.2 + 0.2.
RuledCase Diamonds(uint32_t count) {
  Sketch sketch = {3 * count + 1, {}, true};
  for (uint32_t v = 0; v < 3 * count; v += 3)
    sketch.edges.insert(sketch.edges.end(),
                        {{v, v + 1}, {v + 1, v + 3}, {v, v + 2}, {v + 2, v + 3}});
  return Plain(sketch, {.from = {0}, .to = {3 * count}},
               [](size_t row) { return row % 4 < 2 ? 1 : 2; });
}

TEST(Tables, OfADagAreExactWithoutVisitingItsPaths) {
  RuledCase given = Diamonds(200);
  const std::string paths = mpz_class(mpz_class(1) << 200).get_str();
  const std::string sum = mpz_class(mpz_class(60) << 200).get_str();
  const auto lines = [&](const Words& keys) {
    return *LinesOf(given, QueryOf(given), {.keys = keys, .sums = true});
  };
  EXPECT_EQ(lines({}), Words{paths + "|" + sum + "|"});
  EXPECT_EQ(lines({"length", "target", "source"}), Words{"401|600|0|" + paths + "|" + sum + "|"});
  EXPECT_EQ(lines({"vertex"})[3], "3|" + paths + "|" + sum + "|");
  EXPECT_TRUE(lines({"edge"})[0].starts_with("0|1|" + mpz_class(mpz_class(1) << 199).get_str()));
  given.product = true;
  EXPECT_EQ(lines({}), Words{paths + "|6.22301527786114e-261|"});  // That is 0.05^200.
}

TEST(Tables, OfALongSearchAreTheSameOnTwoThreads) {
  Sketch clique = {9, {}, true};
  for (uint32_t ends = 0; ends < 81; ++ends) {
    if (ends / 9 != ends % 9) clique.edges.emplace_back(ends / 9, ends % 9);
  }
  RuledCase given = Plain(clique, {.least = 7, .most = 7}, [](size_t row) { return 3 + row % 7; });
  given.product = true;
  given.parallel = "each";
  const Grouping grouping = {.keys = {"cells:w", "target"}, .sums = true};
  const auto lines = LinesOf(given, QueryOf(given), grouping);
  uint64_t paths = 0;
  for (const std::string& line : *lines) paths += std::stoull(line.substr(line.find('|') + 3));
  EXPECT_EQ(paths, 9 * 8 * 7 * 6 * 5 * 4 * 3);
  EXPECT_EQ(*LinesOf(given, QueryOf(given), grouping, {.threads = 2}), *lines);
}

TEST(ExactNumbers, LoseNoDigitsAndRoundOnce) {
  const auto of = [](const char* text) { return Exact(*ParseDecimal(text)); };
  const auto spell = [](const Exact& number, bool rounded) {
    std::string text;
    number.AppendTo(text, rounded);
    return text;
  };
  Exact sum = of("1e50") * of("0.1") * of("3");
  sum += of("1e-7");
  EXPECT_EQ(spell(sum, false), "3" + std::string(49, '0') + ".0000001");
  EXPECT_EQ(spell(sum, true), "3e+49");
  EXPECT_EQ(spell(sum += of("-3e49"), true), "1e-07");
  EXPECT_EQ(spell(of("-0.9999999999999995"), true), "-1");
  EXPECT_EQ(spell(of("0.00012345678901234549"), true), "0.000123456789012345");
  EXPECT_EQ(spell(of("100000000000000000000000000007.5"), false),
            "100000000000000000000000000007.5");
  Exact tiny = of("1e-9999");
  for (int squarings = 0; squarings < 8; ++squarings) tiny = tiny * tiny;
  EXPECT_TRUE((tiny += of("1")).lost());
}

// Each group of a listing, as a case of its own.
std::vector<RuledCase> CasesOfGroups(const RuledCase& given, const Grouping& grouping) {
  std::vector<RuledCase> cases;
  const auto ends = [&](const Solution& named, bool splits) {
    std::vector<Solution> sets;
    for (uint32_t v = 0; v < given.sketch.size && splits; ++v) {
      if (named.empty() || std::ranges::count(named, v) > 0) sets.push_back({v});
    }
    return splits ? sets : std::vector<Solution>{named};
  };
  const auto add = [&](const Solution& from, const Solution& to) {
    Question& question = cases.emplace_back(given).question;
    if (question.cycles) return question.through.push_back(from[0]);
    question.from = from;
    question.to = to;
  };
  if (grouping.pairs) {
    for (const auto [source, target] : *grouping.pairs) add({source}, {target});
    return cases;
  }
  for (const Solution& from : ends(given.question.from, grouping.per != "target")) {
    for (const Solution& to :
         ends(given.question.to, grouping.per == "target" || grouping.per == "ends"))
      add(from, to);
  }
  return cases;
}

Spellings Rest(Cursor& cursor) {
  Spellings all;
  for (Batch batch; !cursor.done(); batch.Clear()) {
    cursor.Fill(batch, {.solutions = 5});
    batch.blocks().ForEachSolution([&](const wire::Solution& one) {
      all.push_back(
          {{{one.vertices.begin(), one.vertices.end()}, {one.edges.begin(), one.edges.end()}},
           one.total.empty() ? 0 : std::stod(std::string(one.total))});
    });
  }
  return all;
}

// Takes the solutions of one group from the front of `listed`.
void ExpectGroup(const RuledCase& group, Ranking order, uint64_t limit,
                 std::span<const Spellings::value_type>& listed) {
  const bool weighs = group.weighs_edges || group.weighs_vertices;
  std::map<RuledSolution, double> totals;
  for (const auto& [spelling, total] : AllSpellings(group))
    totals[Identity(group, spelling)] = total;
  const auto key = [&](const RuledSolution& solution, double total) {
    const double sign = order == Ranking::kShortest || order == Ranking::kLightest ? 1 : -1;
    const bool by_length = order == Ranking::kShortest || order == Ranking::kLongest;
    return sign * (by_length ? static_cast<double>(solution.vertices.size()) : total);
  };
  std::vector<double> best;
  for (const auto& [identity, total] : totals) best.push_back(key(identity, total));
  std::ranges::sort(best);
  for (size_t i = 0; i < std::min<uint64_t>(best.size(), limit); ++i, listed = listed.subspan(1)) {
    ASSERT_FALSE(listed.empty());
    const auto& [solution, total] = listed.front();
    const auto known = totals.extract(Identity(group, solution));
    ASSERT_FALSE(known.empty());
    EXPECT_TRUE(group.question.cycles ? solution.vertices[0] == group.question.through.back()
                                      : TotalIfValid(group, solution).has_value());
    EXPECT_TRUE(!weighs || std::abs(total - known.mapped()) < 1e-11);
    EXPECT_TRUE(order == Ranking::kNone || std::abs(key(solution, total) - best[i]) < 1e-11);
  }
}

TEST(ListedGroups, HaveTheBestOfEachAndResumeAndShard) {
  for (uint32_t seed = 0; seed < Seeds(1000); ++seed) {
    SCOPED_TRACE(seed);
    RuledCase given = RandomCase(seed);
    Dice dice(seed + 1'000'000);
    given.maximal = false;
    if (given.question.cycles) given.pattern = given.vertex_pattern = "";
    Grouping grouping = {.per = given.question.cycles
                                    ? "vertex"
                                    : Words{"source", "target", "ends", ""}[dice.Roll(0, 3)]};
    if (grouping.per.empty()) {
      given.question.from = given.question.to = {};
      grouping.pairs = RandomPairs(given, dice);
    }
    if (dice.Chance(70)) grouping.limit = dice.Chance(70) ? 1 : 3;
    const bool weighs = given.weighs_edges || given.weighs_vertices;
    const Ranking
        order = std::vector{Ranking::kNone,     Ranking::kShortest, Ranking::kLongest,
                            Ranking::kShortest, Ranking::kNone,     Ranking::kLightest,
                            Ranking::kHeaviest, Ranking::kLightest}[dice.Roll(0, weighs ? 7 : 4)];
    SCOPED_TRACE(absl::StrCat(grouping.per, " ", static_cast<int>(order)));
    Query query = QueryOf(given, order);
    const auto plan = [&](unsigned threads) {
      Interrupt never;
      return PlanGroups(GraphOf(given), query, grouping, {}, threads, never).value().plan;
    };
    const Plan whole = plan(2);
    Spellings listed = Rest(*whole.Open());
    std::span<const Spellings::value_type> rest = listed;
    for (const RuledCase& group : CasesOfGroups(given, grouping))
      ASSERT_NO_FATAL_FAILURE(ExpectGroup(group, order, grouping.limit.value_or(UINT64_MAX), rest));
    EXPECT_TRUE(rest.empty());
    if (listed.empty()) continue;

    const auto last = listed.begin() + dice.Roll(0, listed.size() - 1);
    const auto resumed = plan(1).Resume(whole.id(), last->first.vertices, last->first.rows);
    ASSERT_TRUE(resumed.ok()) << resumed.status();
    EXPECT_TRUE(Rest(**resumed) == Spellings(last + 1, listed.end()));
    EXPECT_FALSE(whole.Resume(whole.id(), Solution{0, 0}).ok());

    Spellings of_shards;
    for (query.shard = {0, 2}; query.shard.index < 2; ++query.shard.index)
      std::ranges::copy(Rest(*plan(1).Open()), std::back_inserter(of_shards));
    std::ranges::sort(of_shards);
    std::ranges::sort(listed);
    EXPECT_TRUE(of_shards == listed);
  }
}

}  // namespace
}  // namespace pathlift::testing
