#ifndef PATHLIFT_TESTS_ENGINE_SAMPLING_H_
#define PATHLIFT_TESTS_ENGINE_SAMPLING_H_

// Draws samples, and tests that they are uniform.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "tests/engine/harness.h"

namespace pathlift::testing {

inline std::vector<Solution> SampleOf(const Trial& trial, const SampleOptions& options,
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

}  // namespace pathlift::testing

#endif  // PATHLIFT_TESTS_ENGINE_SAMPLING_H_
