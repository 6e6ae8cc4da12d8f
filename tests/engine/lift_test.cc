// The kernels as the paper defines them: their size, and the lifts of their solutions.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

using ::testing::HasSubstr;

// What any solver would find in the exported kernel.
std::vector<Solution> SolveKernel(const Kernel& kernel, const Trial& trial) {
  Sketch sketch = {trial.sketch.size, {}, trial.sketch.directed};
  const Graph graph = kernel.Unreversed();
  Question question = trial.question;
  for (uint32_t v = 0; v < sketch.size; ++v) {
    if (!std::ranges::binary_search(kernel.vertices, v)) question.avoid.push_back(v);
    for (const uint32_t w : graph.Neighbors(v)) sketch.edges.emplace_back(v, w);
  }
  const Lengths reduced = kernel.Reduce({question.least, question.most});
  question.least = reduced.min;
  question.most = reduced.max;
  return Oracle(sketch, question);
}

// For components: the modulator, and up to |X| rare or |X| + 1 kept components for each key.
size_t SizeBound(const Kernel& kernel) {
  const size_t l = kernel.modulator.size();
  const bool directed = kernel.graph.directed();
  if (kernel.type.family == Family::kCover && directed) return l + (l + 1) * (l + 1);
  if (kernel.type.family == Family::kCover) return 3 * l * (l + 1) / 2 + 1;
  if (kernel.type.family == Family::kClique) return l + std::max(l * l + l, 3 * l + 3);
  const size_t r = kernel.type.component_size;
  const size_t keys = r * ((directed ? (l + 1) * (l + 1) : (l + 1) * (l + 2) / 2) + 1);
  return l + keys * (l + 1) * r;
}

struct Shares {
  uint32_t solvable = 0;
  uint32_t shrunk = 0;
  uint32_t with_filler = 0;
};

void CheckLifts(const Trial& trial, Dice& dice, Shares& shares) {
  SCOPED_TRACE(::testing::Message() << trial);
  const Plan plan = PlanOf(trial);
  // The kernel is solved under the stored graph's numbers, and lifted by a plan that renumbers.
  const Plan in_place = PlanOf(trial, {.task = Task::kShrink});
  const Kernel& kernel = *in_place.kernel();
  EXPECT_LE(kernel.vertices.size(), SizeBound(kernel));
  std::vector<Solution> lifted;
  for (Solution solution : SolveKernel(kernel, trial)) {
    if (!trial.sketch.directed && dice.Chance(50)) std::ranges::reverse(solution);
    if (trial.question.cycles) {
      std::ranges::rotate(solution, solution.begin() + dice.Roll(0, solution.size() - 1));
    }
    absl::StatusOr<std::unique_ptr<Cursor>> lift = plan.Lift(solution);
    ASSERT_TRUE(lift.ok()) << lift.status();
    const std::vector<Solution> members = Drain(**lift);
    ASSERT_FALSE(members.empty());
    for (const Solution& path : members) ASSERT_TRUE(HasRightEnds(path, trial.question));
    lifted.insert(lifted.end(), members.begin(), members.end());
  }
  ASSERT_TRUE(Normalized(lifted, trial) == Oracle(trial.sketch, trial.question));
  if (lifted.empty()) return;
  ++shares.solvable;
  shares.shrunk += kernel.kept_count < kernel.free.size() ? 1 : 0;
  shares.with_filler += kernel.Filler({trial.question.least}).empty() ? 0 : 1;
}

class LiftTest : public ::testing::TestWithParam<std::string_view> {};

TEST_P(LiftTest, LiftsAreNonEmptyDisjointAndComplete) {
  Dice dice(1);
  Shares shares;
  for (uint32_t seed = 0; seed < Seeds(500) && !HasFailure(); ++seed) {
    CheckLifts(RandomTrial(GetParam(), seed, seed % 2 == 1), dice, shares);
  }
  EXPECT_GT(shares.solvable, Seeds(100));
  EXPECT_GT(shares.shrunk, shares.solvable / 5);
}

INSTANTIATE_TEST_SUITE_P(Kernels, LiftTest, ::testing::ValuesIn(kKernelMethods),
                         [](const auto& info) { return TestName(info.param); });

TEST(LiftTest, CliqueLiftsWithAFiller) {
  constexpr uint32_t kSeeds = 40;
  Shares shares;
  for (uint32_t seed = 0; seed < kSeeds && !HasFailure(); ++seed) {
    Dice dice(seed);
    const uint32_t hubs = seed % 2;
    Trial trial = {PlantedClique(hubs, dice.Roll(5 + 2 * hubs, 7), dice),
                   {},
                   "clique",
                   static_cast<int>(hubs)};
    trial.question = {dice.Chance(50), dice.Roll(3 * hubs + 4, trial.sketch.size)};
    if (dice.Chance(70)) trial.question.most = trial.question.least + dice.Roll(0, 1);
    CheckLifts(trial, dice, shares);
  }
  EXPECT_GT(shares.with_filler, kSeeds * 3 / 4);
}

TEST(LiftTest, EverySpellingLiftsAlike) {
  const Plan plan = PlanOf({CompleteBipartite(2, 9), {true, 4, 4}, "vertex-cover", 2});
  Solution cycle = {0, 2, 1, 3};
  const std::vector<Solution> expected = Drain(**plan.Lift(cycle));
  EXPECT_EQ(expected.size(), 1 + 9 * 8 / 2 - 3);
  for (int turn = 1; turn < 8; ++turn) {
    std::ranges::rotate(cycle, cycle.begin() + 1);
    if (turn == 4) std::ranges::reverse(cycle);
    EXPECT_EQ(Drain(**plan.Lift(cycle)), expected);
  }
}

TEST(LiftTest, SaysWhyALineIsNoKernelSolution) {
  Trial trial = {CompleteBipartite(2, 9), {false, 3, 3}, "vertex-cover", 2};
  const auto refusal = [&](const Solution& solution) {
    return std::string(PlanOf(trial).Lift(solution).status().message());
  };
  EXPECT_THAT(refusal({0, 10, 1}), HasSubstr("'10' is not in the kernel"));
  EXPECT_THAT(refusal({0, 11, 1}), HasSubstr("no vertex number 11"));
  EXPECT_THAT(refusal({0, 2, 0}), HasSubstr("'0' comes twice"));
  EXPECT_THAT(refusal({0, 1, 2}), HasSubstr("no edge '0' - '1'"));
  EXPECT_THAT(refusal({0, 2}), HasSubstr("it has 2 vertices"));
  EXPECT_THAT(refusal({}), HasSubstr("it has 0 vertices"));
  trial.question.from = {0};
  EXPECT_THAT(refusal({2, 1, 3}), HasSubstr("the query's ends"));
  trial = {trial.sketch, trial.question, "none"};
  EXPECT_THAT(refusal({0, 2, 1}), HasSubstr("needs a kernel"));
}

}  // namespace
}  // namespace pathlift::testing
