// Each counter through states, forced in turn, against the oracle.

#include <gtest/gtest.h>

#include "server/base/race.h"
#include "tests/engine/counting.h"
#include "tests/engine/harness.h"
#include "tests/engine/sampling.h"

namespace pathlift::testing {
namespace {

// Random graphs, graphs with twins, and small blocks that hang together.
Trial StateTrial(std::string_view counter, uint32_t seed) {
  Trial trial = RandomTrial(seed % 3 == 0 ? "components:3" : "auto", seed, seed % 4 != 0);
  return {trial.sketch, trial.question, "none", -1, false, {}, counter};
}

class StateTest : public ::testing::TestWithParam<std::string_view> {};

TEST_P(StateTest, EveryOutputEqualsTheOracle) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(1500); ++seed) {
    const Trial trial = StateTrial(GetParam(), seed);
    const std::vector<Solution> solutions = Oracle(trial.sketch, trial.question);
    ASSERT_NO_FATAL_FAILURE(AssertEveryOutput(trial, solutions));
    solvable += solutions.empty() ? 0 : 1;
  }
  EXPECT_GT(solvable, Seeds(400));
}

TEST_P(StateTest, SamplesAreUniform) {
  ChiSquared test;
  for (uint32_t seed = 0; seed < Seeds(300) && !HasFailure(); ++seed) {
    const Trial trial = StateTrial(GetParam(), seed);
    const std::vector<Solution> solutions = Oracle(trial.sketch, trial.question);
    if (solutions.size() > 1000) continue;
    const std::vector<Solution> samples = SampleOf(trial, {8 * solutions.size() + 10, seed});
    ASSERT_EQ(samples.empty(), solutions.empty()) << trial;
    if (!solutions.empty()) test.AddUniform(trial, samples, solutions);
  }
  test.ExpectPlausible();
}

// Bounds on k prune the states of larger graphs than the oracle can take; the search can.
TEST_P(StateTest, TightBoundsAgreeWithTheSearch) {
  for (uint32_t seed = 0; seed < Seeds(GetParam() == "blocks" ? 30 : 150); ++seed) {
    Dice dice(seed);
    Trial trial = {Shuffled(Grid(GetParam() == "blocks" ? 4 : 5), dice),
                   {seed % 4 == 0, dice.Roll(1, 12)},
                   "none"};
    if (seed % 3 == 0) Direct(trial.sketch, dice);
    trial.question.most = trial.question.least + dice.Roll(0, 4);
    for (auto* list : {&trial.question.from, &trial.question.to}) {
      while (!trial.question.cycles && dice.Chance(55)) list->push_back(dice.Roll(0, 15));
    }
    if (dice.Chance(25)) trial.question.through = {dice.Roll(0, 15)};
    const Counts searched = *CountBySome(trial, CountBy::kLength);
    trial.counter = GetParam();
    ASSERT_EQ(CountBySome(trial, CountBy::kLength)->rows, searched.rows) << trial;
  }
}

// A chain of 4-cycles, on both sides of the sizes at which keys and numbers get wider.
TEST_P(StateTest, NumbersNeverOverflow) {
  for (const uint32_t beads : {21, 22, 42, 43, 63, 64, 85, 86, 127, 128, 200}) {
    Trial trial = {{3 * beads + 1, {}}, {false, 2, UINT32_MAX, {0}, {3 * beads}}, "none"};
    for (uint32_t v = 0; v < 3 * beads; v += 3) {
      trial.sketch.edges.insert(trial.sketch.edges.end(),
                                {{v, v + 1}, {v, v + 2}, {v + 1, v + 3}, {v + 2, v + 3}});
    }
    trial.counter = GetParam();
    const Counts counts = *CountBySome(trial, CountBy::kVertex);
    EXPECT_EQ(counts.total, mpz_class(1) << beads);
    EXPECT_EQ(counts.rows[1].second, mpz_class(1) << (beads - 1));
    EXPECT_EQ(SampleOf(trial, {1, 1}).at(0).size(), 2 * beads + 1);
  }
}

