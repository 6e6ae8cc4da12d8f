// The counters "formula" and "halves", and the search's counts by edge, each forced in turn.

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/engine/counting.h"

namespace pathlift::testing {
namespace {

Trial Forced(std::string_view counter, Sketch sketch, Question question) {
  return {std::move(sketch), std::move(question), "none", -1, false, {}, counter};
}

// Whether it has any solution.
bool AgreesWithOracle(const Trial& trial) {
  const std::vector<Solution> solutions = Oracle(trial.sketch, trial.question);
  AssertEveryOutput(trial, solutions);
  return !solutions.empty();
}

void ExpectSameAsSearch(Trial trial) {
  const Counts by_vertex = *CountBySome(trial, CountBy::kVertex);
  const Counts by_edge = *CountBySome(trial, CountBy::kEdge);
  const mpz_class total = CountBySome(trial)->total;
  trial.counter = "search";
  const Counts searched = *CountBySome(trial, CountBy::kEdge);
  EXPECT_GT(total, 0);
  EXPECT_EQ(total, searched.total);
  EXPECT_EQ(by_vertex.rows, CountBySome(trial, CountBy::kVertex)->rows);
  const auto count = [](const auto& row) { return row.second; };
  EXPECT_TRUE(std::ranges::equal(by_edge.edges, searched.edges, {}, count, count));
}

TEST(Formula, EveryOutputEqualsTheOracle) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(800) && !HasFailure(); ++seed) {
    Dice dice(seed);
    const uint32_t size = dice.Roll(1, 11);
    Question question = {seed % 2 == 0, dice.Roll(1, 5)};
    question.most = dice.Roll(std::max(question.least, question.cycles ? 3U : 1U), 5);
    while (dice.Chance(25)) question.avoid.push_back(dice.Roll(0, size - 1));
    const Sketch sketch = RandomSketch(size, dice.Roll(15, 95), false, dice);
    solvable += AgreesWithOracle(Forced("formula", sketch, question)) ? 1 : 0;
  }
  EXPECT_GT(solvable, Seeds(400));
}

TEST(Formula, CyclesOfUpToSevenEqualTheOracle) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(600) && !HasFailure(); ++seed) {
    Dice dice(seed);
    const uint32_t size = dice.Roll(3, 9);
    Question question = {true, dice.Roll(1, 7)};
    question.most = dice.Roll(std::max(question.least, 3U), 7);
    while (dice.Chance(20)) question.avoid.push_back(dice.Roll(0, size - 1));
    const Sketch sketch = RandomSketch(size, dice.Roll(20, 85), seed % 2 == 0, dice);
    solvable += AgreesWithOracle(Forced("formula", sketch, question)) ? 1 : 0;
  }
  EXPECT_GT(solvable, Seeds(250));
}

TEST(Formula, PathsOfADigraphEqualTheOracle) {
  for (uint32_t seed = 0; seed < Seeds(400) && !HasFailure(); ++seed) {
    Dice dice(seed);
    Question question = {false, dice.Roll(1, 5)};
    question.most = dice.Roll(question.least, 5);
    const Sketch sketch = RandomSketch(dice.Roll(1, 10), dice.Roll(15, 95), true, dice);
    EXPECT_EQ(CountBySome(Forced("formula", sketch, question))->total,
              Oracle(sketch, question).size())
        << seed;
  }
}

TEST(Formula, LongerCyclesAgreeWithTheSearchAroundHubs) {
  for (const bool directed : {false, true}) {
    Dice dice(1);
    ExpectSameAsSearch(Forced("formula", PowerLaw(200, 500, directed, dice), {true, 3, 7}));
  }
}

TEST(Formula, AgreesWithTheSearchAroundHubs) {
  Dice dice(1);
  const Sketch sketch = PowerLaw(1000, 3000, false, dice);
  for (const bool cycles : {false, true}) {
    ExpectSameAsSearch(Forced("formula", sketch, {cycles, 3, 5}));
  }
}

