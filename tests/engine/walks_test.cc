// What the walk graph gives: its counters against the oracle, and bounds that are asserted in
// steps.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "server/engine/direct/direct.h"
#include "server/engine/instance/stored_cursor.h"
#include "server/engine/plan/catalog.h"
#include "server/engine/tree/prune_schedule.h"
#include "server/engine/tree/shared_listing.h"
#include "tests/engine/ruled_cases.h"
#include "tests/engine/sampling.h"

namespace pathlift::testing {
namespace {

// A random case with many edges of few kinds, so that a pattern has to choose among parallel ones.
RuledCase DenseCase(uint32_t seed) {
  RuledCase given = RandomCase(seed);
  Dice dice(seed);
  for (size_t row = given.types.size(); row-- > 0;) {
    if (dice.Chance(50)) continue;
    given.sketch.edges.push_back(given.sketch.edges[row]);
    given.weights.push_back(given.weights[dice.Roll(0, row)]);
    given.times.push_back(given.times[dice.Chance(50) ? row : dice.Roll(0, row)]);
    given.types.push_back("abc"[dice.Roll(0, 2)]);
  }
  given.question.most = std::min(given.question.most, 5U);
  given.induced = false;
  const bool anchored = !given.question.cycles || given.question.through.size() == 1;
  if (anchored && given.parallel != "sum" && seed % 2 == 0)
    given.pattern =
        std::vector{"(a|b)+", "a* b* c*", "(a b|b a|c)+", ".* a .*", "a .*|b b"}[seed % 5];
  return given;
}

void ExpectCounts(const RuledCase& given, const std::vector<RuledSolution>& solutions, CountBy by,
                  const Counts& counts) {
  ASSERT_EQ(counts.total, solutions.size());
  std::map<uint32_t, size_t> by_key;
  std::map<std::pair<Vertex, Vertex>, size_t> by_edge;
  for (const auto& [vertices, rows] : solutions) {
    if (by == CountBy::kLength) ++by_key[vertices.size()];
    for (const uint32_t key : by == CountBy::kVertex ? vertices
                              : by == CountBy::kEdge ? rows
                                                     : Solution())
      ++by_key[key];
    for (size_t i = 0; i + (given.question.cycles ? 0 : 1) < vertices.size(); ++i) {
      std::pair ends(vertices[i], vertices[(i + 1) % vertices.size()]);
      if (!given.sketch.directed && ends.second < ends.first) std::swap(ends.first, ends.second);
      ++by_edge[ends];
    }
  }
  for (const auto& [key, count] : counts.rows) EXPECT_EQ(count, by_key[key]);
  if (by != CountBy::kEdge) return;
  if (given.parallel == "each") {
    ASSERT_EQ(counts.edge_rows.size(), given.types.size());
    for (uint32_t row = 0; row < given.types.size(); ++row)
      EXPECT_EQ(counts.edge_rows[row], by_key[row]);
  } else {
    for (const auto& [edge, count] : counts.edges)
      EXPECT_EQ(count, (by_edge[{edge.from, edge.to}]));
  }
}

TEST(WalksTest, APatternAndAWeightReadTheSameEdge) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(1500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = DenseCase(seed);
    const Ranking order = given.weighs_edges ? static_cast<Ranking>(seed % 3) : Ranking::kNone;
    const std::unique_ptr<Cursor> cursor = PlanFor(given, QueryOf(given, order))->Open();
    std::vector<RuledSolution> stream;
    for (Batch batch; !cursor->done(); batch.Clear()) {
      cursor->Fill(batch, {});
      Gather(given, batch, stream);
    }
    ASSERT_EQ(Identities(given, stream), RuledOracle(given));
    ExpectInOrder(given, order, stream);
    solvable += stream.empty() ? 0 : 1;
  }
  EXPECT_GT(solvable, Seeds(500));
}

TEST(WalksTest, EachCounterAgreesWithTheOracle) {
  Interrupt never;
  std::map<std::string, uint32_t> answered;
  std::map<std::string, ChiSquared> tests;
  for (uint32_t seed = 0; seed < Seeds(2000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = seed % 3 == 0 ? DenseCase(seed) : RandomCase(seed);
    const std::vector<RuledSolution> solutions = RuledOracle(given);
    for (const std::string counter : {"search", "ends", "walks", "rejection"}) {
      SCOPED_TRACE(counter);
      Query query = QueryOf(given);
      query.counter = counter;
      const Plan plan = *PlanFor(given, query, Task::kCount);
      const auto by = static_cast<CountBy>(seed % 4);
      const absl::StatusOr<Counts> counts = plan.Count(by, 1, never);
      if (counts.ok()) ExpectCounts(given, solutions, by, *counts);
      if (solutions.empty() || solutions.size() > 40 ||
          (counter != "rejection" && (!counts.ok() || counter == "ends")))
        continue;

      std::vector<RuledSolution> samples;
      const auto gather = [&](const Batch& batch) {
        return (Gather(given, batch, samples), absl::OkStatus());
      };
      ASSERT_TRUE(plan.Sample({8 * solutions.size(), seed}, never, gather).ok());
      std::vector<double> seen(solutions.size());
      for (const RuledSolution& sample : samples)
        ++seen.at(std::ranges::find(solutions, Identity(given, sample)) - solutions.begin());
      tests[counter].Add(seen, std::vector(seen.size(), 8.0));
      ++answered[counter];
    }
  }
  for (auto& [counter, test] : tests) test.ExpectPlausible();
  for (const char* counter : {"search", "walks", "rejection"})
    EXPECT_GT(answered[counter], Seeds(150)) << counter;
}

// Graphs large enough for descents of several levels, with one rule at a time as they are tuned
// for.
TEST(WalksTest, DescentsAndEndsAgreeWithTheOracle) {
  Interrupt never;
  uint32_t by_ends = 0;
  for (uint32_t seed = 0; seed < Seeds(120) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Sketch sketch = RandomSketch(14, 22, dice.Chance(40), dice);
    for (int more = 0; more < 3; ++more)
      sketch.edges.push_back(sketch.edges[dice.Roll(0, sketch.edges.size() - 1)]);
    RuledCase given = Plain(sketch, {false, seed % 3 == 0 ? 6 : dice.Roll(2, 6), 6},
                            [&](size_t) { return dice.Roll(1, 9); });
    for (char& type : given.types) type = "ab"[dice.Roll(0, 1)];
    for (int& time : given.times) time = dice.Roll(1, 30);
    for (int& weight : given.vertex_weights) weight = dice.Roll(0, 1);
    given.weighs_vertices = dice.Chance(30);
    given.timed = seed % 4 == 0;
    if (given.timed)
      std::tie(given.within, given.max_gap, given.same_time) =
          std::tuple(dice.Roll(15, 30), dice.Roll(8, 30), dice.Chance(30));
    if (given.timed || dice.Chance(40)) given.parallel = "each";
    if (seed % 4 == 1) given.max_weight = dice.Roll(15, 30);
    if (seed % 4 == 2) given.min_weight = dice.Roll(15, 30);
    if (seed % 4 == 3 || dice.Chance(20))
      given.pattern =
          std::vector{".* a b .*", "(a|b b)+", ". . . . . | a .*", ".* a . . . ."}[dice.Roll(0, 3)];
    const std::vector<RuledSolution> solutions = RuledOracle(given);

    Query query = QueryOf(given);
    const std::unique_ptr<Cursor> cursor = PlanFor(given, query)->Open();
    std::vector<RuledSolution> stream;
    for (Batch batch; !cursor->done(); batch.Clear()) {
      cursor->Fill(batch, {.solutions = 200});
      Gather(given, batch, stream);
    }
    EXPECT_EQ(Identities(given, stream), solutions);
    for (const std::string counter : {"search", "ends"}) {
      query.counter = counter;
      const auto counts = PlanFor(given, query, Task::kCount)->Count(CountBy::kLength, 2, never);
      if (counts.ok()) ExpectCounts(given, solutions, CountBy::kLength, *counts);
      by_ends += counts.ok() && counter == "ends" ? 1 : 0;
    }
  }
  EXPECT_GT(by_ends, Seeds(80));
}

// One of each kind of rule that a descent takes, for a graph that is large enough for them.
RuledCase DescentCase(uint32_t seed) {
  Dice dice(seed);
  const bool directed = dice.Chance(50);
  const bool cycles = seed % 2 == 0;
  Sketch sketch = RandomSketch(cycles ? 10 : 11, cycles ? 65 : 38, directed, dice);
  for (int more = dice.Chance(50) ? 3 : 0; more > 0; --more)
    sketch.edges.push_back(sketch.edges[dice.Roll(0, sketch.edges.size() - 1)]);
  const uint32_t most = dice.Roll(5, 6);
  RuledCase given = Plain(sketch, {cycles, dice.Chance(50) ? most : dice.Roll(2, most), most},
                          [&](size_t) { return dice.Roll(1, 20); });
  for (int& time : given.times) time = dice.Roll(1, 12);
  for (int& weight : given.vertex_weights) weight = dice.Roll(5, 12);
  for (char& type : given.types) type = "ab"[dice.Roll(0, 1)];
  given.weighs_vertices = dice.Chance(20);
  if (dice.Chance(40)) given.parallel = "each";
  if (dice.Chance(15)) given.question.through = {0};
  const auto bound = [&](int least, int highest) {
    const uint32_t side = dice.Roll(0, 4);
    if (side < 3) given.max_weight = dice.Roll(least, highest);
    if (side > 1) given.min_weight = given.max_weight.value_or(highest) - dice.Roll(0, least);
  };
  switch (seed / 2 % 7) {
    case 0:
      bound(35, 70);
      break;
    case 1:  // Some products meet their bound exactly.
      given.product = true;
      bound(5, 20);
      break;
    case 2:
      given.pick = dice.Chance(50) ? "min" : "max";
      bound(4, 18);
      break;
    case 3:
      for (size_t row = 0; row < given.types.size(); ++row) given.fees.push_back(dice.Roll(0, 9));
      given.parallel = "each";
      (dice.Chance(70) ? given.max_fee : given.min_fee) = dice.Roll(15, 25);
      break;
    case 4:
      given.induced = true;
      break;
    case 5:
      given.steps = {{.op = std::vector{"<=", ">", "!="}[dice.Roll(0, 2)]}};
      given.steps[0].column = given.steps[0].column_before = dice.Chance(50) ? 'w' : 'd';
      if (dice.Chance(50)) given.steps[0].factor = given.steps[0].op == ">" ? 5 : 15;
      given.parallel = "each";
      break;
    default:
      given.timed = true;
      given.parallel = "each";
      std::tie(given.within, given.max_gap, given.same_time) =
          std::tuple(dice.Roll(8, 12), dice.Roll(4, 12), dice.Chance(40));
  }
  if (seed / 2 % 7 > 2 && dice.Chance(30)) bound(35, 70);
  return given;
}

TEST(WalksTest, DescentsServeCyclesAndEveryKindOfTotal) {
  Interrupt never;
  uint32_t large = 0;
  for (uint32_t seed = 0; seed < Seeds(140) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = DescentCase(seed);
    const std::vector<RuledSolution> solutions = RuledOracle(given);
    large += solutions.size() > 200 ? 1 : 0;
    Query query = QueryOf(given);
    const Plan plan = *PlanFor(given, query);
    std::vector<RuledSolution> stream;
    const std::unique_ptr<Cursor> cursor = plan.Open();
    for (Batch batch; !cursor->done(); batch.Clear()) {
      cursor->Fill(batch, {.solutions = 300});
      EXPECT_TRUE(batch.empty() || batch.blocks().WellFormed());
      Gather(given, batch, stream);
    }
    EXPECT_EQ(Identities(given, stream), solutions);
    EXPECT_EQ(Remaining(given, *plan.Open()), stream);  // In batches too small for most descents.
    const auto open = [&] { return plan.Open(); };
    const auto shared = ShareListing(open(), open, {2, 500, /*at_once=*/true});
    EXPECT_EQ(Remaining(given, *shared), stream);
    for (const std::string counter : {"search", "ends"}) {
      query.counter = counter;
      for (const CountBy by : {CountBy::kLength, CountBy::kVertex, CountBy::kEdge}) {
        const auto counts = PlanFor(given, query, Task::kCount)->Count(by, 1, never);
        if (counts.ok()) ExpectCounts(given, solutions, by, *counts);
        EXPECT_TRUE(counts.ok() || counter == "ends");
      }
    }
  }
  EXPECT_GT(large, Seeds(40));
}

// On both sides of the length from which bounds keep walks from circling.
TEST(WalksTest, LongPathsAmongTrianglesKeepToTheirBoundsAndOrder) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(30) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Sketch sketch = {16, {}};
    for (uint32_t v = 0; v + 1 < sketch.size; ++v) {
      sketch.edges.emplace_back(v, v + 1);
      if (dice.Chance(45)) sketch.edges.emplace_back(v, (v + dice.Roll(2, 3)) % sketch.size);
    }
    const uint32_t least = dice.Roll(12, 14);
    RuledCase given = Plain(sketch, {false, least, least + dice.Roll(0, 1)}, [&](size_t) {
      return static_cast<int>(dice.Roll(0, 20)) - 2 * (seed % 3 == 0);
    });
    if (seed % 2 == 0) given.max_weight = dice.Roll(100, 140);
    if (seed % 4 == 1) given.min_weight = dice.Roll(100, 140);
    const auto order = static_cast<Ranking>(dice.Roll(0, 2));
    const auto stream = Remaining(given, *PlanFor(given, QueryOf(given, order))->Open());
    EXPECT_EQ(Identities(given, stream), RuledOracle(given));
    ExpectInOrder(given, order, stream);
    solvable += stream.size() > 10 ? 1 : 0;
  }
  EXPECT_GT(solvable, Seeds(12));
}

