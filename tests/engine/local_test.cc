// A question about a corner of a graph costs what that corner costs, and its answer is right.

#include <gtest/gtest.h>

#include "server/engine/instance/region.h"
#include "server/graph/label_finder.h"
#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

// Both ways to cut, up to a dozen vertices and beyond, with one or several ends on either side.
TEST(LocalTest, PathsBetweenEndsAndCyclesThroughAVertexEqualTheOracle) {
  size_t solutions = 0;
  for (uint32_t seed = 0; seed < Seeds(1500); ++seed) {
    Dice dice(seed);
    const bool is_long = seed % 5 == 0;
    const uint32_t size = dice.Roll(4, is_long ? 18 : 30);
    Trial trial = {PowerLaw(size, size * (is_long ? 3 : 4) / 2, seed % 2 == 0, dice), {}, "none"};
    Question& question = trial.question;
    question.cycles = dice.Chance(35);
    question.most = is_long ? dice.Roll(11, 14) : dice.Roll(1, 7);
    question.least = dice.Roll(1, question.most);
    const auto some = [&](std::vector<uint32_t>& list, uint32_t count) {
      while (list.size() < count) list.push_back(dice.Roll(0, size - 1));
    };
    some(question.cycles ? question.through : question.from, 1);
    some(question.from, question.cycles || dice.Chance(70) ? 0 : 3);
    some(question.to, question.cycles ? 0 : dice.Chance(70) ? 1 : 3);
    some(question.avoid, dice.Chance(70) ? 0 : 2);
    const std::vector<Solution> stream = List(trial);
    for (const Solution& path : stream) ASSERT_TRUE(HasRightEnds(path, question)) << trial;
    ASSERT_EQ(Normalized(stream, trial), Oracle(trial.sketch, question)) << trial;
    const Plan plan = PlanOf(trial);
    ASSERT_EQ(Drain(*plan.Open(), {.solutions = 1}), stream) << trial;
    ASSERT_EQ(Drain(*plan.Open(), {.spelled_out = false}), stream) << trial;
    ASSERT_EQ(Drain(*plan.Open(), {.solutions = 1 + seed % 9}), stream) << trial;
    Interrupt never;
    ASSERT_EQ(plan.Count(CountBy::kTotal, 1, never)->total, stream.size()) << trial;
    solutions += stream.size();
  }
  EXPECT_GT(solutions, Seeds(3000));
}

// The solutions below one vertex just fit a batch as tuples of two, or do not.
TEST(LocalTest, BundlesKeepTheOrderBelowAHub) {
  for (const uint32_t side : {250, 260}) {
    Sketch sketch = {3 + 2 * side, {{0, 1}}, true};
    for (uint32_t v = 3; v < 3 + side; ++v) {
      sketch.edges.insert(sketch.edges.end(), {{1, v}, {v + side, 2}});
      for (uint32_t w = 3 + side; w < sketch.size; ++w) sketch.edges.emplace_back(v, w);
    }
    const Plan plan = PlanOf({sketch, {false, 5, 5, {0}, {2}}});
    const std::vector<Solution> stream = Drain(*plan.Open(), {.spelled_out = false});
    EXPECT_EQ(stream.size(), side * side);
    EXPECT_TRUE(stream == Drain(*plan.Open()));
  }
}

TEST(LocalTest, DistancesOnBothSidesOfAByte) {
  KeptGraph ring(Ring(2 * kMostShortEdges + 2));
  for (uint32_t edges = kMostShortEdges - 1; edges < kMostShortEdges + 5; ++edges) {
    size_t found = 0;
    ring.StepsFor({{}, {false, 2, edges + 1, {0}, {kMostShortEdges}}}, 9, found);
    EXPECT_EQ(found, edges < kMostShortEdges ? 0 : edges < kMostShortEdges + 2 ? 1 : 2) << edges;
  }
}

TEST(LocalTest, StepsDoNotGrowWithTheGraph) {
  const auto steps = [](uint32_t side) {
    KeptGraph grid(Grid(side));
    std::vector<uint64_t> steps;
    for (const uint32_t v : {20 * side + 20, 40 * side + 40}) {
      steps.clear();  // The first round may compute what depends on the graph alone.
      const uint32_t w = v + 2 * side + 2;
      for (const Question& question :
           {Question{false, 2, 7, {v}, {w}}, Question{false, 2, 15, {v}, {w}},
            Question{false, 2, 9, {v}, {w}, {v + 1}}, Question{true, 3, 8, {}, {}, {v}},
            Question{false, 4, 4, {v}}, Question{false, 4, 4, {}, {w}, {}, {v}},
            Question{false, 4, 4, {}, {}, {v}}}) {
        size_t found = 0;
        steps.push_back(grid.StepsFor({{}, question}, 1000, found));
        EXPECT_GT(found, 0);
      }
    }
    return steps;
  };
  EXPECT_EQ(steps(70), steps(700));
}

