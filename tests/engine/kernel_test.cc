// Modulators, the cases in which the paper's text falls short, and precomputing.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <bit>

#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

using ::testing::HasSubstr;

// Checks the number of solutions, and that the kernel alone has one too.
void ExpectSolutions(const Trial& trial, size_t count) {
  SCOPED_TRACE(::testing::Message() << trial);
  const Plan plan = PlanOf(trial);
  const std::vector<Solution> stream = Drain(*plan.Open());
  EXPECT_EQ(stream.size(), count);
  EXPECT_EQ(Normalized(stream, trial), Oracle(trial.sketch, trial.question));
  size_t lifted = 0;
  for (const Solution& solution : stream) {
    if (const auto lift = plan.Lift(solution); lift.ok()) lifted += Drain(**lift).size();
  }
  EXPECT_EQ(lifted, count);
}

TEST(PaperCorrectionTest, AStarKeepsTwoPendants) {
  ExpectSolutions({Digits("01 02 03"), {false, 3, 3}, "vertex-cover", 1}, 3);
}

TEST(PaperCorrectionTest, TheOneLongComponentIsKept) {
  ExpectSolutions({Digits("01 02 03 04 05 06 07 78"), {false, 4, 4}, "dissociation", 1}, 6);
}

TEST(PaperCorrectionTest, ACycleAwayFromTheModulatorIsKept) {
  ExpectSolutions({Digits("01 02 03 04 56 67 57"), {true, 3, 3}, "components:3", 1}, 1);
}

TEST(PaperCorrectionTest, TheCliqueKernelNeverReducesKToNothing) {
  const Trial trial = {Complete(10), {false, 3, 3}, "clique", 0};
  EXPECT_EQ(PlanOf(trial).kernel()->Reduce({3, 3}).ToString(), "3");
  ExpectSolutions(trial, 360);
}

TEST(PaperCorrectionTest, ATinyCliqueIsItsOwnKernel) {
  ExpectSolutions({Complete(3), {false, 3, 3}, "clique", 0}, 3);
}

TEST(PaperCorrectionTest, IsolatedVerticesArePaths) {
  for (const std::string_view method : kKernelMethods) {
    ExpectSolutions({{7, {{0, 1}}}, {false, 1, 1}, method}, 7);
    ExpectSolutions({{5, {}}, {false, 1, 1}, method}, 5);
  }
}

TEST(PaperCorrectionTest, AReverseIsNoSecondSolution) {
  for (const std::string_view method : kKernelMethods) {
    ExpectSolutions({Digits("01 12 23"), {false, 4, 4}, method}, 1);
  }
}

TEST(ModulatorTest, AWrongOneIsRefusedWithAWitness) {
  const auto refusal = [](std::string_view method) {
    const absl::Status status = TryPlan({Digits("01 12 23"), {}, method, 1}).status();
    EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument);
    return std::string(status.message());
  };
  EXPECT_THAT(refusal("vertex-cover"), HasSubstr("the edge '1' - '2' is not covered"));
  EXPECT_THAT(refusal("dissociation"), HasSubstr("it holds '1', '2', '3'"));
  EXPECT_THAT(refusal("clique"), HasSubstr("the edge '1' - '3' is missing"));
}

// Whether the vertices in `set` are a clique (largest = 0) or have no larger component.
bool IsSimple(const Sketch& sketch, uint32_t set, uint32_t largest) {
  std::vector<uint32_t> reach(sketch.size);
  int edges = 0;
  for (uint32_t round = 0; round < sketch.size; ++round) {
    for (const auto& [a, b] : sketch.edges) {
      if ((set >> a & set >> b & 1) == 0) continue;
      reach[a] = reach[b] = reach[a] | reach[b] | 1U << a | 1U << b;
      edges += round == 0 ? 1 : 0;
    }
  }
  if (largest == 0) return 2 * edges == std::popcount(set) * (std::popcount(set) - 1);
  return std::ranges::all_of(reach, [&](uint32_t r) { return std::popcount(r) <= int(largest); });
}

