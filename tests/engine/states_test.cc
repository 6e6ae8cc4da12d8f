// Each counter through states, forced in turn, against the oracle.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "server/base/race.h"
#include "server/engine/states/anneal_order.h"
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

// Cliques in a ring, in which so many edges in a hundred have had one end moved at random.
Sketch LinkedCliques(uint32_t cliques, uint32_t size, uint32_t percent, Dice& dice) {
  const uint32_t all = cliques * size;
  std::set<std::pair<uint32_t, uint32_t>> edges;
  for (uint32_t u = 0; u < all; ++u) {
    if (u % size == 0) edges.insert(std::minmax(u, (u + size + 1) % all));
    for (uint32_t v = u + 1; v % size != 0; ++v) {
      const uint32_t w = dice.Chance(percent) ? dice.Roll(0, all - 1) : v;
      if (w != u) edges.insert(std::minmax(u, w));
    }
  }
  return {all, {edges.begin(), edges.end()}};
}

absl::StatusOr<Counts> CountWith(std::string_view counter, Trial trial,
                                 CountBy by = CountBy::kTotal, size_t bytes = kTableBytes) {
  trial.counter = counter;
  return CountBySome(trial, by, bytes);
}

// The total and the counts by length must be those of the counter `trusted`.
void AssertSameTotals(std::string_view counter, std::string_view trusted, const Trial& trial) {
  const Counts expected = CountWith(trusted, trial, CountBy::kLength).value();
  ASSERT_EQ(CountWith(counter, trial).value().total, expected.total) << trial;
  ASSERT_EQ(CountWith(counter, trial, CountBy::kLength).value().rows, expected.rows) << trial;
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

// Totals come from states with sorted twins, and counts by vertex from states without.
TEST(SweepTest, LinkedCliquesAgreeWithTheMergedSearch) {
  for (uint32_t seed = 0; seed < Seeds(60); ++seed) {
    Dice dice(seed);
    Trial trial = {LinkedCliques(3, dice.Roll(4, 6), 8, dice), {seed % 5 == 0, 2}, "none"};
    if (seed % 3 == 0) Direct(trial.sketch, dice);
    if (dice.Chance(50)) trial.question.most = dice.Roll(4, 14);
    for (auto* list : {&trial.question.from, &trial.question.to, &trial.question.through}) {
      while (!trial.question.cycles && list->size() < 3 && dice.Chance(50))
        list->push_back(dice.Roll(0, 11));
    }
    ASSERT_NO_FATAL_FAILURE(AssertSameTotals("sweep", "merged", trial));
    ASSERT_EQ(CountWith("sweep", trial, CountBy::kVertex)->rows,
              CountWith("merged", trial, CountBy::kVertex)->rows)
        << trial;
  }
}

// Vertices with up to 64 undecided edges are compared.
TEST(SweepTest, HubsMayBeTwins) {
  for (const uint32_t others : {63, 64, 65, 66, 70})
    AssertSameTotals("sweep", "merged", {CompleteBipartite(2, others), {false, 2}, "none"});
}

// The bound on lengths takes 16 slots at a time.
TEST(SweepTest, TightBoundsOnWideFrontiersAgreeWithTheSearch) {
  for (const uint32_t side : {6, 12, 17}) {
    for (const bool cycles : {false, true})
      AssertSameTotals("sweep", "search", {Grid(side), {cycles, 2, 4}, "none"});
  }
}

// The bound on lengths keeps distances in bytes.
TEST(SweepTest, LongWaysAreNotTakenForNone) {
  for (const uint32_t size : {254, 255, 256, 257, 258, 600}) {
    Trial trial = {Ring(size), {false, 2, size - 1}, "none"};
    trial.sketch.edges.emplace_back(0, 2);
    AssertSameTotals("sweep", "search", trial);
    trial.question = {true, 3, size - 1};
    AssertSameTotals("sweep", "search", trial);
    trial.question = {false, 2, size - 1, {0}, {4}};
    AssertSameTotals("sweep", "search", trial);
  }
}

TEST(SweepTest, AnnealingImprovesCostlyOrdersOnly) {
  Dice dice(1);
  Interrupt never;
  const Graph cliques = ToGraph(LinkedCliques(7, 8, 8, dice))->graph;
  const SweepOrder grown = FindSweepOrder(cliques, {}, never).value();
  for (const bool sorts_twins : {false, true}) {
    const SweepOrder annealed = AnnealOrder(cliques, grown, sorts_twins, never);
    EXPECT_TRUE(std::ranges::is_permutation(annealed.vertices, grown.vertices));
    EXPECT_LT(annealed.states, grown.states / 2);
  }
  for (const uint32_t side : {4, 40}) {  // Too cheap to be worth it, and too large.
    const Graph grid = ToGraph(Grid(side))->graph;
    const SweepOrder order = FindSweepOrder(grid, {}, never).value();
    Interrupt meter;
    EXPECT_EQ(AnnealOrder(grid, order, true, meter).vertices, order.vertices);
    EXPECT_EQ(meter.work(), 0);
  }
}

// Twins are so cheap that annealing would put more of them on the frontier than it has slots.
TEST(SweepTest, AnnealingKeepsTheFrontierNarrow) {
  constexpr uint32_t kHubs = 20;
  const Graph graph = ToGraph(CompleteBipartite(kHubs, kWidestFrontier + 4))->graph;
  SweepOrder hubs_first = {std::vector<Vertex>(graph.vertex_count()), 1e12};
  std::iota(hubs_first.vertices.begin(), hubs_first.vertices.end(), 0);
  Interrupt never;
  const std::vector<Vertex> order = AnnealOrder(graph, hubs_first, true, never).vertices;
  // All that comes before the last hub is on the frontier.
  const auto last_hub =
      std::find_if(order.rbegin(), order.rend(), [](Vertex v) { return v < kHubs; });
  EXPECT_LE(order.rend() - last_hub, kWidestFrontier);
}

TEST(TwoEndedTest, TotalsEqualTheOracle) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(3000); ++seed) {
    Trial trial = StateTrial("two-ended", seed);
    trial.question.cycles = false;
    trial.question.through.clear();
    const absl::StatusOr<Counts> counts = CountBySome(trial, CountBy::kLength);
    if (!counts.ok()) {
      ASSERT_FALSE(trial.sketch.directed || trial.question.from.size() == 1) << trial;
      continue;
    }
    const std::vector<Solution> solutions = Oracle(trial.sketch, trial.question);
    std::map<uint32_t, mpz_class> lengths;
    for (const Solution& solution : solutions) ++lengths[solution.size()];
    ASSERT_EQ(counts->rows, decltype(Counts::rows)(lengths.begin(), lengths.end())) << trial;
    ASSERT_EQ(CountBySome(trial)->total, solutions.size()) << trial;
    solvable += solutions.empty() ? 0 : 1;
  }
  EXPECT_GT(solvable, Seeds(1000));
}

