// Weights, order and rules, in random mixes against the oracle.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "server/engine/instance/stored_cursor.h"
#include "server/engine/plan/catalog.h"
#include "server/engine/ranking/ranked_sweep.h"
#include "server/engine/rules/ruled.h"
#include "server/engine/tree/prune_schedule.h"
#include "tests/engine/harness.h"
#include "tests/engine/ruled_cases.h"
#include "tests/engine/rules_oracle.h"
#include "tests/engine/sampling.h"

namespace pathlift::testing {
namespace {

using ::testing::HasSubstr;

Ranking SomeOrder(const RuledCase& given, uint32_t seed) {
  const bool weighs = given.weighs_edges || given.weighs_vertices;
  return static_cast<Ranking>(weighs ? std::vector{0, 1, 1, 2, 2, 3, 4}[seed % 7]
                                     : std::vector{0, 0, 3, 4}[seed % 4]);
}

TEST(RulesTest, StreamsEqualTheOracleInOrderAndResumeEverywhere) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(5000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = RandomCase(seed);
    Query query = QueryOf(given, SomeOrder(given, seed));
    const Plan plan = *PlanFor(given, query);
    const std::vector<RuledSolution> stream = Remaining(given, *plan.Open());
    ASSERT_EQ(Identities(given, stream), RuledOracle(given));
    ExpectInOrder(given, query.rules.order, stream);
    solvable += stream.empty() ? 0 : 1;
    PruneSchedule::impatient = seed % 2 == 0;
    for (auto last = stream.begin(); last < stream.end(); last += 1 + std::ssize(stream) / 12) {
      EXPECT_EQ(Remaining(given, **plan.Resume(plan.id(), last->vertices, last->rows)),
                std::vector(last + 1, stream.end()));
    }
    PruneSchedule::impatient = false;
    if (seed % 9 != 0) continue;
    std::vector<RuledSolution> gathered;
    for (uint32_t index = 0; index < 2; ++index) {
      query.shard = {index, 2};
      const std::vector<RuledSolution> part = Remaining(given, *PlanFor(given, query)->Open());
      ExpectInOrder(given, query.rules.order, part);
      gathered.insert(gathered.end(), part.begin(), part.end());
    }
    EXPECT_EQ(Identities(given, gathered), Identities(given, stream));
  }
  EXPECT_GT(solvable, Seeds(2000));
}

TEST(RulesTest, CountsEqualTheOracleAndSamplesAreUniform) {
  ChiSquared test;
  Interrupt never;
  for (uint32_t seed = 0; seed < Seeds(2500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = RandomCase(seed);
    const std::vector<RuledSolution> solutions = RuledOracle(given);
    const Plan plan = *PlanFor(given, QueryOf(given), Task::kCount);
    const Counts counts = *plan.Count(CountBy::kVertex, 2, never);
    ASSERT_EQ(counts.total, solutions.size());
    for (const auto& [vertex, count] : counts.rows) {
      const auto has_it = [v = vertex](const RuledSolution& found) {
        return std::ranges::count(found.vertices, v) > 0;
      };
      EXPECT_EQ(count, std::ranges::count_if(solutions, has_it));
    }
    if (solutions.empty() || seed % 5 != 0) continue;
    std::vector<RuledSolution> samples;
    ASSERT_TRUE(plan.Sample({8 * solutions.size(), seed}, never,
                            [&](const Batch& batch) {
                              Gather(given, batch, samples);
                              return absl::OkStatus();
                            })
                    .ok());
    std::vector<double> seen(solutions.size());
    for (const RuledSolution& sample : samples)
      ++seen.at(std::ranges::find(solutions, Identity(given, sample)) - solutions.begin());
    test.Add(seen, std::vector(seen.size(), 8.0));
  }
  test.ExpectPlausible();
}

// Thousands of solutions with few totals, so that passes overflow inside ties. The sweep ranks them
// too.
TEST(RulesTest, RankingsOfManyTiesAgreeWithTheOracle) {
  for (uint32_t seed = 0; seed < Seeds(40) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    RuledCase given = Plain(Grid(3), {seed % 5 == 0, dice.Roll(1, 4)},
                            [&](size_t) { return 5 * dice.Roll(1, 3); });
    for (int& weight : given.vertex_weights) weight = 5 * dice.Roll(1, 2);
    std::tie(given.product, given.weighs_vertices) = std::tuple(seed % 3 == 0, seed % 2 == 0);
    if (seed % 5 == 1) given.question.to = {4};
    const auto order = static_cast<Ranking>(1 + seed % 4);
    const auto graph = GraphOf(given);
    Interrupt never;
    Query query = QueryOf(given, order);
    query = WithBoundRules(query, *BoundRules::Of(graph, query, Task::kList, {}, never), never);
    const PlanOptions options;
    Catalog catalog(graph, query, options, never);
    for (const std::string_view name : {catalog.DirectNames().front(), kRankedSweep}) {
      const MethodPointer method = *catalog.Named(name);
      const std::vector<RuledSolution> stream = Remaining(given, *OpenInStored(method, {}));
      ASSERT_EQ(Identities(given, stream), RuledOracle(given)) << name;
      ExpectInOrder(given, order, stream);
      const auto last = stream.begin() + dice.Roll(0, stream.size() - 1);
      const std::unique_ptr<Cursor> cursor = OpenInStored(method, {});
      ASSERT_TRUE(cursor->SeekAfter(last->vertices).ok());
      EXPECT_EQ(Remaining(given, *cursor), std::vector(last + 1, stream.end()));
      if (name != kRankedSweep) continue;
      std::vector<RuledSolution> parts = Remaining(given, *OpenInStored(method, {0, 2}));
      ExpectInOrder(given, order, parts);
      std::ranges::copy(Remaining(given, *OpenInStored(method, {1, 2})), std::back_inserter(parts));
      EXPECT_EQ(Identities(given, parts), Identities(given, stream));
    }
  }
}

uint64_t StepsToRank(const RuledCase& given, size_t count) {
  const std::unique_ptr<Cursor> cursor = PlanFor(given, QueryOf(given, Ranking::kLightest))->Open();
  EXPECT_EQ(Drain(*cursor, {}, count).size(), count);
  return cursor->steps();
}

TEST(RulesTest, BillionsOfTiesDoNotDelayTheFirstSolutions) {
  RuledCase given = Plain(Complete(30), {false, 8, 8}, [](size_t) { return 5; });
  EXPECT_LT(StepsToRank(given, 1000), 500'000);
  given.product = true;
  EXPECT_LT(StepsToRank(given, 1000), 500'000);
}

// Vertex 900 closes one triangle with the grid's first edge, or else hangs on a bridge to it.
TEST(RulesTest, DeadEndsBesideALargeGridAreSeenSoon) {
  const auto steps_for = [](bool triangle, bool induced, Ranking order) {
    Sketch sketch = Grid(30);
    sketch.size = 903;
    sketch.edges.insert(sketch.edges.end(), {{900, 0}, {900, 901}, {901, 902}});
    if (triangle) sketch.edges.emplace_back(900, induced ? 1 : 902);
    RuledCase given = Plain(sketch, {true, 3, UINT32_MAX, {}, {}, {900}}, [](size_t) { return 1; });
    given.induced = induced;
    const std::unique_ptr<Cursor> cursor = PlanFor(given, QueryOf(given, order))->Open();
    uint64_t found = 0;
    while (!cursor->done() && cursor->steps() < 100'000'000) {
      Batch batch;
      cursor->Fill(batch, {});
      found += batch.solution_count();
    }
    EXPECT_EQ(found, triangle ? 1 : 0);
    return cursor->steps();
  };
  for (const Ranking order : {Ranking::kShortest, Ranking::kLongest}) {
    EXPECT_LT(steps_for(false, false, order), 2'000'000);
    EXPECT_LT(steps_for(true, false, order), 2'000'000);
  }
  EXPECT_LT(steps_for(true, true, Ranking::kNone), 2'000'000);
}

// On both sides of the size at which the table of walks gives way to distances.
TEST(RulesTest, TheLightestRoutesOfALargeGridComeSoon) {
  for (const uint32_t side : {40, 50}) {
    Dice dice(1);
    const RuledCase given = Plain(Grid(side), {false, 5, UINT32_MAX, {0}, {side * side - 1}},
                                  [&](size_t) { return dice.Roll(1, 999); });
    EXPECT_EQ(side * side * side * side > kMostTabulatedWalks, side == 50);
    EXPECT_LT(StepsToRank(given, 300), 5'000'000);
  }
}

// The ball of the larger budget is too much of the graph to be cut out.
TEST(RulesTest, ABudgetCutsItsBallOutOfALargeGrid) {
  constexpr uint32_t kSide = 100;
  constexpr Vertex kMiddle = kSide * kSide / 2 + kSide / 2;
  RuledCase given = Plain(Grid(kSide), {false, 2, UINT32_MAX, {kMiddle}, {kMiddle + 3 * kSide + 3}},
                          [](size_t row) { return row == 0 ? 0 : 10; });
  given.max_weight = 60;
  const Plan near = *PlanFor(given, QueryOf(given));
  EXPECT_EQ(Drain(*near.Open()).size(), 20);  // Six edges, of which three go down.
  EXPECT_GE(near.region().size(), 16);
  EXPECT_LE(near.region().size(), 85);
  given.max_weight = 1000;
  given.question.most = 7;
  EXPECT_EQ(Drain(*PlanFor(given, QueryOf(given))->Open()).size(), 20);
}

TEST(RulesTest, CountsMultiplyOverParallelEdges) {
  Sketch chain = {31, {}};
  for (uint32_t row = 0; row < 300; ++row) chain.edges.emplace_back(row / 10, row / 10 + 1);
  RuledCase given = Plain(chain, {false, 31, 31}, [](size_t) { return 1; });
  given.parallel = "each";
  Interrupt never;
  EXPECT_EQ(PlanFor(given, QueryOf(given), Task::kCount)
                ->Count(CountBy::kTotal, 1, never)
                ->total.get_str(),
            "1" + std::string(30, '0'));
}

TEST(RulesTest, MistakesAndConflictsAreNamed) {
  const RuledCase given = Plain(Ring(3), {}, [](size_t row) { return static_cast<int>(row); });
  const auto refusal = [&](std::string Rules::*option, const std::string& text,
                           Combine combine = Combine::kSum) {
    Query query = QueryOf(given);
    query.rules.*option = text;
    query.rules.combine = combine;
    return std::string(PlanFor(given, query).status().message());
  };
  EXPECT_THAT(refusal(&Rules::pattern, "type: a (b"), HasSubstr("position 11: a ) is missing"));
  EXPECT_THAT(refusal(&Rules::pattern, "type: a | *"), HasSubstr("position 11"));
  EXPECT_THAT(refusal(&Rules::pattern, "a b"), HasSubstr("a colon"));
  EXPECT_THAT(refusal(&Rules::pattern, "type: " + std::string(100'000, '(')),
              HasSubstr("too large"));
  EXPECT_EQ(refusal(&Rules::pattern, "type: " + std::string(Pattern::kMostPositions, '.')), "");
  EXPECT_THAT(refusal(&Rules::pattern, "type: " + std::string(Pattern::kMostPositions + 1, '.')),
              HasSubstr("too large"));
  EXPECT_THAT(refusal(&Rules::within, "3"), HasSubstr("need --time"));
  EXPECT_THAT(refusal(&Rules::weight, "km"), HasSubstr("day"));
  EXPECT_THAT(refusal(&Rules::max_weight, "much"), HasSubstr("not a number"));
  EXPECT_EQ(refusal(&Rules::max_weight, "1", Combine::kProduct), "");
  Query query = QueryOf(given);
  query.rules.where = {"w>x"};
  EXPECT_THAT(std::string(PlanFor(given, query).status().message()), HasSubstr("position 3"));
}

}  // namespace
}  // namespace pathlift::testing