TEST(WalksTest, ExtendingListsTheMaximalPaths) {
  for (uint32_t seed = 0; seed < Seeds(600) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    RuledCase given = Plain(RandomSketch(dice.Roll(2, 7), 40, dice.Chance(50), dice),
                            {false, dice.Roll(1, 3)}, [](size_t) { return 1; });
    if (dice.Chance(30)) given.question.most = given.question.least + dice.Roll(0, 3);
    if (dice.Chance(40)) (dice.Chance(50) ? given.question.from : given.question.to) = {0};
    if (dice.Chance(20)) given.question.avoid = {1};
    given.maximal = true;
    const auto graph = GraphOf(given);
    Interrupt never;
    Query query = QueryOf(given);
    query = WithBoundRules(query, *BoundRules::Of(graph, query, Task::kList, {}, never), never);
    const PlanOptions options;
    const MethodPointer method = *Catalog(graph, query, options, never).Named(kExtending);
    const std::vector<RuledSolution> stream = Remaining(given, *OpenInStored(method, {}));
    ASSERT_EQ(Identities(given, stream), RuledOracle(given));
    PruneSchedule::impatient = true;
    for (auto last = stream.begin(); last < stream.end(); last += 1 + std::ssize(stream) / 6) {
      const std::unique_ptr<Cursor> cursor = OpenInStored(method, {});
      EXPECT_TRUE(cursor->SeekAfter(last->vertices).ok());
      EXPECT_EQ(Remaining(given, *cursor), std::vector(last + 1, stream.end()));
    }
    PruneSchedule::impatient = false;
  }
}

