#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_TWO_WAYS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_TWO_WAYS_H_

// A pattern with ^ may follow an arc against its direction. Its query therefore searches a graph
// that has every arc both ways, so that no cut, bound or test needs to know. Only the pattern asks
// which way a row is taken.
//
//   the rows    a -0-> b    b -1-> a    c -2-> b
//   here        a -> b and b -> a have the rows 0 1;   b -> c and c -> b have the row 2

#include <cstddef>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/columns/filter.h"

namespace pathlift {

struct TwoWays final : Derived {
  // Of the rows that pass `filter`, which may be null. `memo` is that of the graph which it leaves.
  static absl::StatusOr<std::shared_ptr<const TwoWays>> Of(const LabeledGraph& stored,
                                                           const Filter* filter, const Memo& memo,
                                                           Interrupt& interrupt);

  // In increasing order, and never empty.
  EdgeRows RowsOf(Arc arc) const { return {rows.data() + first[arc], first[arc + 1] - first[arc]}; }
  size_t memory_bytes() const override {
    return graph.memory_bytes() + (first.capacity() + rows.capacity()) * sizeof(EdgeRow);
  }

  Graph graph;                        // Directed.
  std::vector<uint32_t> first = {0};  // By arc, in `rows`; and one more.
  std::vector<EdgeRow> rows;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_TWO_WAYS_H_
