// The guarantees on delay of docs/algorithms.md, in steps; and that pruning loses nothing.

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "server/engine/direct/direct.h"
#include "server/engine/instance/cut.h"
#include "server/engine/instance/stored_cursor.h"
#include "server/engine/plan/catalog.h"
#include "server/engine/prune/witness.h"
#include "server/engine/tree/prune_schedule.h"
#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

// The most steps before a solution or the end, among the first `most` solutions.
uint64_t LongestSilence(const std::unique_ptr<Cursor>& cursor, size_t expected, size_t most) {
  uint64_t longest = 0;
  size_t found = 0;
  Batch batch;
  for (uint64_t last = 0; !cursor->done() && found < most && longest < 1ULL << 30; batch.Clear()) {
    cursor->Fill(batch, {.solutions = 1});
    longest = std::max(longest, cursor->steps() - last);
    if (!batch.empty()) last = cursor->steps();
    found += batch.solution_count();
  }
  EXPECT_EQ(found, expected);
  return longest;
}

uint64_t LongestSilence(const Trial& trial, size_t expected, size_t most = SIZE_MAX) {
  return LongestSilence(PlanOf(trial).Open(), expected, most);
}

// The search that serves every query, also where the tour would be chosen.
std::unique_ptr<Cursor> OpenFromStarts(const Trial& trial) {
  Interrupt never;
  const Query query = ToQuery(trial);
  const PlanOptions options;
  return OpenInStored(*Catalog(ToGraph(trial.sketch), query, options, never).Named(kFromStarts),
                      {});
}

// Adds `count` junctions after `from`, with a route of each of the given numbers of edges between
// neighbours. Returns the last.
uint32_t AddGadgets(Sketch& sketch, uint32_t from, uint32_t count, const Solution& routes) {
  for (; count > 0; --count) {
    const uint32_t junction = sketch.size++;
    for (const uint32_t edges : routes) {
      uint32_t tip = from;
      for (uint32_t i = 1; i < edges; ++i, tip = sketch.size++)
        sketch.edges.emplace_back(tip, sketch.size);
      sketch.edges.emplace_back(tip, junction);
    }
    from = junction;
  }
  return from;
}

uint64_t SizeOf(const Sketch& sketch) { return sketch.size + sketch.edges.size(); }

