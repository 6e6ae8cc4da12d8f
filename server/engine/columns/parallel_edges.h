#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_PARALLEL_EDGES_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_PARALLEL_EDGES_H_

// How the weights of parallel edges compare. Where they differ, a query may need to say which one
// it means.

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/columns/values.h"

namespace pathlift {

struct ParallelEdges final : Derived {
  using RowPair = std::pair<EdgeRow, EdgeRow>;

  // `passes` is by row, or empty for all rows, and `memo` must tell different ones apart. It takes
  // one pass over the rows, and none if the graph has no parallel edge or loop.
  static absl::StatusOr<std::shared_ptr<const ParallelEdges>> Of(const LabeledGraph& stored,
                                                                 const ValueColumn& weights,
                                                                 std::span<const uint8_t> passes,
                                                                 const Memo& memo,
                                                                 Interrupt& interrupt);

  size_t memory_bytes() const override { return sizeof(ParallelEdges); }

  size_t most_rows = 1;              // Between any two vertices.
  std::optional<RowPair> differing;  // Two parallel rows with different weights.
  // In an undirected graph: a row a,b whose weight no row b,a has, and a row b,a.
  std::optional<RowPair> opposed;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_PARALLEL_EDGES_H_