// A hub with n legs of two edges has n (n - 1) / 2 paths of five vertices, past 32 bits.
TEST(Formula, CountsALargeGraphInStepsThatFollowItsSize) {
  constexpr uint32_t kLegs = 100'000;
  Trial trial = {{2 * kLegs + 1, {}}, {false, 5, 5}};
  for (uint32_t v = 1; v <= kLegs; ++v) {
    trial.sketch.edges.insert(trial.sketch.edges.end(), {{0, v}, {v, v + kLegs}});
  }
  trial.method = "none";
  trial.counter = "formula";
  Interrupt work;
  const Counts counts = *PlanOf(trial, {.task = Task::kCount}).Count(CountBy::kVertex, 2, work);
  EXPECT_EQ(counts.total, uint64_t{kLegs} * (kLegs - 1) / 2);
  EXPECT_EQ(counts.rows[0].second, counts.total);
  EXPECT_EQ(counts.rows[1].second, kLegs - 1);
  EXPECT_LT(work.work(), 200 * kLegs);
}

TEST(Formula, DeclinesWhatItCannotCount) {
  for (const Question& question :
       {Question{false, 6, 6}, Question{true, 8, 8}, Question{false, 3, 3, {0}}}) {
    EXPECT_EQ(CountBySome(Forced("formula", Complete(8), question)).status().code(),
              absl::StatusCode::kFailedPrecondition);
  }
}

TEST(Halves, EveryOutputEqualsTheOracle) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(1000) && !HasFailure(); ++seed) {
    Dice dice(seed);
    const uint32_t size = dice.Roll(4, 9);
    const bool directed = dice.Chance(50);
    Question question = {seed % 2 == 0, dice.Roll(1, 7)};
    question.most = dice.Chance(20) ? UINT32_MAX : question.least + dice.Roll(2, 3);
    if (question.cycles && dice.Chance(40)) question.through = {dice.Roll(0, size - 1)};
    while (!question.cycles && (question.from.empty() || dice.Chance(30))) {
      question.from.push_back(dice.Roll(0, directed ? size - 1 : 1));
      question.to.push_back(dice.Roll(directed ? 0 : 2, size - 1));
    }
    if (dice.Chance(25)) question.avoid = {dice.Roll(0, size - 1)};
    const Sketch sketch = RandomSketch(size, dice.Roll(25, 70), directed, dice);
    solvable += AgreesWithOracle(Forced("halves", sketch, question)) ? 1 : 0;
  }
  EXPECT_GT(solvable, Seeds(500));
}

// Groups of halves on both sides of one word, and of one block.
TEST(Halves, AgreesWithTheSearchOnLargeGroups) {
  Dice dice(2);
  ExpectSameAsSearch(Forced("halves", RandomSketch(15, 80, false, dice), {true, 7, 8}));
  ExpectSameAsSearch(Forced("halves", RandomSketch(14, 90, true, dice), {false, 6, 9, {0}, {1}}));
}

TEST(Halves, WithdrawsWhenItsMemoryIsFull) {
  const Trial trial = Forced("halves", Complete(12), {true, 10, 10});
  EXPECT_EQ(CountBySome(trial)->total, 66 * 181'440);
  for (const size_t bytes : {1000, 400'000}) {  // Seen in advance, and only on the way.
    EXPECT_EQ(CountBySome(trial, CountBy::kTotal, bytes).status().code(),
              absl::StatusCode::kFailedPrecondition);
  }
}

TEST(Search, CountsByEdgeEqualTheOracle) {
  for (const std::string_view method : kAllMethods) {
    for (uint32_t seed = 0; seed < Seeds(250) && !HasFailure(); ++seed) {
      Trial trial = RandomTrial(method, seed, seed % 2 == 1);
      trial.counter = "search";
      AgreesWithOracle(trial);
    }
  }
}

}  // namespace
}  // namespace pathlift::testing
