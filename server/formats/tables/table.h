// Reads rows of cells as a graph. The rows come from a text, or from a Grid.
//
//   dialect.h          how the lines of a text split into cells
//   layout.h           judges from the first rows, and gives a layout or a doubt. It asks:
//     matrix_shape.h     are the cells a matrix?
//     header.h           what stands above the edges?
//     ends.h             which columns hold the ends? (with bare_rows.h)
//     doubts.h           are the rows edges at all?
//     header_doubts.h    do the names fit their columns?
//   edge_rows.h        reads all the rows, unless matrix.h or lists.h does
//   late_doubts.h      doubts that show only then

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_TABLE_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_TABLE_H_

#include <string_view>

#include "absl/status/status.h"
#include "server/formats/grid.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/formats/tables/style.h"

namespace pathlift::formats {

// The shape that the user asks for with the name of a format, or kOpen.
TableStyle::Shape AskedShape(const ReadOptions& options);

// SNAP's "# Directed graph" and KONECT's "% asym", among the comments at the top of a text.
Direction DirectionInComments(std::string_view text);

absl::Status ReadTable(const Source& source, TableStyle style, Sink& sink);

// Errors call it `name`.
absl::Status ReadGrid(const Grid& grid, std::string_view name, const TableStyle& style, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_TABLE_H_
