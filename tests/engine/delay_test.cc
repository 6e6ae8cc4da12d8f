// The most steps between two outputs, while n grows a hundredfold around a fixed modulator.

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

constexpr uint32_t kHubs = 2;
// The paper's bounds are asymptotic. This is the constant that we hold ourselves to.
constexpr uint64_t kConstant = 16;

struct Planted {
  std::string_view method;
  uint32_t small;  // Free vertices or components; the large graph has a hundred times as many.
  std::vector<Question> questions;
};

// Every class, symmetric ones too: with fewer core vertices than hubs, and with none.
std::vector<Question> Questions(std::initializer_list<uint32_t> lengths) {
  std::vector<Question> questions;
  for (const uint32_t k : lengths) {
    questions.push_back({false, k, k});
    if (k >= 3) questions.push_back({true, k, k});
  }
  return questions;
}

Sketch Plant(std::string_view method, uint32_t size) {
  Dice dice(7);
  Sketch sketch = {kHubs, {}};
  if (method == "clique") {
    AddCopies(sketch, Complete(size), 1);
  } else {
    AddCopies(sketch,
              Complete(method == "vertex-cover"   ? 1
                       : method == "dissociation" ? 2
                                                  : 3),
              size);
  }
  JoinHubs(sketch, kHubs, 80, dice);
  return sketch;
}

// O(n m k^2) for the cover, O(n |X| 2^r) for components, O(n |X|) for the clique.
uint64_t PapersBound(const Trial& trial, const Kernel& kernel) {
  const uint64_t n = trial.sketch.size;
  const uint64_t k = trial.question.most;
  if (kernel.type.family == Family::kCover) return n * trial.sketch.edges.size() * k * k;
  const uint64_t routes =
      kernel.type.family == Family::kClique ? 1 : 1U << kernel.type.component_size;
  return kConstant * n * kHubs * routes;
}

// Over the next `most` solutions, and up to the end if that comes first.
uint64_t LargestGap(Cursor& cursor, size_t most, uint64_t before) {
  uint64_t largest = 0;
  for (size_t i = 0; i < most && !cursor.done(); ++i) {
    Drain(cursor, {}, 1);
    largest = std::max(largest, cursor.steps() - before);
    before = cursor.steps();
  }
  return largest;
}

// Streams are too long to read whole, so each class is entered by a seek to its kernel solutions.
void CheckDelay(const Trial& trial, const std::shared_ptr<const LabeledGraph>& graph,
                size_t& classes) {
  Interrupt never;
  const Plan plan = *Plan::Make(graph, ToQuery(trial), {}, never);
  const Kernel& kernel = *plan.kernel();
  // Our own bound for the cover is linear too, and far below the paper's.
  const uint64_t bound =
      std::min(PapersBound(trial, kernel), 8 * kConstant * kHubs * trial.sketch.size);
  SCOPED_TRACE(::testing::Message() << trial.method << " n=" << trial.sketch.size << " k="
                                    << trial.question.most << " cycles=" << trial.question.cycles);
  EXPECT_LE(LargestGap(*plan.Open(), 20000, 0), bound);

  Trial inside = trial;
  inside.sketch.edges.clear();
  for (Vertex v = 0; v < trial.sketch.size; ++v) {
    for (const Vertex w : kernel.graph.Neighbors(v)) inside.sketch.edges.emplace_back(v, w);
    if (kernel.roles[v] == Role::kDropped) inside.question.avoid.push_back(v);
  }
  const Lengths reduced = kernel.Reduce({trial.question.least, trial.question.most});
  inside.question.least = inside.question.most = reduced.min;
  // Classes of the kernel differ in their first solutions; a sample of those is lifted.
  std::set<std::vector<Vertex>> seen;
  const std::unique_ptr<Cursor> solver = PlanOf(inside).Open();
  for (const Solution& solution : Drain(*solver, {}, 30000)) {
    Solution cells = solution;
    std::ranges::replace_if(
        cells, [&](Vertex v) { return kernel.IsFree(v); }, kNoVertex);
    if (!seen.insert(cells).second) continue;
    ++classes;
    EXPECT_LE(LargestGap(**plan.Lift(solution), 3000, 0), bound);
    const std::unique_ptr<Cursor> cursor = plan.Open();
    if (cursor->SeekAfter(solution).ok()) {
      EXPECT_LE(LargestGap(*cursor, 3000, cursor->steps()), bound);
    }
  }
}

TEST(DelayTest, StaysUnderThePapersBoundForStreamingAndLifting) {
  const std::vector<Planted> families = {{"vertex-cover", 40, Questions({1, 2, 3, 4, 5})},
                                         {"dissociation", 30, Questions({2, 3, 5, 6, 8})},
                                         {"components:3", 20, Questions({3, 4, 7, 8})},
                                         {"clique", 12, Questions({3, 5, 6, 11})}};
  for (const auto& [method, small, questions] : families) {
    size_t classes = 0;
    for (const uint32_t size : {small, 10 * small, 100 * small}) {
      Trial trial = {Plant(method, size), {}, method, kHubs, true};
      const auto graph = ToGraph(trial.sketch);
      for (const Question& question : questions) {
        trial.question = question;
        CheckDelay(trial, graph, classes);
      }
    }
    EXPECT_GT(classes, 20) << method;
  }
}

// Symmetric classes to their very end, where ordering the mirror slots leaves few candidates.
TEST(DelayTest, SymmetricClassesThrowNoLongRunAway) {
  const std::vector<Trial> trials = {{CompleteBipartite(1, 300), {false, 3, 3}, "vertex-cover", 1},
                                     {CompleteBipartite(2, 300), {true, 4, 4}, "vertex-cover", 2},
                                     {Plant("dissociation", 100), {false, 5, 5}, "dissociation", 2},
                                     {Complete(40), {false, 3, 3}, "clique", 0},
                                     {Complete(24), {true, 4, 4}, "clique", 0}};
  for (const Trial& trial : trials) {
    const std::unique_ptr<Cursor> cursor = PlanOf(trial).Open();
    EXPECT_LE(LargestGap(*cursor, SIZE_MAX, 0), kConstant * trial.sketch.size) << trial.method;
  }
}

TEST(DelayTest, TheFirstLongPathOfACliqueTakesLinearlyManySteps) {
  const Trial trial = {Plant("clique", 800), {false, 700, 700}, "clique", kHubs};
  EXPECT_LE(LargestGap(*PlanOf(trial).Open(), 500, 0), kConstant * kHubs * trial.sketch.size);
}

}  // namespace
}  // namespace pathlift::testing
