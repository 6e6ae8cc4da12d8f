// Kinds of input on which other path and cycle tools have failed their users. "At once" is a
// number of steps, and holds however the vertices are numbered.

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

// A few milliseconds.
constexpr uint64_t kAtOnce = 1'000'000;

// The first `most` solutions. Fails, rather than hangs, past `steps`.
size_t CountWithin(const Trial& trial, uint64_t steps, size_t most) {
  const std::unique_ptr<Cursor> cursor = PlanOf(trial).Open();
  Batch batch;
  while (!cursor->done() && batch.solution_count() < most && cursor->steps() <= steps) {
    cursor->Fill(batch, {.steps = 10'000, .solutions = most, .slots = UINT32_MAX});
  }
  EXPECT_LE(cursor->steps(), steps) << trial.method << " k=" << trial.question.least;
  return batch.solution_count();
}

void ExpectAtOnce(const Sketch& sketch, const Question& question, size_t count,
                  size_t most = UINT32_MAX) {
  for (const std::string_view method : {"auto", "none"}) {
    EXPECT_EQ(CountWithin({sketch, question, method}, kAtOnce, most), count);
    if (!question.from.empty() || !question.through.empty()) continue;
    for (uint32_t seed = 0; seed < 3; ++seed) {
      Dice dice(seed);
      EXPECT_EQ(CountWithin({Shuffled(sketch, dice), question, method}, kAtOnce, most), count);
    }
  }
}

void ExpectCount(const Sketch& sketch, const Question& question, size_t count) {
  for (const std::string_view method : kAllMethods) {
    const Trial trial = {sketch, question, method};
    EXPECT_EQ(List(trial).size(), count) << trial;
  }
}

// Four-cycles glued at opposite corners, with the two ends joined.
Sketch Necklace(uint32_t beads) {
  Sketch sketch = {3 * beads + 1, {{0, 3 * beads}}};
  for (uint32_t v = 0; v < 3 * beads; v += 3) {
    sketch.edges.insert(sketch.edges.end(),
                        {{v, v + 1}, {v, v + 2}, {v + 1, v + 3}, {v + 2, v + 3}});
  }
  return sketch;
}

Sketch WithTail(Sketch sketch, uint32_t from, uint32_t length) {
  for (; length > 0; --length, from = sketch.size++) sketch.edges.emplace_back(from, sketch.size);
  return sketch;
}

TEST(SilenceTest, AnUnreachableTargetIsNoticed) {
  Sketch sketch = Complete(20);
  ++sketch.size;
  for (const std::string_view method : kAllMethods) {
    EXPECT_EQ(CountWithin({sketch, {false, 15, 15, {0}, {20}}, method}, kAtOnce, 1), 0);
  }
}

TEST(SilenceTest, ACliqueBesideTheOnlyPathIsNotSearched) {
  const Sketch sketch = WithTail(Complete(20), 0, 1);
  for (const std::string_view method : kAllMethods) {
    EXPECT_EQ(CountWithin({sketch, {false, 2, UINT32_MAX, {0}, {20}}, method}, kAtOnce, 9), 1);
  }
}

TEST(SilenceTest, APathThatCutsItselfOffTurnsBack) {
  // The target's only neighbours, 1 and 2, are the first that the search takes.
  Sketch sketch = WithTail(Complete(20), 1, 1);
  sketch.edges.emplace_back(2, 20);
  ExpectAtOnce(sketch, {false, 18, 18, {0}, {20}}, 100, 100);
  ExpectAtOnce(sketch, {true, 18, 18, {}, {}, {0, 20}}, 100, 100);
  ExpectAtOnce(WithTail(WithTail(WithTail(Complete(20), 0, 1), 1, 1), 2, 1),
               {false, 12, 12, {}, {}, {20, 21, 22}}, 0);
}

TEST(SilenceTest, ANecklaceHasOnlyTwoLengthsOfCycle) {
  ExpectAtOnce(Necklace(40), {true, 80, 80}, 0);
  ExpectAtOnce(Necklace(40), {true, 82}, 0);
  ExpectAtOnce(Necklace(40), {true, 4, 4}, 40);
  ExpectAtOnce(Necklace(40), {true, 81, 81}, 1, 1);
  Interrupt never;
  const Plan plan = PlanOf({Necklace(40), {true, 81, 81}}, {.task = Task::kCount});
  ASSERT_NE(plan.kernel(), nullptr);
  EXPECT_EQ(plan.Count(CountBy::kTotal, 1, never)->total, 1UL << 40);
}

TEST(SilenceTest, SidesAndParityBoundALength) {
  ExpectAtOnce(CompleteBipartite(15, 17), {true, 32, 32}, 0);
  ExpectAtOnce(CompleteBipartite(15, 17), {false, 32, 32}, 0);
  ExpectAtOnce(CompleteBipartite(15, 17), {true, 21, 21}, 0);
  ExpectAtOnce(Grid(12), {false, 60, 60, {0}, {143}}, 0);
}

TEST(SilenceTest, ACoverBoundsALength) {
  Dice dice(1);
  Sketch sketch = {60, {}};
  JoinHubs(sketch, 14, 100, dice);
  ExpectAtOnce(sketch, {false, 30}, 0);
  ExpectAtOnce(sketch, {true, 29}, 0);
}

TEST(SilenceTest, BlocksBoundALength) {
  Sketch flower = {1, {}};
  Dice dice(1);
  AddCopies(flower, Complete(13), 3);
  JoinHubs(flower, 1, 100, dice);
  ExpectAtOnce(flower, {false, 28}, 0);
  ExpectAtOnce(flower, {true, 15}, 0);
  ExpectAtOnce(flower, {false, 27, 27}, 1, 1);
  // From the middle outwards, both arms would be caught in the clique.
  ExpectAtOnce(WithTail(Complete(14), 13, 60), {false, 28, 28}, 1, 1);
}

TEST(SilenceTest, LayersBoundADirectedLength) {
  Sketch layers = {150, {}, true};
  for (uint32_t v = 0; v < 145; ++v) {
    for (uint32_t w = 0; w < 5; ++w) layers.edges.emplace_back(v, v / 5 * 5 + 5 + w);
  }
  ExpectAtOnce(layers, {false, 31}, 0);
  ExpectAtOnce(layers, {true}, 0);
}

TEST(LengthTest, HasNoHiddenCap) {
  constexpr uint32_t kSize = 100'000;
  Sketch line = Ring(kSize);
  line.edges.pop_back();
  EXPECT_EQ(CountWithin({Ring(kSize), {true, kSize, kSize}}, 100 * kSize, 9), 1);
  EXPECT_EQ(CountWithin({Ring(kSize), {true}}, 100 * kSize, 9), 1);
  EXPECT_EQ(CountWithin({line, {false, kSize, kSize}}, 100 * kSize, 9), 1);
}

TEST(LengthTest, CountsVertices) {
  ExpectCount(Digits("01 12"), {false, 1, 1}, 3);
  ExpectCount(Digits("01 12"), {false, 2, 2}, 2);
  ExpectCount(Digits("01 12"), {false, 1}, 6);
  EXPECT_EQ(TryPlan({Digits("01 12"), {false, 0, 0}}).status().code(),
            absl::StatusCode::kInvalidArgument);
}

TEST(LossTest, ADirectEdgeHidesNoLongerPath) {
  for (const std::string_view method : kAllMethods) {
    EXPECT_EQ(List({Ring(4), {false, 4, 4, {0}, {1}}, method}),
              (std::vector<Solution>{{0, 3, 2, 1}}));
  }
}

TEST(LossTest, NoCycleIsLost) {
  const Sketch sketch = Digits("01 02 03 04 06 12 13 14 15 16 23 24 26 34 35 46 56");
  uint32_t k = 3;
  for (const size_t count : {18, 43, 78, 96, 60}) {
    ExpectCount(sketch, {true, k, k}, count);
    ++k;
  }
}

TEST(LossTest, TheOrderOfVerticesDoesNotMatter) {
  const Sketch petersen = Digits("01 12 23 34 40 05 16 27 38 49 57 79 96 68 85");
  Dice dice(1);
  for (int round = 0; round < 5; ++round) {
    const Sketch sketch = Shuffled(petersen, dice);
    uint32_t k = 5;
    for (const size_t count : {12, 10, 0, 15, 20, 0}) {
      ExpectCount(sketch, {true, k, k}, count);
      ++k;
    }
  }
}

TEST(LossTest, SourcesAndTargetsMayOverlap) {
  ExpectCount(Complete(3), {false, 1, 1, {0}, {0}}, 1);
  ExpectCount(Complete(3), {false, 3, 3, {0}, {0}}, 0);
  ExpectCount(Digits("12 13"), {false, 2, 2, {1}, {1, 2, 3}}, 2);
  ExpectCount(Complete(4), {false, 4, 4, {0}, {2, 3}}, 4);
}

TEST(RepeatTest, ParallelEdgesLoopsAndMirrorImagesAddNothing) {
  ExpectCount(Digits("01 10 12"), {false, 3, 3}, 1);
  ExpectCount(Digits("01 10 12"), {true}, 0);
  const Sketch looped = Digits("01 12 20 03 34 45 50 11");
  ExpectCount(looped, {true, 3, 3}, 1);
  ExpectCount(looped, {true, 4, 4}, 1);
  ExpectCount(looped, {false, 2, 2}, 7);
  ExpectCount(Complete(4), {false, 4, 4}, 12);
  ExpectCount(Complete(4), {true, 4, 4}, 3);
}

}  // namespace
}  // namespace pathlift::testing