// These families are too large to try all pairs, and have twins.
TEST(TwoEndedTest, LinkedCliquesAgreeWithTheMergedSearch) {
  for (uint32_t seed = 0; seed < Seeds(60); ++seed) {
    Dice dice(seed);
    Trial trial = {LinkedCliques(3, dice.Roll(6, 8), 8, dice), {false, dice.Roll(1, 9)}, "none"};
    trial.question.most = dice.Roll(9, 14);
    if (seed % 3 == 0) Direct(trial.sketch, dice);
    if (seed % 4 != 0) {
      trial.question.from = {dice.Roll(0, 8), dice.Roll(0, 8)};
      trial.question.to = {dice.Roll(9, 17)};
    }
    ASSERT_NO_FATAL_FAILURE(AssertSameTotals("two-ended", "merged", trial));
  }
}

TEST(TwoEndedTest, SetsOfEveryWidthAgreeWithTheMergedSearch) {
  Dice dice(1);
  for (const auto& [cliques, size] : {std::pair(8, 8), {13, 5}, {16, 8}, {43, 3}, {32, 8}}) {
    const Sketch sketch = LinkedCliques(cliques, size, 8, dice);
    AssertSameTotals("two-ended", "merged", {sketch, {false, 2, 8}, "none"});
  }
}

// Counts may pass 2^64, as long as the halves at one tip stay below 2^63.
TEST(TwoEndedTest, WithdrawsBeforeItOverflows) {
  AssertSameTotals("two-ended", "merged", {Complete(40), {false, 2, 23}, "none"});
  EXPECT_FALSE(CountWith("two-ended", {Complete(40), {false, 2, 24}, "none"}).ok());
}

TEST(TwoEndedTest, DeclinesWhatItCannotCount) {
  const auto declines = [](const Trial& trial, CountBy by = CountBy::kTotal) {
    return absl::IsFailedPrecondition(CountWith("two-ended", trial, by).status());
  };
  EXPECT_FALSE(declines({Ring(256), {false, 2, 5}, "none"}));
  EXPECT_TRUE(declines({Ring(257), {false, 2, 5}, "none"}));
  EXPECT_TRUE(declines({Complete(6), {true}, "none"}));
  EXPECT_TRUE(declines({Complete(6), {false, 2, 5, {}, {}, {0}}, "none"}));
  EXPECT_TRUE(declines({Complete(6), {false, 2, 5, {0, 1}, {0, 1, 2}}, "none"}));
  EXPECT_TRUE(declines({Complete(6), {false, 2, 5}, "none"}, CountBy::kVertex));
}

TEST(TwoEndedTest, WithdrawsWhenItsMemoryIsFull) {
  Dice dice(1);
  const Trial trial = {LinkedCliques(3, 8, 15, dice), {false, 2, 10}, "none"};
  const mpz_class total = CountWith("merged", trial)->total;
  std::set<bool> outcomes;
  for (size_t bytes = 1000; bytes < 20'000'000; bytes += bytes / 2) {
    const absl::StatusOr<Counts> counts = CountWith("two-ended", trial, CountBy::kTotal, bytes);
    outcomes.insert(counts.ok());
    EXPECT_TRUE(counts.ok() ? counts->total == total : absl::IsFailedPrecondition(counts.status()));
  }
  EXPECT_EQ(outcomes.size(), 2);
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
