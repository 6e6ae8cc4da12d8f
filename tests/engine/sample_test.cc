#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "server/engine/direct/rejection.h"
#include "server/engine/instance/cut.h"
#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

std::vector<Solution> SampleOf(const Trial& trial, const SampleOptions& options,
                               absl::StatusCode expected = absl::StatusCode::kOk) {
  std::vector<Solution> samples;
  Interrupt never;
  const Plan plan = PlanOf(trial, {.task = Task::kCount});
  const absl::Status status = plan.Sample(options, never, [&](const Batch& batch) {
    batch.ForEach([&](Vertices drawn) { samples.emplace_back(drawn.begin(), drawn.end()); });
    return absl::OkStatus();
  });
  EXPECT_EQ(status.code(), expected) << status;
  return samples;
}

// Pearson's statistic, summed over many trials: a slight bias in all of them shows too.
class ChiSquared {
 public:
  void Add(const std::vector<double>& seen, const std::vector<double>& expected) {
    double statistic = 0;
    for (size_t i = 0; i < seen.size(); ++i) {
      statistic += (seen[i] - expected[i]) * (seen[i] - expected[i]) / expected[i];
    }
    const auto freedom = static_cast<double>(seen.size() - 1);
    EXPECT_LE(statistic, freedom + 6 * std::sqrt(2 * freedom) + 10);
    statistic_ += statistic;
    freedom_ += freedom;
  }

  void AddUniform(const Trial& trial, const std::vector<Solution>& samples,
                  const std::vector<Solution>& solutions) {
    SCOPED_TRACE(::testing::Message() << trial);
    ASSERT_FALSE(solutions.empty());
    std::vector<double> seen(solutions.size());
    for (const Solution& sample : samples) {
      ASSERT_TRUE(HasRightEnds(sample, trial.question));
      const Solution canonical = Canonical(sample, trial.question.cycles, trial.sketch.directed);
      const auto found = std::ranges::lower_bound(solutions, canonical);
      ASSERT_TRUE(found != solutions.end() && *found == canonical);
      ++seen[found - solutions.begin()];
    }
    const double each = static_cast<double>(samples.size()) / static_cast<double>(seen.size());
    Add(seen, std::vector(seen.size(), each));
  }

  // Both sides: samples that are too even are not independent.
  void ExpectPlausible() const {
    EXPECT_GT(freedom_, 30);
    EXPECT_NEAR(statistic_, freedom_, 4 * std::sqrt(2 * freedom_));
  }

 private:
  double statistic_ = 0;
  double freedom_ = 0;
};

class SampleTest : public ::testing::TestWithParam<std::string_view> {};

TEST_P(SampleTest, IsUniform) {
  ChiSquared test;
  for (uint32_t seed = 0; seed < Seeds(200) && !HasFailure(); ++seed) {
    const Trial trial = RandomTrial(GetParam(), seed, seed % 2 == 1);
    const std::vector<Solution> solutions = Oracle(trial.sketch, trial.question);
    if (solutions.size() > 4000) continue;
    const std::vector<Solution> samples = SampleOf(trial, {8 * solutions.size() + 10, seed});
    ASSERT_EQ(samples.size(), solutions.empty() ? 0 : 8 * solutions.size() + 10) << trial;
    if (!solutions.empty()) test.AddUniform(trial, samples, solutions);
  }
  test.ExpectPlausible();
}

INSTANTIATE_TEST_SUITE_P(Methods, SampleTest, ::testing::ValuesIn(kAllMethods),
                         [](const auto& info) { return TestName(info.param); });

TEST(SampleTest, DrawsFromLargeAndFromTightClassesAreUniform) {
  Dice dice(5);
  Sketch hubs = {26, {}};
  JoinHubs(hubs, 2, 70, dice);
  Sketch windmill = {1, {}};
  AddCopies(windmill, Complete(3), 10);
  AddCopies(windmill, Digits("01 12"), 10);
  JoinHubs(windmill, 1, 50, dice);
  ChiSquared test;
  for (const Trial& trial : {
           Trial{hubs, {false, 4, 5}, "vertex-cover", 2},
           Trial{windmill, {false, 4, 6}, "components:3", 1},
           Trial{CompleteBipartite(2, 25), {true, 4, 4}, "components:1", 2},
           Trial{CompleteBipartite(4, 5), {false, 9, 9}, "vertex-cover", 4},
       }) {
    const std::vector<Solution> solutions = Oracle(trial.sketch, trial.question);
    test.AddUniform(trial, SampleOf(trial, {8 * solutions.size(), 1}), solutions);
  }
  test.ExpectPlausible();
}

TEST(SampleTest, RejectionIsUniform) {
  ChiSquared test;
  Interrupt never;
  for (uint32_t seed = 0; seed < Seeds(400) && !HasFailure(); ++seed) {
    Trial trial = RandomTrial("none", seed, seed % 2 == 1);
    trial.question.most = std::min(trial.question.most, std::max(trial.question.least, 6U));
    const std::vector<Solution> solutions = Oracle(trial.sketch, trial.question);
    if (solutions.empty() || solutions.size() > 300) continue;
    const Query query = ToQuery(trial);
    const bool shares = seed % 4 == 1 && (query.sources.empty() || query.targets.empty());
    const auto instance = *MakeInstance(ToGraph(trial.sketch), query,
                                        shares ? Cut::kNone : Cut::kVertices, {}, never);
    RejectionSampler sampler(*instance, never);
    ASSERT_TRUE(sampler.usable()) << trial;
    Random random(seed);
    Batch batch;
    for (const size_t size = 8 * solutions.size(); batch.solution_count() < size;) {
      sampler.Draw(size - batch.solution_count(), random, never, batch);
    }
    instance->ToSource(batch, 0, 0);
    std::vector<Solution> samples;
    batch.ForEach([&](Vertices drawn) { samples.emplace_back(drawn.begin(), drawn.end()); });
    test.AddUniform(trial, samples, solutions);
  }
  test.ExpectPlausible();
}

// 200^12 walks overflow the table, so its weights are scaled. Two lengths have known shares, and by
// symmetry every vertex is equally often in the middle.
TEST(SampleTest, RejectionStaysUniformWhenWeightsAreScaled) {
  const Trial trial = {Complete(200), {false, 12, 13}, "none"};
  std::vector<double> middles(200);
  std::vector<double> lengths(2);
  for (const Solution& sample : SampleOf(trial, {37800, 1})) {
    ++middles[sample[6]];
    ++lengths[sample.size() - 12];
  }
  ChiSquared test;
  test.Add(middles, std::vector(200, 189.0));
  test.Add(lengths, {200, 188 * 200});
  test.ExpectPlausible();
}

TEST(SampleTest, TheSeedFixesTheSamples) {
  for (const Trial& trial :
       {Trial{Complete(30), {false, 20, 20}}, Trial{Grid(12), {false, 30, 30}}}) {
    const std::vector<Solution> samples = SampleOf(trial, {50, 1});
    EXPECT_EQ(samples.size(), 50);
    EXPECT_EQ(SampleOf(trial, {50, 1}), samples);
    EXPECT_NE(SampleOf(trial, {50, 2}), samples);
  }
}

TEST(SampleTest, SaysSoWhenTheBudgetRunsOut) {
  const Trial hamiltonian = {Grid(12), {false, 144, 144}};
  EXPECT_TRUE(
      SampleOf(hamiltonian, {1, 1, 5'000'000}, absl::StatusCode::kResourceExhausted).empty());
}

}  // namespace
}  // namespace pathlift::testing
