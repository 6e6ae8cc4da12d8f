// Every method's stream against the oracle, and the cursor's contract.

#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

#include "server/engine/tree/pair_lists.h"
#include "server/engine/tree/prune_schedule.h"
#include "server/engine/tree/shared_listing.h"
#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

class StreamTest : public ::testing::TestWithParam<std::string_view> {
 protected:
  // Calls `check(trial, stream)` on trials whose streams are short, half of them constrained.
  template <typename Check>
  static void ForShortStreams(uint32_t seeds, size_t most, Check check) {
    size_t solutions = 0;
    for (uint32_t seed = 0; seed < Seeds(seeds) && !HasFailure(); ++seed) {
      const Trial trial = RandomTrial(GetParam(), seed, seed % 2 == 1);
      const std::vector<Solution> stream = Drain(*PlanOf(trial).Open(), {}, most + 1);
      if (stream.size() > most) continue;
      SCOPED_TRACE(::testing::Message() << trial);
      check(trial, stream);
      solutions += stream.size();
    }
    EXPECT_GT(solutions, Seeds(seeds));
  }
};

TEST_P(StreamTest, EqualsTheOracle) {
  constexpr uint32_t kSeeds = Seeds(1000);
  uint32_t solvable = 0;
  uint32_t shrunk = 0;
  for (uint32_t seed = 0; seed < kSeeds; ++seed) {
    const Trial trial = RandomTrial(GetParam(), seed, false);
    const Plan plan = PlanOf(trial);
    const std::vector<Solution> expected = Oracle(trial.sketch, trial.question);
    ASSERT_TRUE(Normalized(Drain(*plan.Open()), trial) == expected) << trial;
    if (expected.empty()) continue;
    ++solvable;
    if (plan.kernel() != nullptr && plan.kernel()->vertices.size() < trial.sketch.size) ++shrunk;
  }
  EXPECT_GT(solvable, kSeeds / 4);
  if (GetParam() != "none") {
    EXPECT_GT(shrunk, solvable / 10);
  }
}

TEST_P(StreamTest, EqualsTheOracleUnderConstraints) {
  constexpr uint32_t kSeeds = Seeds(1000);
  uint32_t solvable = 0;
  for (uint32_t seed = kSeeds; seed < 2 * kSeeds; ++seed) {
    const Trial trial = RandomTrial(GetParam(), seed, true);
    const std::vector<Solution> stream = List(trial);
    for (const Solution& path : stream) ASSERT_TRUE(HasRightEnds(path, trial.question)) << trial;
    ASSERT_TRUE(Normalized(stream, trial) == Oracle(trial.sketch, trial.question)) << trial;
    solvable += stream.empty() ? 0 : 1;
  }
  EXPECT_GT(solvable, kSeeds / 8);
}

TEST_P(StreamTest, ThreadsThatShareAStreamKeepItsOrder) {
  uint64_t turn = 0;
  ForShortStreams(120, 5000, [&](Trial trial, const std::vector<Solution>& /*stream*/) {
    if (++turn % 4 == 0) trial.shard = {1, 2};
    PruneSchedule::impatient = turn % 3 == 0;
    const Plan plan = PlanOf(trial);
    const auto open = [&] { return plan.Open(); };
    const SharingOptions options = {3, turn % 2 == 0 ? 8U : 3000U, /*at_once=*/true};
    EXPECT_EQ(Drain(*ShareListing(open(), open, options), {.steps = 1 + turn % 40}),
              Drain(*open()));
  });
  PruneSchedule::impatient = false;
}

// Tiny quotas also turn off the two-level fast path, so this compares it with its fallback.
TEST_P(StreamTest, OrderDoesNotDependOnTheQuota) {
  ForShortStreams(400, 5000, [](const Trial& trial, const std::vector<Solution>& stream) {
    const Plan plan = PlanOf(trial);
    EXPECT_EQ(Drain(*plan.Open(), {.steps = 1}), stream);
    EXPECT_EQ(Drain(*plan.Open(), {.solutions = 1}), stream);
    EXPECT_EQ(Drain(*plan.Open(), {.steps = 7, .solutions = 5, .slots = 1}), stream);
    EXPECT_EQ(Drain(*plan.Open(), {.spelled_out = false}), stream);
    EXPECT_EQ(Drain(*plan.Open(), {.solutions = 5}), stream);
  });
}

