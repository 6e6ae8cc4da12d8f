#ifndef PATHLIFT_SERVER_ENGINE_TREE_WHOLE_SOLUTIONS_H_
#define PATHLIFT_SERVER_ENGINE_TREE_WHOLE_SOLUTIONS_H_

// A solution that has edges or a total is more than a vertex in the hole of a stem. A tree of
// such solutions makes each a node, whose only leaf is kItself, and accounts for it by itself. It
// hands over its last levels as a bundle.

#include <gmpxx.h>

#include <array>
#include <concepts>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/base/big.h"
#include "server/base/random.h"
#include "server/engine/batch.h"
#include "server/engine/tree/tally.h"
#include "server/engine/tree/tree.h"
#include "server/graph/decimal.h"

namespace pathlift {

// One solution, to be kept for later.
struct Found {
  std::vector<Vertex> vertices;
  std::vector<EdgeRow> rows = {};  // Empty unless the query's solutions have edges.
  Int128 cost = 0;
};

// Ranks that never fall, by their index. Past the last, each is the greatest Wide.
using Ranks = absl::FunctionRef<Wide(size_t)>;

inline constexpr std::array<Vertex, 1> kItself = {0};

template <typename T>
concept NodesAreSolutions = Branching<T> && requires(const T tree, Found& solution, Batch& batch) {
  // The current node, which is a solution.
  tree.Read(solution);
  tree.Add(solution, batch);
  // The choices that would lead to a solution. Any vertices of the graph and any rows are safe.
  { tree.ChoicesOf(solution) } -> std::same_as<std::optional<std::vector<Choice>>>;
};

template <typename T>
concept HasWholeSolutions =
    NodesAreSolutions<T> && requires(T tree, Found& solution, Batch& batch, Tally& tally,
                                     Random& random, Ranks ranks, void (*visit)()) {
      // For the current node, which is a solution. In a count it may stand for many.
      tree.Write(batch);
      tree.Count(tally);
      { tree.Ways() } -> std::same_as<mpz_class>;
      // Draws one of those. It may fail, whichever it would have been.
      { tree.Draw(random, solution) } -> std::same_as<bool>;

      // These write or count the current subtree in one go, and return its solutions; or they
      // decline, and change nothing. The first writes no more than so many, and the second's tally
      // may be null.
      { tree.WriteBundle(batch, uint64_t{1}) } -> std::same_as<std::optional<uint64_t>>;
      { tree.CountBundle(&tally) } -> std::same_as<std::optional<Wide>>;
      // This one counts too, and calls `visit` at the solution of each rank that the subtree has.
      { tree.PickBundle(ranks, visit) } -> std::same_as<std::optional<Wide>>;
      // At the end of a count: adds to the tally what CountBundle has held back.
      tree.Settle(tally);
    };

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_WHOLE_SOLUTIONS_H_
