#ifndef PATHLIFT_SERVER_FORMATS_VERTEX_TABLE_H_
#define PATHLIFT_SERVER_FORMATS_VERTEX_TABLE_H_

// Reads a table of vertex columns, in any packing, encoding and dialect of a table of edges.
//
//   name,age,town      The key is the column that holds the most labels, among those called
//   ann,31,Bonn        id, label, name, node or vertex, and the first. The first row is a header
//   bob,45,Kiel        unless its key is a label.

#include "absl/status/status.h"
#include "server/formats/read_options.h"
#include "server/formats/sink.h"
#include "server/graph/labels.h"

namespace pathlift::formats {

// Gives the cells to the sink's collector. Rows without a vertex, and vertices without a row, get a
// note. Two different rows for one vertex are an error.
absl::Status ReadVertexTable(const VertexTable& table, const Labels& labels, Sink& sink);
// The same for a text or a grid. `has_header` if its first row is known to be one.
absl::Status ReadVertexRows(const Source& source, bool has_header, const Labels& labels,
                            Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_VERTEX_TABLE_H_
