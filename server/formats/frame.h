#ifndef PATHLIFT_SERVER_FORMATS_FRAME_H_
#define PATHLIFT_SERVER_FORMATS_FRAME_H_

#include <cstddef>
#include <set>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/read_graph.h"
#include "server/formats/read_options.h"
#include "server/graph/column.h"

namespace pathlift {

// A table that arrives column by column, as a data frame does. Of each column only the name, the
// codes and the texts count; the texts need not be distinct or in use. The empty text is a missing
// value, and any other is taken as it is.
struct Frame {
  std::vector<Column> columns = {};
  bool named = true;  // Otherwise the columns' names are ignored.
  // Columns, from 0, of which only the first rows are given.
  std::set<size_t> partial = {};
  // Columns of integers. If they hold the ends, and those are 0 to n - 1, each is its own vertex.
  std::set<size_t> integers = {};
};

// Gives the graph or the refusal that the same table gives as a file. A message counts the names as
// line 1. INVALID_ARGUMENT also if the columns differ in length, or a code has no text.
//
// If it needs more rows of partial columns, it gives no graph but ReadReport::wanted_columns.
absl::StatusOr<ParsedGraph> ReadFrame(const Frame& frame, const ReadOptions& options,
                                      Interrupt& interrupt);

namespace formats {

class Sink;

// As ReadVertexTable, for one that has `columns`.
absl::Status ReadVertexFrame(const VertexTable& table, const Labels& labels, Sink& sink);

}  // namespace formats

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_FORMATS_FRAME_H_
