#include <gtest/gtest.h>

#include <map>

#include "server/engine/tree/shared_listing.h"
#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

using Rows = std::vector<std::pair<uint32_t, mpz_class>>;

Counts CountOf(const Trial& trial, CountBy by = CountBy::kTotal, unsigned threads = 1) {
  Interrupt never;
  return *PlanOf(trial, {.task = Task::kCount}).Count(by, threads, never);
}

// False if the stream is too long to compare with.
bool ExpectCountsOfStream(const Trial& trial, uint64_t most) {
  const std::unique_ptr<Cursor> cursor = PlanOf(trial).Open();
  std::map<uint32_t, uint64_t> by_length;
  std::vector<uint64_t> by_vertex(trial.sketch.size);
  uint64_t total = 0;
  for (Batch batch; !cursor->done(); batch.Clear()) {
    cursor->Fill(batch, {});
    if ((total += batch.solution_count()) > most) return false;
    batch.ForEach([&](Vertices solution) {
      ++by_length[solution.size()];
      for (const Vertex v : solution) ++by_vertex[v];
    });
  }
  Rows vertex_rows;
  for (uint32_t v = 0; v < by_vertex.size(); ++v) vertex_rows.emplace_back(v, by_vertex[v]);
  EXPECT_EQ(CountOf(trial).total, total) << trial;
  EXPECT_EQ(CountOf(trial, CountBy::kLength).rows, Rows(by_length.begin(), by_length.end()))
      << trial;
  EXPECT_EQ(CountOf(trial, CountBy::kVertex).rows, vertex_rows) << trial;
  return total > 0;
}

class CountTest : public ::testing::TestWithParam<std::string_view> {};

TEST_P(CountTest, EqualsTheLengthOfTheStream) {
  for (uint32_t seed = 0; seed < Seeds(500) && !HasFailure(); ++seed) {
    ExpectCountsOfStream(RandomTrial(GetParam(), seed, seed % 2 == 1), UINT64_MAX);
  }
}

// Formulas are used only on classes that are large enough to pay for them, and in a shard they
// start in the middle of a class.
TEST_P(CountTest, EqualsTheLengthOfTheStreamOnLargeClassesAndShards) {
  uint32_t compared = 0;
  for (uint32_t seed = 0; seed < Seeds(60) && !HasFailure(); ++seed) {
    Dice dice(seed);
    const bool clique = GetParam() == "clique";
    const uint32_t largest = GetParam() == "dissociation" ? 2
                             : GetParam().back() == '3'   ? 3
                             : GetParam().back() == '5'   ? 5
                                                          : 1;
    const uint32_t hubs = dice.Roll(clique ? 0 : 1, largest == 1 ? 3 : 2);
    Trial trial = {clique ? PlantedClique(hubs, dice.Roll(8, 10), dice)
                          : PlantedComponents(hubs, dice.Roll(12, 40), largest, dice),
                   {},
                   GetParam()};
    trial.question = {dice.Chance(35), dice.Roll(3, 7)};
    trial.question.most = trial.question.least + dice.Roll(0, 1);
    if (dice.Chance(20)) trial.question.through = {trial.sketch.size - 1};
    if (seed % 2 == 1) trial.shard = {seed % 3, 3};
    compared += ExpectCountsOfStream(trial, 1'000'000) ? 1 : 0;
  }
  EXPECT_GT(compared, Seeds(15));
}

INSTANTIATE_TEST_SUITE_P(Methods, CountTest, ::testing::ValuesIn(kAllMethods),
                         [](const auto& info) { return TestName(info.param); });

mpz_class Falling(uint32_t n, uint32_t factors) {
  mpz_class product = 1;
  for (uint32_t i = 0; i < factors; ++i) product *= n - i;
  return product;
}

// Dense graphs, in which the two arms of a path meet in every way.
TEST(ArmCountTest, EqualsTheOracle) {
  for (uint32_t seed = 0; seed < Seeds(40); ++seed) {
    Dice dice(seed);
    const uint32_t length = 6 + seed % 3;
    const Trial trial = {
        PlantedComponents(dice.Roll(2, 4), 6, 3, dice), {false, length, length}, "none"};
    EXPECT_EQ(CountOf(trial).total, Oracle(trial.sketch, trial.question).size()) << trial;
  }
}

TEST(CountTest, DoesNotOverflow) {
  EXPECT_EQ(CountOf({Complete(30), {false, 10, 10}}).total, 54513675216000UL);
  EXPECT_EQ(CountOf({Complete(21), {false, 21, 21}}).total.get_str(), "25545471085854720000");
  EXPECT_EQ(CountOf({Complete(35), {false, 35, 35}}).total, Falling(35, 35) / 2);
  // Past 64 bits, and past 128, inside the formula for one class.
  EXPECT_EQ(CountOf({CompleteBipartite(5, 5000), {false, 11, 11}}).total, Falling(5000, 6) * 60);
  Trial wide = {CompleteBipartite(7, 70000), {false, 15, 15}};
  EXPECT_EQ(CountOf(wide).total, Falling(70000, 8) * 2520);
}

TEST(CountTest, ShardsOfAHugeCountAddUp) {
  Dice dice(3);
  for (Trial trial :
       {Trial{CompleteBipartite(4, 300), {false, 7, 9}},
        Trial{PlantedClique(2, 25, dice), {false, 14, 15}}, Trial{Complete(25), {true, 12, 12}}}) {
    Rows sums = CountOf(trial, CountBy::kVertex).rows;
    for (uint32_t index = 0; index < 2; ++index) {
      trial.shard = {index, 2};
      for (const auto& [v, count] : CountOf(trial, CountBy::kVertex, 2).rows)
        sums[v].second -= count;
    }
    for (const auto& [v, rest] : sums) EXPECT_EQ(rest, 0) << v;
  }
}

// The values are those of OEIS A007764, A140517 and A288032.
TEST(CountTest, ThreadsAgreeWithPublishedGridCounts) {
  for (const unsigned threads : {1, 2, 5}) {
    EXPECT_EQ(CountOf({Grid(5), {.from = {0}, .to = {24}}}, CountBy::kTotal, threads).total, 8512);
    EXPECT_EQ(CountOf({Grid(5), {true}}, CountBy::kTotal, threads).total, 9349);
    EXPECT_EQ(CountOf({Grid(5), {false, 2}}, CountBy::kTotal, threads).total, 1530196);
  }
}

TEST(CountTest, AnInterruptedCountGivesNoNumber) {
  int polls = 0;
  Interrupt soon([&] { return ++polls > 10; });
  EXPECT_EQ(PlanOf({Grid(10), {false, 2}}).Count(CountBy::kTotal, 3, soon).status().code(),
            absl::StatusCode::kCancelled);
}

// Here for the thread sanitizer, which runs this suite.
TEST(CountTest, AListingOnThreadsHasAsManyAndCanBeDropped) {
  const Trial trial = {Complete(9), {false, 3, 7}, "none"};
  const Plan plan = PlanOf(trial);
  const auto open = [&] { return plan.Open(); };
  const SharingOptions options = {3, 2000, /*at_once=*/true};
  EXPECT_EQ(Drain(*ShareListing(open(), open, options), {.steps = 500}), Drain(*open()));
  const std::unique_ptr<Cursor> dropped = ShareListing(open(), open, options);
  for (Batch batch; dropped->steps() < 20'000; batch.Clear()) dropped->Fill(batch, {.steps = 500});
  EXPECT_FALSE(dropped->done());
}

}  // namespace
}  // namespace pathlift::testing