TEST_P(StreamTest, PrecomputingKeepsTheOrderAndThePlan) {
  ForShortStreams(200, 5000, [](Trial trial, const std::vector<Solution>& stream) {
    const Plan plan = PlanOf(trial);
    if (plan.kernel() == nullptr) return;
    trial.precompute = !trial.precompute;
    // `auto` may take another kernel when it has to take one, unless the stream has begun.
    const Plan other = PlanOf(trial, {.plan_id = trial.method == "auto" ? plan.id() : ""});
    EXPECT_EQ(Drain(*other.Open()), stream);
    EXPECT_EQ(other.id(), plan.id());
  });
}

TEST_P(StreamTest, SeekingAfterAnySolutionGivesExactlyTheRest) {
  ForShortStreams(400, 150, [](const Trial& trial, const std::vector<Solution>& stream) {
    const Plan plan = PlanOf(trial);
    for (auto last = stream.begin(); last != stream.end(); ++last) {
      const std::unique_ptr<Cursor> cursor = plan.Open();
      ASSERT_TRUE(cursor->SeekAfter(*last).ok());
      ASSERT_EQ(Drain(*cursor), std::vector(last + 1, stream.end()));
    }
  });
}

TEST_P(StreamTest, SeekingAcceptsOnlyWhatIsInTheStream) {
  Dice dice(1);
  ForShortStreams(400, 5000, [&](const Trial& trial, const std::vector<Solution>& stream) {
    const Plan plan = PlanOf(trial);
    for (int i = 0; i < 40; ++i) {
      Solution point = stream.empty() ? Solution{0} : stream[dice.Roll(0, stream.size() - 1)];
      const auto place = point.begin() + dice.Roll(0, point.size() - 1);
      const uint32_t vertex = dice.Roll(0, trial.sketch.size);
      if (i % 5 == 0) std::ranges::reverse(point);
      if (i % 5 == 1) std::ranges::rotate(point, place);
      if (i % 5 == 2) *place = vertex;
      if (i % 5 == 3) point.erase(place);
      if (i % 5 == 4) point.insert(place, vertex);
      EXPECT_EQ(plan.Open()->SeekAfter(point).ok(), std::ranges::count(stream, point) == 1);
    }
  });
}

TEST_P(StreamTest, ShardsPartitionTheStreamAndCanSeek) {
  ForShortStreams(120, 5000, [](Trial trial, const std::vector<Solution>& stream) {
    std::vector<Solution> gathered;
    for (uint32_t index = 0; index < 3; ++index) {
      trial.shard = {index, 3};
      const Plan plan = PlanOf(trial);
      if (!gathered.empty()) {
        EXPECT_FALSE(plan.Open()->SeekAfter(gathered.back()).ok());
      }
      const std::vector<Solution> part = Drain(*plan.Open());
      gathered.insert(gathered.end(), part.begin(), part.end());
      if (part.empty()) continue;
      const auto middle = part.begin() + std::ssize(part) / 2;
      const std::unique_ptr<Cursor> cursor = plan.Open();
      ASSERT_TRUE(cursor->SeekAfter(*middle).ok());
      EXPECT_EQ(Drain(*cursor), std::vector(middle + 1, part.end()));
    }
    EXPECT_EQ(Normalized(gathered, trial), Normalized(stream, trial));
  });
}

// Two stars whose centres are joined: the leaves of both just fit one cross, or do not.
TEST(CrossTest, ListsOnBothSidesOfTheLimit) {
  for (const uint32_t leaves : {8186, 8187, 8188, 8200}) {
    Sketch sketch = {leaves + 4, {{0, 1}, {0, 2}, {0, 3}}};
    for (uint32_t v = 4; v < sketch.size; ++v) sketch.edges.emplace_back(1, v);
    const Plan plan = PlanOf({sketch, {false, 4, 4}, "none"});
    const std::vector<Solution> stream = Drain(*plan.Open(), {.spelled_out = false});
    EXPECT_EQ(stream.size(), 2 * leaves);
    EXPECT_TRUE(stream == Drain(*plan.Open()));
  }
}

// Bundles are sized exactly up to 2,048 solutions, and by the highest degree for more levels.
TEST(BundleTest, PathsFromOneVertexEqualTheOracle) {
  for (const uint32_t size : {4, 7, 12, 14, 45, 46, 47}) {
    Sketch clique = {size, {}};
    for (uint32_t v = 0; v < size * size; ++v) {
      if (v / size < v % size) clique.edges.emplace_back(v / size, v % size);
    }
    for (const Sketch& sketch : {clique, Grid(3 + size % 4)}) {
      const uint32_t most = sketch.size == size ? (size < 40 ? 5 : 3) : 9;
      const Trial trial = {sketch, {false, 2, most, {1}}, "none"};
      EXPECT_TRUE(List(trial) == Drain(*PlanOf(trial).Open(), {.solutions = 1})) << size;
      EXPECT_TRUE(Normalized(List(trial), trial) == Oracle(sketch, trial.question)) << size;
    }
  }
}

