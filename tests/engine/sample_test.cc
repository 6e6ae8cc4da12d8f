#include <gtest/gtest.h>

#include <algorithm>

#include "server/engine/direct/rejection.h"
#include "server/engine/instance/cut.h"
#include "tests/engine/harness.h"
#include "tests/engine/sampling.h"

namespace pathlift::testing {
namespace {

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
    instance->ToStored(batch);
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

TEST(SampleTest, SaysSoWhenTheAllowanceRunsOut) {
  const Trial hamiltonian = {Grid(20), {false, 400, 400}};
  EXPECT_TRUE(
      SampleOf(hamiltonian, {1, 1, 5'000'000}, absl::StatusCode::kResourceExhausted).empty());
}

}  // namespace
}  // namespace pathlift::testing