// A grid with random weights, types and times. As arcs it is a DAG.
RuledCase Streets(uint32_t side, bool directed, Question question) {
  Dice dice(side);
  Sketch grid = Grid(side);
  grid.directed = directed;
  for (auto& [from, to] : grid.edges) {
    if (to < from) std::swap(from, to);
  }
  RuledCase given =
      Plain(grid, std::move(question), [&](size_t) { return 10 * dice.Roll(1, 100); });
  for (char& type : given.types) type = "aabbc"[dice.Roll(0, 4)];
  for (int& time : given.times) time = dice.Roll(1, 900);
  return given;
}

// The steps to plan, and to find so many solutions or the end. It gives up after 2^28.
uint64_t StepsToList(const RuledCase& given, const Query& query, size_t wanted, size_t expected) {
  Interrupt planning;
  const std::unique_ptr<Cursor> cursor = Plan::Make(GraphOf(given), query, {}, planning)->Open();
  size_t found = 0;
  for (Batch batch; found < wanted && !cursor->done() && cursor->steps() < 1 << 28; batch.Clear()) {
    cursor->Fill(batch, {.solutions = wanted - found});
    found += batch.solution_count();
  }
  EXPECT_EQ(found, expected);
  return planning.work() + cursor->steps();
}

TEST(WalksTest, TheHeaviestPathsOfADagComeSoonInEveryShard) {
  const RuledCase given = Streets(40, true, {false, 1});
  Query query = QueryOf(given, Ranking::kHeaviest);
  EXPECT_LT(StepsToList(given, query, 100, 100), 10'000'000);
  query.shard = {2, 4};
  EXPECT_LT(StepsToList(given, query, 100, 100), 20'000'000);
}

