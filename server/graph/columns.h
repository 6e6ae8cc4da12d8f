#ifndef PATHLIFT_SERVER_GRAPH_COLUMNS_H_
#define PATHLIFT_SERVER_GRAPH_COLUMNS_H_

// What a graph's file says beyond the simple graph. A row is an edge as the file gave it, so rows
// include parallel edges and loops. Each arc of the simple graph stands for one or more rows.
//
//   row  ends  km        the simple graph       the rows of the arcs a-b and b-a: 0 2
//    0   a b    7                               the rows of the arcs b-c and c-b: 1
//    1   b c    2          a --- b --- c        the loops of c: 3
//    2   b a    5
//    3   c c    1
//
// A row takes 8 bytes, 4 for each of its arcs, and 4 for each column. Each arc and vertex takes 4.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/column.h"
#include "server/graph/graph.h"
#include "server/graph/labels.h"

namespace pathlift {

using EdgeRow = uint32_t;
using EdgeRows = std::span<const EdgeRow>;

inline constexpr EdgeRow kMostRows = (EdgeRow{1} << 31) - 1;

// Immutable, so any number of threads may read it.
class Columns {
 public:
  struct Parts {
    std::vector<Edge> ends = {};  // By row.
    // By row: its number in the file, from 1. May be left empty for 1, 2, 3 and so on. The two arcs
    // that an undirected edge gives a directed graph are two rows with one number.
    std::vector<uint32_t> numbers = {};
    std::vector<Column> columns = {};  // Of edges and of vertices, in any mix.
  };

  // INVALID_ARGUMENT unless the rows are those of exactly the graph's edges, with any loops, and
  // each column has a cell for each row or vertex. O(rows * log degree).
  static absl::StatusOr<std::shared_ptr<const Columns>> Make(const Graph& graph, Parts parts,
                                                             Interrupt& interrupt);

  EdgeRow row_count() const { return static_cast<EdgeRow>(parts_.ends.size()); }
  Edge ends(EdgeRow row) const { return parts_.ends[row]; }
  uint32_t number(EdgeRow row) const {
    return parts_.numbers.empty() ? row + 1 : parts_.numbers[row];
  }

  // In increasing order, and never empty. Both arcs of an undirected edge have the same rows.
  EdgeRows RowsOf(Arc arc) const { return Group(arc); }
  EdgeRows LoopsOf(Vertex v) const { return Group(arc_count_ + v); }

  // Those of edges come first.
  std::span<const Column> all() const { return parts_.columns; }
  // `numbers` is empty if it can be.
  const Parts& parts() const { return parts_; }
  // With room for the lines of each origin, whether they are known or not.
  size_t memory_bytes() const;

 private:
  Columns() = default;

  EdgeRows Group(size_t group) const {
    return {rows_.data() + starts_[group], rows_.data() + starts_[group + 1]};
  }
  absl::Status GroupRows(const Graph& graph, Interrupt& interrupt);

  Parts parts_;
  Arc arc_count_ = 0;
  std::vector<uint32_t> starts_;  // In `rows_`: of each arc's rows, then of each vertex's loops.
  std::vector<EdgeRow> rows_;
};

// The column that `wanted` means, as for MatchColumn. INVALID_ARGUMENT lists those that there are,
// or says how to keep some.
absl::StatusOr<const Column*> FindEdgeColumn(const LabeledGraph& graph, std::string_view wanted);
absl::StatusOr<const Column*> FindVertexColumn(const LabeledGraph& graph, std::string_view wanted);

// Such as "edge 7 (from 'a' to 'b')".
std::string DescribeRow(const LabeledGraph& graph, EdgeRow row);

// INVALID_ARGUMENT about the cell of a row or vertex, with its file and line if they are known:
// "roads.csv:8: the km of edge 7 (from 'a' to 'b') " and then `fault`, such as "is empty".
absl::Status CellError(const LabeledGraph& graph, const Column& column, size_t index,
                       std::string_view fault);

// In quotes, and cut short if it is long.
std::string QuotedCell(std::string_view text);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_COLUMNS_H_
