#ifndef PATHLIFT_SERVER_FORMATS_MENTIONS_H_
#define PATHLIFT_SERVER_FORMATS_MENTIONS_H_

// A mention is a place where a file names an edge. Mostly each is one row of the graph's Columns.
// But a matrix or a list of neighbours may mention an undirected edge at both ends, and an
// undirected edge is two arcs of a directed graph:
//
//   a: b 7       mentions  a-b 7, b-a 7, b-c 2
//   b: a 7, c 2  rows      a-b 7, b-c 2          or as arcs  a>b 7, b>a 7, b>c 2, c>b 2

#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/columns.h"
#include "server/graph/labels.h"

namespace pathlift::formats {

struct Mention {
  Edge ends;
  bool mirrored;    // Unless it is an arc, a mention from the other end would be of the same edge.
  bool undirected;  // The file says so.
};

// The cells of the edges' `columns`, and the `lines` that those share, come by mention and leave by
// row. Two mentions of one edge must have equal texts or equal numbers.
absl::StatusOr<Columns::Parts> RowsOfMentions(std::vector<Mention> mentions,
                                              std::vector<Column> columns, CellOrigin& lines,
                                              const LabeledGraph& graph, Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_MENTIONS_H_