TEST(WalksTest, TheLightestRoutesUnderAPatternOrAFloorComeSoon) {
  RuledCase given = Streets(50, false, {false, 2, UINT32_MAX, {51}, {2448}});
  for (const char* pattern : {"(a|b)+", "(a|b)* c (a|b)*"}) {
    given.pattern = pattern;
    EXPECT_LT(StepsToList(given, QueryOf(given, Ranking::kLightest), 10, 10), 10'000'000)
        << pattern;
  }
  given.pattern = "";
  given.min_weight = 30'000;
  EXPECT_LT(StepsToList(given, QueryOf(given, Ranking::kLightest), 10, 10), 10'000'000);
}

TEST(WalksTest, TiedProductsDoNotStallARanking) {
  for (const int tenths : {10, 9, 5}) {
    RuledCase given = Streets(60, false, {false, 2, UINT32_MAX, {0}, {3599}});
    given.weights.assign(given.weights.size(), tenths);
    std::tie(given.product, given.pattern) = std::tuple(true, ".* c .*");
    EXPECT_LT(StepsToList(given, QueryOf(given, Ranking::kHeaviest), 100, 100), 50'000'000)
        << tenths;
  }
}

TEST(WalksTest, LengthsThatNoWalkHasCostNoSearch) {
  RuledCase given = Streets(60, false, {false, 2, UINT32_MAX, {0}, {3599}});
  std::tie(given.timed, given.parallel) = std::tuple(true, "each");
  EXPECT_LT(StepsToList(given, QueryOf(given, Ranking::kShortest), 1, 0), 10'000'000);
  given.question = {false, 2};
  EXPECT_LT(StepsToList(given, QueryOf(given, Ranking::kLongest), 1, 1), 10'000'000);

  given = Plain(Complete(40), {false, 20, 20}, [](size_t) { return 1; });
  given.pattern = "(a a)+";
  EXPECT_LT(StepsToList(given, QueryOf(given), 1, 0), 1'000'000);
}