TEST(ModulatorTest, IsValidMinimalAndWithinThePapersFactor) {
  const std::vector<std::pair<std::string_view, uint32_t>> kinds = {
      {"clique", 0}, {"vertex-cover", 1}, {"dissociation", 2}, {"components:4", 4}};
  for (uint32_t seed = 0; seed < 400; ++seed) {
    Dice dice(seed);
    const auto& [method, largest] = kinds[seed % kinds.size()];
    const Trial trial = {RandomSketch(dice.Roll(1, 9), dice.Roll(10, 90), false, dice), {}, method};
    const uint32_t all = (1U << trial.sketch.size) - 1;
    const std::vector<Vertex> modulator = PlanOf(trial).kernel()->modulator;
    uint32_t rest = all;
    for (const Vertex v : modulator) rest ^= 1U << v;
    ASSERT_TRUE(IsSimple(trial.sketch, rest, largest)) << trial;
    for (const Vertex v : modulator) ASSERT_FALSE(IsSimple(trial.sketch, rest | 1U << v, largest));
    size_t smallest = modulator.size();
    for (uint32_t set = 0; set <= all; ++set) {
      if (!IsSimple(trial.sketch, set, largest)) continue;
      smallest = std::min<size_t>(smallest, std::popcount(all ^ set));
    }
    ASSERT_LE(modulator.size(), (std::max(largest, 1U) + 1) * smallest) << trial;
  }
}

TEST(PlanTest, AutoChoosesByStructure) {
  Dice dice(1);
  Sketch windmill = {1, {}};
  AddCopies(windmill, Complete(2), 50);
  JoinHubs(windmill, 1, 100, dice);
  const auto method = [](const Sketch& sketch) {
    return PlanOf({sketch, {false, 5, 5}}).kernel_name();
  };
  EXPECT_EQ(method(CompleteBipartite(3, 100)), "vertex-cover");
  EXPECT_EQ(method(PlantedClique(2, 40, dice)), "clique");
  EXPECT_EQ(method(windmill), "dissociation");
  EXPECT_EQ(method(Grid(20)), "none");
}

// The cover is a third of the graph, and few probes of its signatures find the clique, where nearly
// all the work lies.
TEST(PlanTest, AutoIsNotMisledByAClusterAmongLeaves) {
  for (uint32_t seed = 0; seed < 4; ++seed) {
    Dice dice(seed);
    Sketch sketch = Complete(40);
    for (; sketch.size < 1600; ++sketch.size) {
      for (uint32_t edges = sketch.size % 3 == 0 ? 2 : 1; edges > 0; --edges)
        sketch.edges.emplace_back(sketch.size, dice.Roll(0, std::min(sketch.size, 400U) - 1));
    }
    EXPECT_EQ(PlanOf({sketch, {true, 5, 5}}).kernel_name(), "none") << seed;
  }
}

TEST(PlanTest, IdsTellStreamsApart) {
  const Trial trial = {CompleteBipartite(3, 20), {false, 5, 5}};
  std::vector<Trial> trials(6, trial);
  trials[1].method = "none";
  trials[2].question.most = 6;
  trials[3].question.from = {4};
  trials[4].question.to = {4};
  trials[5].shard = {1, 2};
  std::set<std::string> ids;
  for (const Trial& other : trials) ids.insert(PlanOf(other).id());
  EXPECT_EQ(ids.size(), trials.size());
  EXPECT_TRUE(ids.contains(PlanOf(trial).id()));
}

TEST(PlanTest, PrecomputingIsRefusedPastItsCap) {
  const Trial trial = {CompleteBipartite(6, 30), {false, 9, 9}, "vertex-cover", -1, true};
  EXPECT_TRUE(TryPlan(trial).ok());
  EXPECT_EQ(TryPlan(trial, {.precompute_bytes = 1000}).status().code(),
            absl::StatusCode::kResourceExhausted);
}

TEST(PlanTest, ConstraintsCanBeInterruptedAtEveryPoll) {
  for (const bool directed : {false, true}) {
    Trial trial = {CompleteBipartite(5, 40'000),
                   {.least = 2, .most = 15, .through = {1, 2}, .avoid = {0}}};
    trial.sketch.directed = directed;
    const auto graph = ToGraph(trial.sketch);
    for (int allowed = 0;; ++allowed) {
      int polls = 0;
      Interrupt interrupt([&] { return ++polls > allowed; });
      const absl::StatusOr<Plan> plan = Plan::Make(graph, ToQuery(trial), {}, interrupt);
      if (!plan.ok()) {
        ASSERT_EQ(plan.status(), Interrupt::Error());
        continue;
      }
      EXPECT_GT(allowed, 3);
      EXPECT_EQ(plan->id(), PlanOf(trial).id());
      break;
    }
  }
}

TEST(PlanTest, EveryMethodCanBeInterruptedWhilePlanning) {
  const auto graph = ToGraph(Grid(200));
  for (const std::string_view method : kAllMethods) {
    Interrupt at_once([] { return true; });
    const Query query = ToQuery({{}, {false, 20, 20}, method});
    EXPECT_EQ(Plan::Make(graph, query, {}, at_once).status().code(), absl::StatusCode::kCancelled);
  }
}

}  // namespace
}  // namespace pathlift::testing
