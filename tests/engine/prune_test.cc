// Each of the pruner's tests alone, against brute force.

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "server/engine/prune/pruner.h"
#include "server/engine/prune/tests.h"
#include "server/engine/prune/way_finder.h"
#include "server/engine/prune/witness.h"
#include "tests/engine/harness.h"

namespace pathlift::testing {
namespace {

// A random question to the pruner, which the oracle answers as a query.
struct Puzzle {
  explicit Puzzle(uint32_t seed) {
    Dice dice(seed);
    const uint32_t size = dice.Roll(3, 9);
    const bool directed = dice.Chance(50);
    acyclic = directed && dice.Chance(30);
    sketch = RandomSketch(size, dice.Roll(150, 330) / size, directed, dice);
    if (acyclic) std::erase_if(sketch.edges, [](auto arc) { return arc.first > arc.second; });
    graph = ToGraph(sketch)->graph;
    question.from = dice.Chance(80) ? Solution{0} : Solution{0, 1};
    const uint32_t ends = dice.Chance(30) ? 100 : 15;
    for (uint32_t v = 1; v < size; ++v) {
      if (dice.Chance(ends) || v + 1 == size) question.to.push_back(v);
      if (v > 1 && dice.Chance(8)) question.avoid.push_back(v);
    }
    for (uint32_t count = dice.Chance(50) ? 0 : dice.Roll(1, 3); count > 0; --count) {
      const uint32_t v = dice.Roll(1, size - 1);
      if (!Has(question.through, v)) question.through.push_back(v);
    }
    in_order = dice.Chance(50);
    question.least = dice.Chance(40) ? 1 : dice.Roll(2, size);
    question.most = dice.Chance(40) ? 99 : question.least + dice.Roll(0, 3);
  }

  static bool Has(const Solution& list, Vertex v) { return std::ranges::count(list, v) > 0; }

  bool Solvable() const {
    Sketch arcs = sketch;  // As arcs, paths keep their direction in the oracle.
    if (!std::exchange(arcs.directed, true)) {
      for (const auto& [a, b] : sketch.edges) arcs.edges.emplace_back(b, a);
    }
    return std::ranges::any_of(Oracle(arcs, question), [&](Solution path) {
      std::erase_if(path, [&](Vertex v) { return !Has(question.through, v); });
      return !in_order || path == question.through;
    });
  }

  template <typename Use>
  bool Ask(Use use) const {
    const auto open = [&](Vertex v) { return !Has(question.avoid, v); };
    const auto last = [&](Vertex v) { return Has(question.to, v); };
    return use(Rest{graph,
                    question.from,
                    open,
                    last,
                    {question.least - 1, question.most - 1},
                    question.through,
                    in_order});
  }