// A vertex closes a few cycles in the sparser graphs, and many in the others.
TEST(BundleTest, CyclesEqualTheOracleInTheOrderOfTheTree) {
  for (uint32_t seed = 0; seed < Seeds(40); ++seed) {
    Dice dice(seed);
    const Sketch sketch =
        RandomSketch(dice.Roll(12, 18), 20 + 20 * (seed % 5), seed % 2 == 0, dice);
    const uint32_t most = dice.Roll(3, 5);
    const Trial trial = {sketch, {true, dice.Roll(3, most), most}, "none"};
    const std::vector<Solution> stream = List(trial);
    EXPECT_TRUE(stream == Drain(*PlanOf(trial).Open(), {.solutions = 1})) << trial;
    EXPECT_TRUE(Normalized(stream, trial) == Oracle(sketch, trial.question)) << trial;
  }
}

// A wheel, beside a path that makes the graph large. Each batch would be a message.
TEST(BundleTest, TheCyclesOfAHubShareBatches) {
  constexpr uint32_t kSpokes = 3000;
  Sketch sketch = {120'000, {}};
  for (uint32_t v = 1; v <= kSpokes; ++v) {
    sketch.edges.emplace_back(0, v);
    sketch.edges.emplace_back(v, v % kSpokes + 1);
  }
  for (uint32_t v = kSpokes + 2; v < sketch.size; ++v) sketch.edges.emplace_back(v - 1, v);
  const Plan plan = PlanOf({sketch, {true, 3, 3}, "none"});
  const std::unique_ptr<Cursor> cursor = plan.Open();
  uint64_t cycles = 0;
  uint32_t batches = 0;
  for (Batch batch; !cursor->done(); batch.Clear()) {
    cursor->Fill(batch, {});
    cycles += batch.solution_count();
    batches += batch.empty() ? 0 : 1;
  }
  EXPECT_EQ(cycles, kSpokes);
  EXPECT_LT(batches, 100);
}

TEST(ArmsTest, ListTheOraclesPathsInOneOrderWhateverTheQuota) {
  uint32_t by_arms = 0;
  for (uint32_t seed = 0; seed < Seeds(150) && !HasFailure(); ++seed) {
    Dice dice(seed);
    const uint32_t size = dice.Roll(12, 40);
    const Sketch sketch = seed % 3 == 0 ? PowerLaw(size, size + size / 4, false, dice)
                                        : RandomSketch(size, 300 / size, false, dice);
    const uint32_t length = 6 + seed % 5;
    const Trial trial = {sketch, {false, length, length}, "none"};
    const Plan plan = PlanOf(trial);
    if (!plan.id().starts_with("2/arms/")) continue;
    SCOPED_TRACE(::testing::Message() << trial);
    const std::vector<Solution> stream = Drain(*plan.Open(), {.spelled_out = false});
    EXPECT_TRUE(Normalized(stream, trial) == Oracle(sketch, trial.question));
    EXPECT_TRUE(Drain(*plan.Open(), {.solutions = 1}) == stream);
    EXPECT_TRUE(Drain(*plan.Open(), {.solutions = 60}) == stream);
    if (stream.empty()) continue;
    ++by_arms;
    const auto last = stream.begin() + dice.Roll(0, stream.size() - 1);
    const auto rest = PlanOf(trial, {.plan_id = plan.id()}).Resume(plan.id(), *last);
    EXPECT_TRUE(Drain(**rest) == std::vector(last + 1, stream.end()));
  }
  EXPECT_GT(by_arms, Seeds(75));
}

TEST(ArmsTest, AreChosenForOneLongLengthAndFewNeighbours) {
  const auto by_arms = [](const Trial& trial) { return PlanOf(trial).id().starts_with("2/arms/"); };
  EXPECT_TRUE(by_arms({Complete(9), {false, 6, 6}, "none"}));
  EXPECT_FALSE(by_arms({Complete(10), {false, 6, 6}, "none"}));
  EXPECT_FALSE(by_arms({Complete(9), {false, 5, 5}, "none"}));
  EXPECT_FALSE(by_arms({Complete(9), {false, 6, 7}, "none"}));
  EXPECT_FALSE(
      by_arms({.sketch = Grid(4), .question = {false, 6, 6}, .method = "none", .shard = {0, 2}}));
}

INSTANTIATE_TEST_SUITE_P(Methods, StreamTest, ::testing::ValuesIn(kAllMethods),
                         [](const auto& info) { return TestName(info.param); });

}  // namespace
}  // namespace pathlift::testing