// Two paths lead from 0 to 2, and exponentially many dead ends come back to 1.
TEST(DelayTest, IsLinearBetweenEndsWithoutALowerBound) {
  for (const uint32_t count : {300, 30'000}) {
    Sketch trap = {4, {{0, 1}, {1, 3}, {1, 2}}, true};
    const uint32_t last = AddGadgets(trap, 3, count, {2, 2});
    trap.edges.insert(trap.edges.end(), {{last, 1}, {0, last}});
    EXPECT_LT(LongestSilence({trap, {false, 2, UINT32_MAX, {0}, {2}}, "none"}, 2),
              60 * SizeOf(trap));
    EXPECT_LT(LongestSilence({trap, {false, 2, 3 * count, {0}, {2}}, "none"}, 2),
              200 * SizeOf(trap));
    // A source that is a target too takes the search from starts.
    EXPECT_LT(LongestSilence({trap, {false, 2, UINT32_MAX, {0}, {0, 2}}, "none"}, 2),
              60 * SizeOf(trap));
    trap.edges.emplace_back(2, 0);
    EXPECT_LT(LongestSilence({trap, {true, 2, UINT32_MAX, {}, {}, {0}}, "none"}, 2),
              60 * SizeOf(trap));
  }
}

TEST(DelayTest, IsLinearForAllCycles) {
  Dice dice(1);
  for (const Sketch& sketch :
       {Grid(20), Grid(200), Shuffled(Grid(100), dice), PowerLaw(20'000, 50'000, true, dice)}) {
    EXPECT_LT(LongestSilence({sketch, {true}, "none"}, 30, 30), 100 * SizeOf(sketch));
  }
}

// Cycles of two and of three in a row: as strong components, and as the blocks of one.
TEST(DelayTest, ManySmallCyclesTakeLinearTimeInAll) {
  constexpr uint32_t kCycles = 20'000;
  Sketch pairs = {2 * kCycles + 1, {}, true};
  Sketch triangles = pairs;
  for (uint32_t v = 0; v < 2 * kCycles; v += 2) {
    pairs.edges.insert(pairs.edges.end(), {{v, v + 1}, {v + 1, v}, {v + 2, v}});
    triangles.edges.insert(triangles.edges.end(), {{v, v + 1}, {v + 1, v + 2}, {v + 2, v}});
  }
  Sketch undirected = triangles;
  undirected.directed = false;
  for (const Sketch& sketch : {pairs, triangles, undirected}) {
    size_t found = 0;
    EXPECT_LT(KeptGraph(sketch).StepsFor({{}, {true}, "none"}, SIZE_MAX, found),
              400 * SizeOf(sketch));
    EXPECT_EQ(found, kCycles);
  }
}

TEST(DelayTest, AnExactLengthIsRefutedInTimeLinearInTheGraph) {
  for (const bool directed : {false, true}) {
    Sketch gadgets = {1, {}, directed};  // Every path has 61 + 3j vertices.
    const uint32_t last = AddGadgets(gadgets, 0, 30, {2, 2, 5});
    EXPECT_LT(LongestSilence({gadgets, {false, 81, 81, {0}, {last}}, "none"}, 0),
              20'000 * SizeOf(gadgets));
  }
  for (const uint32_t stars : {10, 100}) {
    Sketch sketch = {2, {}};  // Its longest path has 11 vertices.
    Dice dice(1);
    AddCopies(sketch, CompleteBipartite(1, 9), stars);
    JoinHubs(sketch, 2, 100, dice);
    EXPECT_LT(LongestSilence({sketch, {false, 12, 12}, "none"}, 0), 50'000 * SizeOf(sketch));
  }
}

TEST(DelayTest, WitnessesAreLookedForUpToTheirLimit) {
  for (const uint32_t edges : {kMostWitnessEdges, kMostWitnessEdges + 1}) {
    // The paths from 0 to 1 have one edge or all the others of the ring. Leaves add walks.
    Sketch sketch = Ring(edges);
    for (; sketch.size < edges + 5; ++sketch.size) sketch.edges.emplace_back(2, sketch.size);
    const Graph graph = ToGraph(sketch)->graph;
    const Solution tip = {0};
    Interrupt never;
    Zeroed<uint32_t> scratch(graph.vertex_count());
    const auto open = [](Vertex) { return true; };
    const auto last = [](Vertex v) { return v == 1; };
    const Residue residue = Residue::Of({graph, tip, open, last, {edges, edges}}, scratch, never);
    EXPECT_EQ(WitnessesRefute(residue, never), edges <= kMostWitnessEdges);
  }
}

TEST(DelayTest, ThroughVerticesAreHeadedFor) {
  const Sketch grid = Grid(30);
  for (const uint32_t most : {70U, UINT32_MAX}) {
    const Question question = {false, 70, most, {}, {}, {0, 29, 15 * 30 + 15}};
    EXPECT_LT(LongestSilence({grid, question, "none"}, 100, 100), 1000 * SizeOf(grid));
  }
}

// The through vertex hangs on a hub, so all other ways on from the hub are dead ends.
TEST(DelayTest, IsLinearThroughOneVertexToAnywhere) {
  for (const uint32_t side : {20, 60}) {
    Sketch sketch = Grid(side);
    const uint32_t hub = sketch.size++;
    const uint32_t through = sketch.size++;
    for (uint32_t v = 0; v < sketch.size; ++v) sketch.edges.emplace_back(v, hub);
    const Trial trial = {sketch, {false, 3, UINT32_MAX, {0}, {}, {through}}, "none"};
    EXPECT_LT(LongestSilence(OpenFromStarts(trial), 100, 100), 200 * SizeOf(sketch));
  }
}

// On both sides of the size from which the ball around a start grows in turns with the search.
TEST(DelayTest, CyclesThroughAHubOfADigraphAreAllFound) {
  for (const uint32_t spokes : {1000, 40'000}) {
    Sketch sketch = {1 + 3 * spokes, {}, true};
    for (uint32_t v = 1; v < sketch.size; v += 3)
      sketch.edges.insert(sketch.edges.end(), {{0, v}, {v, v + 1}, {v + 1, v + 2}, {v + 2, 0}});
    EXPECT_LT(LongestSilence({sketch, {true, 4, 4}, "none"}, spokes), 60 * SizeOf(sketch));
  }
}

TEST(DelayTest, APlantedTourIsFound) {
  for (uint32_t seed = 0; seed < 5; ++seed) {
    Dice dice(seed);
    Sketch sketch = Ring(70);
    sketch.directed = true;
    while (sketch.edges.size() < 200) sketch.edges.emplace_back(dice.Roll(0, 69), dice.Roll(0, 69));
    EXPECT_LT(LongestSilence({Shuffled(sketch, dice), {true, 70, 70}, "none"}, 1, 1), 100'000'000);
  }
}

// Signatures that can only end in the direction that is not listed.
TEST(DelayTest, ASignatureIsNotSearchedBackwards) {
  Sketch sketch = Complete(8);
  for (; sketch.size < 24; ++sketch.size) sketch.edges.emplace_back(sketch.size % 8, sketch.size);
  EXPECT_LT(LongestSilence({sketch, {false, 10, 10}, "vertex-cover", 8}, 80'640), 60'000);
}

TEST(DelayTest, ALongTestNoticesAnInterrupt) {
  Dice dice(1);
  Sketch sketch = {10, {}};
  AddCopies(sketch, Complete(4), 28);
  JoinHubs(sketch, 10, 100, dice);
  const std::unique_ptr<Cursor> cursor = PlanOf({sketch, {false, 55, 55}, "none"}).Open();
  Batch batch;
  Interrupt stopped([] { return true; });
  while (cursor->steps() < 20'000'000) {
    const uint64_t before = cursor->steps();
    cursor->Fill(batch, {.interrupt = &stopped});
    ASSERT_LT(cursor->steps() - before, 3'000'000);
  }
  EXPECT_TRUE(batch.empty() && stopped.stopped());
}

// A search on a small graph is never silent for long enough to prune, unless it is made impatient.
class ImpatientTest : public ::testing::TestWithParam<std::string_view> {
 protected:
  ~ImpatientTest() override { PruneSchedule::impatient = false; }
};

TEST_P(ImpatientTest, PruningAtEveryStepKeepsEveryStream) {
  size_t solutions = 0;
  for (uint32_t seed = 0; seed < Seeds(GetParam() == "none" ? 4000 : 300); ++seed) {
    Trial trial = RandomTrial(GetParam(), seed, seed % 4 != 0);
    trial.precompute = false;
    if (seed % 7 == 0) trial.shard = {1, 2};
    PruneSchedule::impatient = false;
    const Plan plan = PlanOf(trial);
    const std::vector<Solution> stream = Drain(*plan.Open(), {}, 300);
    PruneSchedule::impatient = true;
    ASSERT_EQ(Drain(*plan.Open(), {.solutions = 1}, 300), stream) << trial;
    solutions += stream.size();
  }
  EXPECT_GT(solutions, Seeds(300));
}

INSTANTIATE_TEST_SUITE_P(Methods, ImpatientTest,
                         ::testing::Values("none", "vertex-cover", "components:3", "clique"),
                         [](const auto& info) { return TestName(info.param); });

TEST(TourTest, EqualsTheOracleWithUpToSevenThroughVertices) {
  size_t solutions = 0;
  for (uint32_t seed = 0; seed < Seeds(2500); ++seed) {
    Dice dice(seed);
    const uint32_t size = dice.Roll(7, 9);
    Trial trial = {RandomSketch(size, dice.Roll(25, 45), seed % 2 == 0, dice), {}, "none"};
    Question& question = trial.question;
    question = {dice.Chance(30), dice.Roll(1, size)};
    if (dice.Chance(60)) question.most = question.least + dice.Roll(0, 3);
    question.through.resize(dice.Chance(80) ? dice.Roll(1, 3) : dice.Roll(4, 7));
    std::iota(question.through.begin(), question.through.end(), 0);
    for (auto* ends : {&question.from, &question.to}) {
      while (!question.cycles && dice.Chance(40)) ends->push_back(dice.Roll(0, size - 1));
    }
    const Plan plan = PlanOf(trial);
    const std::vector<Solution> stream = Drain(*plan.Open());
    for (const Solution& path : stream) ASSERT_TRUE(HasRightEnds(path, question)) << trial;
    ASSERT_EQ(Normalized(stream, trial), Oracle(trial.sketch, question)) << trial;
    if (stream.empty()) continue;
    const auto last = stream.begin() + dice.Roll(0, stream.size() - 1);
    PruneSchedule::impatient = true;
    EXPECT_EQ(Drain(**plan.Resume(plan.id(), *last), {.solutions = 1}),
              std::vector(last + 1, stream.end()))
        << trial;
    if (!HasTwoAnchors(ToQuery(trial))) {
      EXPECT_EQ(Normalized(Drain(*OpenFromStarts(trial), {.solutions = 1}), trial),
                Normalized(stream, trial))
          << trial;
    }
    PruneSchedule::impatient = false;
    solutions += plan.id().starts_with("2/tour") ? stream.size() : 0;
  }
  EXPECT_GT(solutions, Seeds(10'000));
}

}  // namespace
}  // namespace pathlift::testing