TEST_P(StateTest, WithdrawsWhenItsMemoryIsFull) {
  Trial trial = {Grid(4), {false, 2}, "none"};
  trial.counter = GetParam();
  EXPECT_EQ(CountBySome(trial)->total, 14248);
  EXPECT_TRUE(absl::IsFailedPrecondition(CountBySome(trial, CountBy::kTotal, 2000).status()));
}

INSTANTIATE_TEST_SUITE_P(Counters, StateTest, ::testing::Values("blocks", "merged", "sweep"),
                         [](const auto& info) { return TestName(info.param); });

TEST(StateTest, EachDeclinesPastItsLimitAndTheOthersGoOn) {
  for (const auto& [counter, most] : {std::pair("blocks", 256U), std::pair("merged", 1024U)}) {
    Trial trial = {Ring(most), {true}, "none", -1, false, {}, counter};
    EXPECT_EQ(CountBySome(trial)->total, 1);
    trial.sketch = Ring(most + 1);
    EXPECT_TRUE(absl::IsFailedPrecondition(CountBySome(trial).status()));
  }
  EXPECT_EQ(CountBySome({Grid(5), {false, 2}}, CountBy::kTotal, 1000)->total, 1530196);
  EXPECT_TRUE(absl::IsInvalidArgument(
      CountBySome({Grid(2), {}, "auto", -1, false, {}, "abacus"}).status()));
}

TEST(StateTest, WideFrontiersAgreeWithTheSearch) {
  for (const uint32_t size : {7, 10, 18, 40}) {
    Trial trial = {Complete(size), {false, 2, 3}, "none", -1, false, {}, "sweep"};
    EXPECT_EQ(CountBySome(trial)->total, size * (size - 1) * (size - 1) / 2);
  }
  EXPECT_FALSE(CountBySome({Complete(70), {false, 2, 3}, "none", -1, false, {}, "sweep"}).ok());
}

// The values are those of OEIS A007764, A140517 and A003763.
TEST(StateTest, AutoCountsWhatNoSearchCould) {
  Dice dice(1);
  EXPECT_EQ(CountBySome({Grid(8), {false, 2, UINT32_MAX, {0}, {63}}})->total, 789360053252UL);
  EXPECT_EQ(CountBySome({Shuffled(Grid(8), dice), {true}})->total, 603841648931UL);
  EXPECT_EQ(CountBySome({Grid(8), {true, 64, 64}})->total, 4638576);
  constexpr uint32_t kSize = 50'000;
  Sketch tree = {kSize, {}};
  for (uint32_t v = 1; v < kSize; ++v)
    tree.edges.emplace_back(v % 2 == 0 ? 0 : dice.Roll(0, v - 1), v);
  EXPECT_EQ(CountBySome({tree, {false, 2}})->total, uint64_t{kSize} * (kSize - 1) / 2);
}

TEST(StateTest, ThreadsDoNotChangeSamples) {
  const Trial trial = {Grid(6), {false, 20, 30}};
  EXPECT_EQ(SampleOf(trial, {.size = 20, .seed = 1, .threads = 1}),
            SampleOf(trial, {.size = 20, .seed = 1, .threads = 4}));
}

TEST(RaceTest, TheFewestStepsWinAndAThrowerWithdraws) {
  const auto runner = [](uint64_t steps) -> Runner {
    return [steps](Workers& workers) {
      while (workers.interrupt().work() < steps && !workers.interrupt().After(1000)) {
      }
      return true;
    };
  };
  const Runner thrower = [](Workers&) -> bool { throw std::bad_alloc(); };
  const std::vector<Runner> runners = {runner(UINT64_MAX), thrower, runner(9'001'000),
                                       runner(9'000'000)};
  Interrupt never;
  for (const unsigned threads : {1, 2, 4}) {
    EXPECT_EQ(Race(runners, {.threads = threads, .repeatable = true}, never), 3);
  }
  EXPECT_THROW(Race({&thrower, 1}, {}, never), std::bad_alloc);
}

}  // namespace
}  // namespace pathlift::testing