TEST(WalksTest, MaximalPathsComeSoonWhereNoVertexIsALeaf) {
  Dice dice(1);
  RuledCase given = Plain(RandomSketch(400, 5, false, dice), {false, 2}, [](size_t) { return 1; });
  given.maximal = true;
  EXPECT_LT(StepsToList(given, QueryOf(given), 1000, 1000), 20'000'000);
}

TEST(WalksTest, ADagIsCountedWithoutItsPaths) {
  RuledCase given = Streets(30, true, {false, 2});
  given.maximal = true;
  Interrupt interrupt;
  mpz_class binomial;
  mpz_bin_uiui(binomial.get_mpz_t(), 58, 29);
  EXPECT_EQ(
      PlanFor(given, QueryOf(given), Task::kCount)->Count(CountBy::kTotal, 1, interrupt)->total,
      binomial);
  EXPECT_LT(interrupt.work(), 5'000'000);
}

// On both sides of the largest strong component that a state can hold.
TEST(WalksTest, StatesHoldComponentsOfUpTo64Vertices) {
  for (const uint32_t size : {64, 65}) {
    Sketch ring = {size, {}, true};
    for (uint32_t v = 0; v < size; ++v) ring.edges.emplace_back(v, (v + 1) % size);
    RuledCase given = Plain(ring, {false, 2}, [](size_t) { return 1; });
    given.pattern = "a a+";
    Query query = QueryOf(given);
    query.counter = "walks";
    Interrupt never;
    const absl::StatusOr<Counts> counts =
        PlanFor(given, query, Task::kCount)->Count(CountBy::kTotal, 1, never);
    ASSERT_EQ(counts.ok(), size == 64);
    if (counts.ok()) {
      EXPECT_EQ(counts->total, size * (size - 2));
    }
  }
}

