// Stops, further totals, the least and greatest weight, ties, and routes that differ, in random
// mixes against the oracle of rules.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "server/engine/groups/groups.h"
#include "server/engine/tree/prune_schedule.h"
#include "tests/engine/harness.h"
#include "tests/engine/ruled_cases.h"
#include "tests/engine/sampling.h"

namespace pathlift::testing {
namespace {

using Stream = std::vector<RuledSolution>;

bool Weighs(const RuledCase& given) { return given.weighs_edges || given.weighs_vertices; }

void AddStops(RuledCase& given, Dice& dice, int percent) {
  const auto& edges = given.sketch.edges;
  for (uint32_t left = dice.Chance(percent) ? dice.Roll(1, 4) : 0; left > 0; --left) {
    const uint32_t v = dice.Roll(0, given.sketch.size - 1);
    if (std::ranges::count(given.via, v) == 0) given.via.push_back(v);
  }
  while (dice.Chance(percent)) given.through_edges.push_back(edges[dice.Roll(0, edges.size() - 1)]);
}

void AddFees(RuledCase& given, Dice& dice, int least) {
  for (size_t row = 0; row < given.types.size(); ++row)
    given.fees.push_back(least + static_cast<int>(dice.Roll(0, 4)));
}

// The new options beside all other rules.
RuledCase MixedCase(uint32_t seed) {
  RuledCase given = seed % 4 == 0 ? RandomChainedCase(seed, false) : RandomCase(seed);
  Dice dice(seed * 7 + 1);
  AddStops(given, dice, 30);
  if (dice.Chance(45)) {
    AddFees(given, dice, dice.Chance(70) ? 0 : -2);
    if (dice.Chance(65) || given.any) given.max_fee = static_cast<int>(dice.Roll(0, 8)) - 1;
    if (dice.Chance(30)) given.min_fee = dice.Roll(0, 4);
    if (given.any && given.min_fee) given.max_fee.reset();
  }
  if (Weighs(given) && !given.product && dice.Chance(40)) {
    given.pick = dice.Chance(50) ? "min" : "max";
    if (!given.question.cycles) given.question.least = std::max(given.question.least, 2U);
    given.question.most = std::max(given.question.most, given.question.least);
    if (given.max_weight && !given.any)
      given.max_weight = given.min_weight.value_or(0) + dice.Roll(0, 6);
  }
  return given;
}

// Between two ends, with few rules.
RuledCase RoadCase(uint32_t seed) {
  Dice dice(seed);
  const uint32_t size = dice.Roll(4, 8);
  Sketch sketch = {size, {}, dice.Chance(40)};
  for (uint32_t rows = dice.Roll(size + 2, (sketch.directed ? 4 : 2) * size + 2); rows > 0; --rows)
    sketch.edges.emplace_back(dice.Roll(0, size - 1), dice.Roll(0, size - 1));
  Question question = {false, 2};
  question.from = {0};
  question.to = {1};
  if (dice.Chance(10)) question.avoid = {dice.Roll(0, size - 1)};
  const uint32_t heaviest = dice.Chance(30) ? 1 : 9;
  RuledCase given = Plain(sketch, question, [&](size_t) { return dice.Roll(0, heaviest); });
  for (int& weight : given.vertex_weights) weight = dice.Roll(0, heaviest);
  for (char& type : given.types) type = "aaaac"[dice.Roll(0, 4)];
  given.weighs_vertices = dice.Chance(25);
  if (dice.Chance(15)) given.banned_type = 'c';
  std::ranges::fill(given.times, 1);  // A ban also tests the day.
  return given;
}

Ranking AnyOrder(const RuledCase& given, uint32_t seed) {
  const auto order = static_cast<Ranking>(Weighs(given) ? std::vector{0, 1, 1, 2, 2, 3, 4}[seed % 7]
                                                        : std::vector{0, 3, 4}[seed % 3]);
  // Under --parallel any, the order must not contradict the bound.
  if (!given.any || !(order == Ranking::kLightest || order == Ranking::kHeaviest)) return order;
  return given.parallel == "min" ? Ranking::kLightest : Ranking::kHeaviest;
}

Stream StreamThatResumes(const RuledCase& given, const Plan& plan) {
  Stream stream = Remaining(given, *plan.Open());
  for (auto last = stream.begin(); last < stream.end(); last += 1 + std::ssize(stream) / 6) {
    EXPECT_EQ(Remaining(given, **plan.Resume(plan.id(), last->vertices, last->rows)),
              Stream(last + 1, stream.end()));
  }
  return stream;
}

// Returns the number of solutions.
size_t ExpectAllInOrder(const RuledCase& given, const Plan& plan, Ranking order) {
  const Stream stream = StreamThatResumes(given, plan);
  EXPECT_EQ(Identities(given, stream), RuledOracle(given));
  ExpectInOrder(given, order, stream);
  return stream.size();
}

double KeyOf(const RuledCase& given, Ranking order, const RuledSolution& solution) {
  const bool by_length = order == Ranking::kShortest || order == Ranking::kLongest;
  return by_length ? static_cast<double>(solution.vertices.size()) : *TotalIfValid(given, solution);
}

TEST(RoutesTest, MixesEqualTheOracle) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(4000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = MixedCase(seed);
    Query query = QueryOf(given, AnyOrder(given, seed));
    PruneSchedule::impatient = seed % 2 == 0;
    const absl::StatusOr<Plan> plan = PlanFor(given, query);
    ASSERT_TRUE(plan.ok()) << plan.status();
    const size_t count = ExpectAllInOrder(given, *plan, query.rules.order);
    solvable += count > 0 ? 1 : 0;
    if (seed % 9 != 0) continue;
    size_t in_shards = 0;
    for (uint32_t index = 0; index < 2; ++index) {
      query.shard = {index, 2};
      in_shards += Remaining(given, *PlanFor(given, query)->Open()).size();
    }
    EXPECT_EQ(in_shards, count);
  }
  PruneSchedule::impatient = false;
  EXPECT_GT(solvable, Seeds(750));
}

TEST(RoutesTest, MixesCountSumAndSample) {
  ChiSquared test;
  Interrupt never;
  for (uint32_t seed = 0; seed < Seeds(2000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = MixedCase(seed);
    const Stream solutions = RuledOracle(given);
    Query query = QueryOf(given);
    const Plan plan = *PlanFor(given, query, Task::kCount);
    ASSERT_EQ(plan.Count(CountBy::kLength, 2, never)->total, solutions.size());
    if (solutions.empty()) continue;
    for (const char* const counter : {"walks", "ends"}) {
      Query forced = query;
      forced.counter = counter;
      const auto counts = PlanFor(given, forced, Task::kCount)->Count(CountBy::kTotal, 1, never);
      EXPECT_TRUE(!counts.ok() || counts->total == solutions.size()) << counter;
    }
    if (Weighs(given)) {
      double sum = 0;
      for (const RuledSolution& one : Remaining(given, *PlanFor(given, query)->Open()))
        sum += *TotalIfValid(given, one);
      const auto check = [&](GroupRows& rows) {
        EXPECT_NEAR(std::stod(rows.columns.back().texts), sum, 1e-9 * (1 + std::abs(sum)));
        return absl::OkStatus();
      };
      const auto groups =
          PlanGroups(GraphOf(given), query, {.sums = true}, {.task = Task::kCount}, 1, never);
      EXPECT_TRUE(groups->tabulate(1, 1 << 20, never, check).ok());
    }
    if (seed % 3 != 0) continue;
    Stream samples;
    const auto gather = [&](const Batch& batch) {
      Gather(given, batch, samples);
      return absl::OkStatus();
    };
    ASSERT_TRUE(plan.Sample({8 * solutions.size(), seed}, never, gather).ok());
    std::vector<double> seen(solutions.size());
    for (const RuledSolution& sample : samples)
      ++seen.at(std::ranges::find(solutions, Identity(given, sample)) - solutions.begin());
    test.Add(seen, std::vector(seen.size(), 8.0));
  }
  test.ExpectPlausible();
}

TEST(RoutesTest, ProductsAreBoundedWithAnySigns) {
  for (uint32_t seed = 0; seed < Seeds(1000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RuledCase given = RandomCase(seed);
    Dice dice(~seed);
    given.product = given.weighs_edges = true;
    given.parallel = "each";
    for (int& weight : given.weights)
      weight = std::vector{-20, -10, -5, 0, 5, 10, 20}[dice.Roll(0, 6)];
    given.min_weight = given.max_weight = std::nullopt;
    (dice.Chance(50) ? given.min_weight : given.max_weight) =
        5 * static_cast<int>(dice.Roll(0, 4)) - 10;
    const size_t count = ExpectAllInOrder(given, *PlanFor(given, QueryOf(given)), Ranking::kNone);
    Interrupt never;
    EXPECT_EQ(PlanFor(given, QueryOf(given), Task::kCount)->Count(CountBy::kTotal, 1, never)->total,
              count);
  }
}

TEST(RoutesTest, DeviationsServeStopsBudgetsAndWidths) {
  std::map<uint32_t, uint32_t> served;  // By the kind of case.
  for (uint32_t seed = 0; seed < Seeds(7500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RuledCase given = RoadCase(seed);
    Dice dice(~seed);
    Ranking order = dice.Chance(25) ? Ranking::kShortest : Ranking::kLightest;
    if (dice.Chance(20)) given.question.to.push_back(2);
    if (dice.Chance(20)) given.question.from.push_back(3);
    if (dice.Chance(20)) given.parallel = "sum";
    if (seed % 3 == 0) {
      AddStops(given, dice, 45);
      while (dice.Chance(25)) given.question.through.push_back(dice.Roll(0, given.sketch.size - 1));
    } else if (seed % 3 == 1) {
      AddFees(given, dice, 0);
      given.max_fee = dice.Roll(2, 9);
    } else {
      given.pick = dice.Chance(50) ? "min" : "max";
      order = given.pick == "min" ? Ranking::kHeaviest : Ranking::kLightest;
    }
    if (order != Ranking::kShortest && dice.Chance(25))
      (order == Ranking::kLightest ? given.max_weight : given.min_weight) =
          dice.Roll(1, seed % 3 == 2 ? 8 : 25);
    const Plan plan = *PlanFor(given, QueryOf(given, order));
    const size_t count = ExpectAllInOrder(given, plan, order);
    served[seed % 3] += count > 1 && plan.id().find("deviations") != std::string::npos ? 1 : 0;
  }
  for (const auto& [kind, cases] : served) EXPECT_GT(cases, Seeds(500)) << kind;
}

TEST(RoutesTest, TiesGoOnToTheLastThatIsEqual) {
  uint32_t extended = 0;
  for (uint32_t seed = 0; seed < Seeds(3000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = seed % 3 == 0 ? RoadCase(seed) : MixedCase(seed);
    Query query = QueryOf(given, AnyOrder(given, seed));
    const Ranking order = query.rules.order;
    if (order == Ranking::kNone) continue;
    Stream expected = Remaining(given, *PlanFor(given, query)->Open());
    const size_t limit = seed % 5;
    size_t end = std::min(limit, expected.size());
    while (end > 0 && end < expected.size() &&
           std::abs(KeyOf(given, order, expected[end]) - KeyOf(given, order, expected[end - 1])) <
               1e-13)
      ++end;
    expected.resize(end);
    extended += end > limit ? 1 : 0;
    query.rules.ties = true;
    query.limit = limit;
    EXPECT_EQ(StreamThatResumes(given, *PlanFor(given, query)), expected);
  }
  EXPECT_GT(extended, Seeds(100));
}

// The edges of a route, and with vertex weights its vertices, each with what it weighs.
std::map<Solution, int> PartsOf(const RuledCase& given, const RuledSolution& route) {
  std::map<Solution, int> parts;
  const Solution& path = route.vertices;
  for (const uint32_t v : given.weighs_vertices ? path : Solution())
    parts[{v, v, v}] = given.vertex_weights[v];
  for (size_t i = 1; i < path.size(); ++i) {
    Solution ends = {path[i - 1], path[i]};
    if (!given.sketch.directed) std::ranges::sort(ends);
    int weight = 1000;
    for (uint32_t row = 0; row < given.types.size(); ++row) {
      Solution own = {given.sketch.edges[row].first, given.sketch.edges[row].second};
      if (!given.sketch.directed) std::ranges::sort(own);
      const bool is_taken = route.rows.empty() ? own == ends : row == route.rows[i - 1];
      if (is_taken && given.types[row] != given.banned_type)
        weight = std::min(weight, given.weights[row]);
    }
    parts[route.rows.empty() ? ends : Solution{route.rows[i - 1]}] =
        given.weighs_edges ? weight : 1;
  }
  return parts;
}

TEST(RoutesTest, EachRouteIsTheBestThatDiffersEnough) {
  uint32_t long_streams = 0;
  for (uint32_t seed = 0; seed < Seeds(2500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RuledCase given = RoadCase(seed);
    Dice dice(~seed);
    const Ranking order = dice.Chance(30) ? Ranking::kShortest : Ranking::kLightest;
    if (order == Ranking::kShortest && dice.Chance(50))
      given.weighs_edges = given.weighs_vertices = false;
    if (dice.Chance(15) && given.sketch.size < 7) given.parallel = "each";
    if (dice.Chance(15)) given.question.to.push_back(2);
    AddStops(given, dice, 10);
    const int percent = std::vector{0, 25, 50, 50, 70, 100}[dice.Roll(0, 5)];
    Query query = QueryOf(given, order);
    Stream left = Remaining(given, *PlanFor(given, query)->Open());
    query.rules.max_overlap = std::to_string(percent) + "e-2";
    const Stream stream = StreamThatResumes(given, *PlanFor(given, query));
    for (const RuledSolution& route : stream) {
      ASSERT_EQ(std::erase(left, route), 1);
      EXPECT_TRUE(left.empty() || KeyOf(given, order, route) <= KeyOf(given, order, left.front()));
      const std::map<Solution, int> parts = PartsOf(given, route);
      std::erase_if(left, [&](const RuledSolution& other) {
        const std::map<Solution, int> others = PartsOf(given, other);
        int excess = 0;
        for (const auto& [part, weight] : parts)
          excess += weight * ((others.contains(part) ? 100 : 0) - percent);
        return excess > 0;
      });
    }
    EXPECT_THAT(left, ::testing::IsEmpty());
    long_streams += stream.size() > 2 ? 1 : 0;
  }
  EXPECT_GT(long_streams, Seeds(400));
}

// What no other route may have.
std::set<Solution> ClaimsOf(RuledCase given, const RuledSolution& route, Disjoint disjoint) {
  given.weighs_vertices = disjoint == Disjoint::kVertices;
  std::set<Solution> claims;
  for (const auto& [part, weight] : PartsOf(given, route)) claims.insert(part);
  for (const uint32_t end : {0U, 1U}) claims.erase({end, end, end});
  return claims;
}

TEST(RoutesTest, DisjointRoutesAreTheMostWithTheLeastSum) {
  uint32_t several = 0;
  for (uint32_t seed = 0; seed < Seeds(2500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RuledCase given = RoadCase(seed);
    Dice dice(~seed);
    if (dice.Chance(30) && given.sketch.size < 7) given.parallel = "each";
    const Ranking order = dice.Chance(25) ? Ranking::kShortest : Ranking::kLightest;
    const Disjoint disjoint = dice.Chance(50) ? Disjoint::kEdges : Disjoint::kVertices;
    Query query = QueryOf(given, order);
    const Stream all = Remaining(given, *PlanFor(given, query)->Open());
    query.rules.disjoint = disjoint;
    if (dice.Chance(70)) query.limit = dice.Roll(1, 3);

    // By what a set of routes claims: minus their number, and their sum.
    using Score = std::pair<int, int64_t>;
    std::map<std::set<Solution>, Score> best = {{{}, {}}};
    const auto tenths = [&](const RuledSolution& route) {
      return std::lround(10 * KeyOf(given, order, route));
    };
    Score expected;
    for (const RuledSolution& route : all) {
      const std::set<Solution> own = ClaimsOf(given, route, disjoint);
      for (const auto& [claims, score] : std::vector(best.begin(), best.end())) {
        std::set<Solution> both = claims;
        both.insert(own.begin(), own.end());
        if (both.size() < claims.size() + own.size() ||
            std::cmp_equal(-score.first, query.limit.value_or(99)))
          continue;
        const Score more = {score.first - 1, score.second + tenths(route)};
        expected = std::min(expected, best[both] = std::min(best[both], more));
      }
    }
    const Stream stream = StreamThatResumes(given, *PlanFor(given, query));
    ExpectInOrder(given, order, stream);
    Score found;
    std::set<Solution> claimed;
    for (const RuledSolution& route : stream) {
      found = {found.first - 1, found.second + tenths(route)};
      for (const Solution& claim : ClaimsOf(given, route, disjoint))
        EXPECT_TRUE(claimed.insert(claim).second);
    }
    EXPECT_EQ(found, expected);
    several += stream.size() > 1 ? 1 : 0;
  }
  EXPECT_GT(several, Seeds(600));
}

TEST(RoutesTest, EachGroupHasItsOwnTiesAndRoutes) {
  Interrupt never;
  for (uint32_t seed = 0; seed < Seeds(300) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RuledCase given = RoadCase(seed);
    Query query = QueryOf(given, Ranking::kLightest);
    query.rules.ties = seed % 3 == 0;
    query.rules.disjoint = seed % 3 == 1 ? Disjoint::kEdges : Disjoint::kNone;
    query.rules.max_overlap = seed % 3 == 2 ? "0.5" : "";
    if (query.rules.ReadsLimit()) query.limit = 2;
    given.question.from = {0, 2, 3};
    Stream expected;
    for (const uint32_t source : given.question.from) {
      query.sources = {source};
      const Stream own = Remaining(given, *PlanFor(given, query)->Open());
      expected.insert(expected.end(), own.begin(),
                      query.limit || own.size() < 2 ? own.end() : own.begin() + 2);
    }
    query.sources = given.question.from;
    const auto groups =
        PlanGroups(GraphOf(given), query, {.per = "source", .limit = 2}, {}, 1, never);
    ASSERT_TRUE(groups.ok()) << groups.status();
    EXPECT_EQ(StreamThatResumes(given, groups->plan), expected);
  }
}

// A search of all routes would not end.
TEST(RoutesTest, ALargeGridTakesFewSteps) {
  constexpr uint32_t kSide = 40;
  Dice dice(1);
  RuledCase given = Plain(Grid(kSide), {false, 2}, [&](size_t) { return dice.Roll(1, 99); });
  AddFees(given, dice, 0);
  given.question.from = {kSide + 1};
  given.question.to = {kSide * kSide - 5};
  const std::vector<std::function<void(Query&)>> options = {
      [](Query& query) {
        query.via = {30, 20 * kSide + 35};
      },
      [](Query& query) {
        query.through_edges = {{30 * kSide + 3, 30 * kSide + 4}};
      },
      [](Query& query) { query.rules.total = {"fee<=110"}; },
      [](Query& query) { query.rules.combine = Combine::kMax; },
      [](Query& query) { query.rules.disjoint = Disjoint::kVertices; },
      [](Query& query) { query.rules.max_overlap = "0.5"; }};
  for (size_t i = 0; i < options.size(); ++i) {
    Query query = QueryOf(given, Ranking::kLightest);
    options[i](query);
    const std::unique_ptr<Cursor> cursor = PlanFor(given, query)->Open();
    Interrupt never;
    Allowance allowance(never, 30'000'000);
    uint64_t routes = 0;
    for (Batch batch; routes < 3 && !cursor->done() && !allowance.After(1000); batch.Clear()) {
      cursor->Fill(batch, {.solutions = 1, .interrupt = &allowance});
      routes += batch.solution_count();
    }
    EXPECT_EQ(routes, 3) << i;
  }
}

TEST(RoutesTest, CombinationsWithoutAMeaningAreRefused) {
  RuledCase given =
      Plain({3, {{0, 1}, {0, 1}, {1, 2}}, true}, {false, 2}, [](size_t) { return 1; });
  given.fees = {1, 2, 3};
  given.question.from = {0};
  given.question.to = {2};
  const std::vector<std::pair<std::function<void(Query&)>, std::string>> cases = {
      {[](Query& query) {
         query.via = {1, 1};
       },
       "twice"},
      {[](Query& query) {
         query.through_edges = {{2, 1}};
       },
       "no edge from"},
      {[](Query& query) { query.rules.total = {"fee!=2"}; }, "a bound is"},
      {[](Query& query) { query.rules.total = {"fee<x"}; }, "a number"},
      {[](Query& query) { query.rules = {.total = {"fee"}}; }, "--parallel"},
      {[](Query& query) { query.rules.ties = true; }, "--limit"},
      {[](Query& query) { query.rules.max_overlap = "50"; }, "from 0 to 1"},
      {[](Query& query) { query.rules = {.max_overlap = "0.5"}; }, "--order"},
      {[](Query& query) {
         query.rules.max_overlap = "0.5", query.shard = {0, 2};
       },
       "no shards"},
      {[](Query& query) { query.rules.disjoint = Disjoint::kEdges, query.lengths.max = 3; }, "-k"},
      {[](Query& query) { query.rules.disjoint = Disjoint::kEdges, query.via = {1}; },
       "cannot be used with"},
      {[](Query& query) { query.rules.disjoint = Disjoint::kEdges, query.targets = {}; },
       "one --to"}};
  for (const auto& [change, reason] : cases) {
    Query query = QueryOf(given, Ranking::kLightest);
    query.allow_unknown = false;
    ASSERT_TRUE(PlanFor(given, query).ok());
    change(query);
    EXPECT_THAT(std::string(PlanFor(given, query).status().message()),
                ::testing::HasSubstr(reason));
  }
}

}  // namespace
}  // namespace pathlift::testing