  Sketch sketch;
  Graph graph;
  Question question;
  bool acyclic;
  bool in_order;
};

using Refuter = std::function<bool(const Residue&, Interrupt&)>;

// `exact` says on which puzzles the test must find every proof that reach has not.
void Check(const Refuter& refutes, const std::function<bool(const Puzzle&)>& exact) {
  uint32_t proofs = 0;
  for (uint32_t seed = 0; seed < 6000; ++seed) {
    const Puzzle puzzle(seed);
    const bool refuted = puzzle.Ask([&](const Rest& rest) {
      Interrupt never;
      Zeroed<uint32_t> scratch(puzzle.sketch.size);
      const Residue residue = Residue::Of(rest, scratch, never);
      if (residue.size() == 0 || residue.edges.empty())
        return refutes == nullptr ? ++proofs > 0 : true;
      return refutes != nullptr && refutes(residue, never) && ++proofs > 0;
    });
    if (!refuted && !exact(puzzle)) continue;
    ASSERT_EQ(refuted, !puzzle.Solvable()) << seed << ": " << Trial{puzzle.sketch, puzzle.question};
  }
  EXPECT_GT(proofs, 10);
}

bool Never(const Puzzle& /*puzzle*/) { return false; }
bool OwesNothing(const Puzzle& puzzle) { return puzzle.question.through.empty(); }

TEST(PrunerTest, ReachIsExactWithoutALowerBound) {
  Check(nullptr,
        [](const Puzzle& puzzle) { return OwesNothing(puzzle) && puzzle.question.least == 1; });
}

TEST(PrunerTest, BlocksAreExactForOneThroughVertexWithoutArcs) {
  Check(BlocksRefute, [](const Puzzle& puzzle) {
    const Question& question = puzzle.question;
    return !puzzle.sketch.directed && question.through.size() == 1 && question.from.size() == 1 &&
           question.least == 1 && question.most == 99;
  });
}

TEST(PrunerTest, TheTourIsSound) { Check(TourRefutes, Never); }
TEST(PrunerTest, TheFlowIsSound) { Check(FlowRefutes, Never); }
TEST(PrunerTest, TheMatchingIsSound) { Check(MatchingRefutes, Never); }

TEST(PrunerTest, WalksAreExactWithoutCycles) {
  Check(WalksRefute, [](const Puzzle& puzzle) { return puzzle.acyclic && OwesNothing(puzzle); });
}

TEST(PrunerTest, WitnessesAreExact) {
  Check([](const Residue& residue, Interrupt& never) { return WitnessesRefute(residue, never); },
        OwesNothing);
}

TEST(PrunerTest, AFullTableOrAnInterruptProvesNothingFalse) {
  Check(
      [](const Residue& residue, Interrupt& never) { return WitnessesRefute(residue, never, 600); },
      Never);
  for (uint32_t seed = 0; seed < 3000; ++seed) {
    const Puzzle puzzle(seed);
    Interrupt never;
    Allowance brief(never, seed % 500);
    const bool refuted = puzzle.Ask([&](const Rest& rest) {
      return Pruner(puzzle.sketch.size).Refutes(rest, Rigour::kThorough, brief);
    });
    ASSERT_FALSE(refuted && puzzle.Solvable()) << seed;
  }
}

TEST(PrunerTest, WitnessesAreExactForTwoArms) {
  for (uint32_t seed = 0; seed < 1500; ++seed) {
    Dice dice(seed);
    Sketch sketch = RandomSketch(9, dice.Roll(15, 35), false, dice);
    sketch.edges.emplace_back(0, 1);
    const uint32_t left = dice.Roll(1, 3);
    const uint32_t right = dice.Roll(1, 4);
    const auto fits = [&](const Solution& path) {
      return (path[left] == 0 && path[left + 1] == 1) || (path[right] == 1 && path[right + 1] == 0);
    };
    const bool exists =
        std::ranges::any_of(Oracle(sketch, {false, left + right + 2, left + right + 2}), fits);
    Interrupt never;
    const auto open = [](Vertex v) { return v > 1; };
    ASSERT_NE(exists, Pruner(9).RefutesArms(ToGraph(sketch)->graph, 1, right, 0, left, open,
                                            Rigour::kThorough, never))
        << seed;
  }
}

// One finder serves one first vertex after another, as it serves the choices of a node.
TEST(PrunerTest, TheWayFinderIsExact) {
  for (uint32_t seed = 0; seed < 3000; ++seed) {
    Puzzle puzzle(seed);
    Question& question = puzzle.question;
    question = {false, 2, seed % 2 == 0 ? 99 : 2 + seed % 5, {}, question.to, {}, question.avoid};
    WayFinder finder(puzzle.sketch.size);
    for (Vertex first = 0; first < puzzle.sketch.size; ++first) {
      if (Puzzle::Has(question.avoid, first)) continue;
      question.from = {first};
      Interrupt never;
      const Prospect prospect = finder.Explore(
          first, question.most == 99 ? WayFinder::kAnyRoom : question.most - 1,
          [&](Vertex v) { return puzzle.graph.Neighbors(v); },
          [&](Vertex v, uint32_t) { return !Puzzle::Has(question.avoid, v); },
          [&](Vertex v) { return Puzzle::Has(question.to, v); }, never);
      ASSERT_EQ(prospect == Prospect::kWay, puzzle.Solvable()) << seed;
      if (prospect == Prospect::kWay) finder.Forget();
    }
  }
}

}  // namespace
}  // namespace pathlift::testing