// Each pair is on both sides of the point at which a rule begins to bind.
TEST(WalksTest, RulesThatRefuseNothingLeaveTheQueryToThePlainMethods) {
  const auto is_plain = [](const std::function<void(RuledCase&)>& change) {
    RuledCase given = Plain(Complete(5), {false, 2, 4}, [](size_t row) { return 10 + row; });
    given.types[0] = 'b';
    change(given);
    const Plan plan = *PlanFor(given, QueryOf(given));
    EXPECT_EQ(Identities(given, Remaining(given, *plan.Open())), RuledOracle(given));
    return plan.id().find("/rules") == std::string::npos;
  };
  EXPECT_TRUE(is_plain([](RuledCase& it) { it.max_weight = 57; }));
  EXPECT_FALSE(is_plain([](RuledCase& it) { it.max_weight = 56; }));
  EXPECT_TRUE(is_plain([](RuledCase& it) { it.min_weight = 10; }));
  EXPECT_FALSE(is_plain([](RuledCase& it) { it.min_weight = 11; }));
  EXPECT_TRUE(is_plain([](RuledCase& it) { it.pattern = "(a|b) .? .?"; }));
  EXPECT_FALSE(is_plain([](RuledCase& it) { it.pattern = "(a|b) .?"; }));
  EXPECT_TRUE(is_plain([](RuledCase& it) { it.parallel = "each"; }));
}

// Each of these ties takes exact arithmetic, which must count as work.
TEST(WalksTest, ACancelIsSeenAmongTiedProducts) {
  RuledCase given = Plain(Grid(30), {false, 40, 40}, [](size_t) { return 7; });
  given.product = true;
  given.induced = true;
  const std::unique_ptr<Cursor> cursor = PlanFor(given, QueryOf(given, Ranking::kHeaviest))->Open();
  for (int call = 0; call < 50; ++call) {
    Batch batch;
    cursor->Fill(batch, {.steps = 100'000});
    EXPECT_LT(batch.solution_count(), 1000);
  }
  EXPECT_LT(cursor->steps(), 50 * 400'000);
}

}  // namespace
}  // namespace pathlift::testing
