#ifndef PATHLIFT_SERVER_FORMATS_TABLES_STYLE_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_STYLE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "server/formats/direction.h"
#include "server/formats/tables/rows.h"

namespace pathlift::formats {

// What a format knows about its table's first row.
enum class FirstRow : uint8_t {
  kUnknown,
  kHeader,
  kEdge,  // Unless it has telling names.
};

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

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_STYLE_H_
