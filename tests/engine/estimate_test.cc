#include "server/engine/estimate/estimate.h"

#include <gtest/gtest.h>

#include <cmath>

#include "tests/engine/counting.h"

namespace pathlift::testing {
namespace {

CountEstimate EstimateOf(const Plan& plan, uint64_t seed, uint64_t steps) {
  Interrupt never;
  return *plan.EstimateCount({seed, steps}, never);
}

// How the estimates of queries with known counts have fared.
struct Record {
  // Nothing is noted if the counter declines.
  void Add(const Plan& plan, const mpz_class& count, uint64_t seed, uint64_t steps) {
    Interrupt never;
    const absl::StatusOr<CountEstimate> estimate = plan.EstimateCount({seed, steps}, never);
    if (!estimate.ok()) return;
    const double ratio = mpq_class(estimate->value, count).get_d();
    ++estimates;
    ratios += ratio;
    squares += (ratio - 1) * (ratio - 1);
    if (!estimate->interval) return;
    ++intervals;
    misses += count < estimate->interval->low || count > estimate->interval->high ? 1 : 0;
  }

  void ExpectHonest() const {
    ::testing::Test::RecordProperty("intervals", static_cast<int>(intervals));
    ::testing::Test::RecordProperty("misses", static_cast<int>(misses));
    EXPECT_LE(misses, (1 - CountEstimate::kConfidence) * intervals + 1) << "of " << intervals;
    EXPECT_NEAR(ratios, estimates, 4 * std::sqrt(squares));
  }

  double estimates = 0;
  double intervals = 0;
  double misses = 0;
  double ratios = 0;
  double squares = 0;
};

class EstimateTest : public ::testing::TestWithParam<std::string_view> {};

TEST_P(EstimateTest, CoversTheOracleOnEveryKindOfQuery) {
  Record record;
  for (uint32_t seed = 0; seed < Seeds(1000); ++seed) {
    Trial trial = RandomTrial(kAllMethods[seed / 2 % kAllMethods.size()], seed, seed % 2 == 1);
    trial.counter = GetParam();
    const size_t count = Oracle(trial.sketch, trial.question).size();
    if (count > 0) record.Add(PlanOf(trial, {.task = Task::kCount}), count, seed, 100'000);
  }
  record.ExpectHonest();
  EXPECT_GT(record.intervals, Seeds(300));
}

// From samples that are far too small up to ones that will do, on trees with heavy tails.
TEST_P(EstimateTest, CoversSkewedCountsOrGivesNoInterval) {
  Dice dice(1);
  const std::vector<Trial> trials = {{Grid(5), {false, 2, UINT32_MAX, {0}, {24}}},
                                     {Grid(5), {true, 3}},
                                     {Grid(5), {false, 25, 25}},
                                     {PowerLaw(300, 900, false, dice), {false, 5, 5}},
                                     {PowerLaw(100, 500, true, dice), {true, 6, 6}}};
  Record record;
  for (Trial trial : trials) {
    const mpz_class count = CountBySome(trial)->total;
    trial.counter = GetParam();
    const Plan plan = PlanOf(trial, {.task = Task::kCount});
    for (uint32_t seed = 0; seed < Seeds(80); ++seed) {
      record.Add(plan, count, seed, 200'000ULL << (seed % 5));
    }
  }
  record.ExpectHonest();
  EXPECT_GT(record.intervals, Seeds(50));
  if (GetParam() == "search") {
    EXPECT_LT(record.intervals, record.estimates);
  }
}

// Layers of three vertices, each with an arc to every vertex of the next.
TEST_P(EstimateTest, GoesBeyondTheRangeOfADouble) {
  constexpr uint32_t kLayers = 700;
  Trial trial = {{3 * kLayers, {}, true}, {false, kLayers, kLayers, {0}}, "none"};
  for (uint32_t v = 0; v + 3 < 3 * kLayers; ++v) {
    for (uint32_t i = 0; i < 3; ++i) trial.sketch.edges.emplace_back(v, v / 3 * 3 + 3 + i);
  }
  trial.counter = GetParam();
  mpz_class count;
  mpz_ui_pow_ui(count.get_mpz_t(), 3, kLayers - 1);
  const CountEstimate estimate = EstimateOf(PlanOf(trial, {.task = Task::kCount}), 1, 20'000'000);
  ASSERT_TRUE(estimate.interval) << estimate.basis;
  EXPECT_LE(estimate.interval->low, count);
  EXPECT_GE(estimate.interval->high, count);
  EXPECT_LT(estimate.interval->high, 2 * estimate.interval->low);
}

INSTANTIATE_TEST_SUITE_P(Each, EstimateTest, ::testing::Values("search", "rejection"),
                         [](const auto& info) { return TestName(info.param); });

TEST(Estimate, FollowsItsSeed) {
  const Plan plan = PlanOf({Grid(12), {false, 30, 30}}, {.task = Task::kCount});
  EXPECT_EQ(EstimateOf(plan, 1, 1'000'000).value, EstimateOf(plan, 1, 1'000'000).value);
  EXPECT_NE(EstimateOf(plan, 1, 1'000'000).value, EstimateOf(plan, 2, 1'000'000).value);
}

TEST(Estimate, GivesNoIntervalWithoutASolutionInSight) {
  const Plan plan = PlanOf({Grid(12), {true, 144, 144}, "none"}, {.task = Task::kCount});
  EXPECT_FALSE(EstimateOf(plan, 1, 100'000).interval);
}

TEST(Estimate, BoundsAreRoundedOutward) {
  EXPECT_EQ(SpellRounded(999'999, Rounding::kUp), "999999");
  EXPECT_EQ(SpellRounded(9'999'991, Rounding::kDown), "9.99999e+6");
  EXPECT_EQ(SpellRounded(9'999'991, Rounding::kUp), "1.00000e+7");
  EXPECT_EQ(SpellRounded(1'234'567, Rounding::kNearest), "1.23457e+6");
}

}  // namespace
}  // namespace pathlift::testing