TEST(LocalTest, AskingAgainAboutTheWholeGraphCostsNoPass) {
  for (const bool directed : {false, true}) {
    Dice dice(1);
    KeptGraph graph(PowerLaw(30'000, 300'000, directed, dice));
    for (const Question& question : {Question{false, 6, 6}, Question{true, 4, 4}}) {
      size_t found = 0;
      EXPECT_GT(graph.StepsFor({{}, question}, 1000, found), 300'000);
      Interrupt planning;
      graph.PlanOf({{}, question}, planning);
      EXPECT_EQ(planning.work(), 0);
      EXPECT_LT(graph.StepsFor({{}, question}, 1000, found), 300'000);
      EXPECT_EQ(found, 1000);
    }
  }
}

// Many ways lead to a hub with no time to spare, and most of its successors are too far.
TEST(LocalTest, AHubIsNotScannedAtEveryVisit) {
  constexpr uint32_t kWays = 5000;
  for (const bool cycles : {false, true}) {
    const uint32_t end = cycles ? 0 : 2;
    Sketch sketch = {3, {{0, 1}, {1, end}}, true};
    for (; sketch.size < 3 + 3 * kWays; sketch.size += 3) {
      const uint32_t v = sketch.size;
      sketch.edges.insert(sketch.edges.end(),
                          {{0, v}, {v, v + 1}, {v + 1, 1}, {1, v + 2}, {v + 2, end}});
    }
    const Question question =
        cycles ? Question{true, 2, 4, {}, {}, {0}} : Question{false, 2, 5, {0}, {2}};
    size_t found = 0;
    EXPECT_LT(KeptGraph(sketch).StepsFor({{}, question}, SIZE_MAX, found), 1000 * kWays);
    EXPECT_EQ(found, 2 * kWays + 1);
  }
}

TEST(LocalTest, TheSurroundingsOfASourceAreCutOutOrShared) {
  for (const uint32_t leaves : {100, 50'000}) {
    Sketch sketch = CompleteBipartite(2, leaves);
    for (const bool directed : {false, true}) {
      sketch.directed = directed;
      EXPECT_EQ(List({sketch, {false, 2, 2, {0}, {}, {}, {5}}, "none"}).size(), leaves - 1);
      EXPECT_EQ(List({sketch, {false, 1, 3, {}, {4}, {}, {1}}, "none"}).size(),
                directed ? 2 : leaves + 1);
    }
  }
}

TEST(LocalTest, LabelsAreFoundByATable) {
  const auto graph = ToGraph({1000, {}});
  Interrupt never;
  const std::vector<std::string_view> wanted = {"999", "0", "1000", "", "07", "64"};
  EXPECT_EQ(*FindVertices(graph->labels, wanted, {}, never),
            (std::vector<Vertex>{999, 0, kNoVertex, kNoVertex, kNoVertex, 64}));
}

TEST(PlanIdTest, AnIdNamesItsMethodForEveryShardOfItsJobAndNoOther) {
  Trial trial = {CompleteBipartite(3, 20), {false, 5, 5}, "none"};
  trial.shard = {0, 3};
  const std::string pin = PlanOf(trial).id();
  trial.shard = {2, 3};
  const Plan direct = PlanOf(trial);
  trial.method = "auto";
  ASSERT_NE(PlanOf(trial).id(), direct.id());
  EXPECT_EQ(PlanOf(trial, {.plan_id = pin}).id(), direct.id());
  EXPECT_EQ(Drain(*PlanOf(trial, {.plan_id = pin}).Open()), Drain(*direct.Open()));
  EXPECT_FALSE(direct.Resume(pin, {}).ok());

  std::vector<Trial> others(3, trial);
  others[0].shard.count = 4;
  others[1].question.most = 6;
  others[2].method = "clique";
  for (const Trial& other : others) {
    EXPECT_TRUE(absl::IsFailedPrecondition(TryPlan(other, {.plan_id = pin}).status()));
  }
  for (const char* id : {"2", "2/between/0", "3/search/0", "1/none/0", "1/clique/0", "2/x/0"}) {
    EXPECT_TRUE(absl::IsFailedPrecondition(TryPlan(trial, {.plan_id = id}).status())) << id;
  }
}

TEST(ShardTest, TheCyclesOfAGraphWithHubsAreSplitEvenly) {
  constexpr uint32_t kShards = 16;
  Dice dice(1);
  KeptGraph graph(PowerLaw(10'000, 60'000, false, dice));
  std::vector<mpz_class> sizes;
  for (uint32_t index = 0; index < kShards; ++index) {
    Interrupt never;
    Trial trial = {{}, {true, 4, 4}};
    trial.shard = {index, kShards};
    sizes.push_back(graph.PlanOf(trial, never).Count(CountBy::kTotal, 1, never)->total);
  }
  EXPECT_LT(std::ranges::max(sizes), 2 * std::ranges::min(sizes));
}

}  // namespace
}  // namespace pathlift::testing
