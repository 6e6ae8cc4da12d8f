#include "server/engine/plan/estimate.h"

#include "server/engine/plan/trees.h"
#include "server/engine/tree/probe.h"

namespace pathlift {

uint32_t Profile::SplitDepth(uint32_t parts) const {
  // A part may spend a 30th of its share above the split. That is capped, since a count does not
  // visit what lies below. More is spent where the pieces would be too few to even out.
  const double affordable = std::clamp(TotalSteps() / (30.0 * parts), 1e5, 1e6 + 1e4 * parts);
  const double fewest_pieces = 500.0 * parts;
  const double bearable = 2e7 + 1e5 * parts;
  uint32_t depth = 1;
  for (double above = levels.empty() ? 0 : levels[0].steps; depth < levels.size(); ++depth) {
    above += levels[depth].steps;
    if (above > (levels[depth - 1].members < fewest_pieces ? bearable : affordable)) break;
  }
  return depth;
}

double EstimateListing(const Problem& problem, uint32_t effort, Interrupt& interrupt) {
  // A run costs its pattern, here and again in the client; a value costs far less than a step.
  const auto as_pairs = [](auto& tree) {
    Pairs pairs;
    if (!tree.AsPairs(pairs)) return -1.0;
    const auto outer = static_cast<double>(pairs.outer.size());
    const auto inner = static_cast<double>(pairs.inner.size());
    return inner + outer * (4 + static_cast<double>(pairs.pattern.size()) / 2 + inner / 8);
  };
  return WithTree(problem, [&](auto tree) {
    return Prober(tree, as_pairs).Run(300 * effort, 300'000ULL * effort, interrupt).TotalSteps();
  });
}

double EstimateCounting(const Problem& problem, uint32_t effort, Interrupt& interrupt) {
  const auto in_one_go = [](auto& tree) {
    if constexpr (requires { tree.started(); }) {
      if (tree.started()) return tree.StepsToCount();
    }
    return StepsToCountEnds(tree);
  };
  return WithTree(problem, [&](auto tree) {
    return Prober(tree, in_one_go).Run(300 * effort, 300'000ULL * effort, interrupt).TotalSteps();
  });
}

uint32_t ShardDepth(const Problem& problem, uint32_t shards, Interrupt& interrupt) {
  if (shards == 1) return 0;
  return WithTree(problem, [&](auto tree) {
    const auto never = [](auto&) { return -1.0; };
    return Prober(tree, never).Run(2000, 3'000'000, interrupt).SplitDepth(shards);
  });
}

}  // namespace pathlift
