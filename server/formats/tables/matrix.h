#ifndef PATHLIFT_SERVER_FORMATS_TABLES_MATRIX_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_MATRIX_H_

#include "absl/status/status.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/formats/tables/matrix_shape.h"
#include "server/formats/tables/rows.h"
#include "server/formats/tables/style.h"

namespace pathlift::formats {

// Every entry that is not zero, empty or missing is an edge from its row to its column. Without
// names, rows and columns are numbered from 0, and must be as many unless they are two sides.
// `rows` are the first of the source.
absl::Status ReadMatrix(const Source& source, const TableStyle& style, Rows rows, MatrixShape shape,
                        Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_MATRIX_H_
