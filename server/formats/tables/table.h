// Reads rows of cells as a graph. The steps, each of which judges from the first rows:
//
//   dialect.h        how lines split into cells
//   matrix_shape.h   whether the cells are a matrix
//   header.h         what stands above the edges
//   layout.h         what each column is for, with ends.h
//   edge_rows.h      reads all the rows
//   doubts.h         signs, before and after that, that the rows are no edges
//
// Formats that hold a table in another syntax (workbooks, JSON) fill a Grid and come here too.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_TABLE_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_TABLE_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "server/formats/grid.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/formats/tables/header.h"
#include "server/formats/tables/rows.h"

namespace pathlift::formats {

// What a format knows about its table beforehand.
struct TableStyle {
  enum class Shape : uint8_t {
    kOpen,   // Edges or a matrix, as the evidence has it.
    kEdges,  // An edge in each row.
    kPlain,  // The same, with no title and no header, unless the options say so.
    kMatrix,
    kLists,    // A vertex and its neighbours in each row.
    kColumns,  // An edge in each column.
  };

  const char* start = nullptr;  // Of the rows, unless they start at the top.
  Dialect dialect = {',', true};
  Direction direction = Direction::kUnstated;
  Shape shape = Shape::kOpen;  // A format that the user names overrules it.
  FirstRow first_row = FirstRow::kUnknown;
  std::vector<std::string> names = {};  // Of the columns, if the format fixes them.
  bool two_sides = false;               // The columns number their vertices separately.
};

// The shape that the user asks for with the name of a format, or kOpen.
TableStyle::Shape AskedShape(const ReadOptions& options);

absl::Status ReadTable(const Source& source, TableStyle style, Sink& sink);

// Errors call it `name`.
absl::Status ReadGrid(const Grid& grid, std::string_view name, const TableStyle& style, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_TABLE_H_
