#ifndef PATHLIFT_SERVER_GRAPH_CELL_PARSER_H_
#define PATHLIFT_SERVER_GRAPH_CELL_PARSER_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "server/graph/cell_values.h"

namespace pathlift {

// As ReadCells, beside which it is defined, for cells that come one at a time. Only earlier cells
// can settle a doubt, and the first fixes the kind.
class CellParser {
 public:
  // Heeds neither `reading.skips_empty` nor `reading.wanted`.
  CellParser(const ColumnHead& head, const CellReading& reading);

  // The message of a failure follows the cell's name: "is 'x', which is no number".
  absl::StatusOr<Decimal> Read(std::string_view text);

  // Without any cells.
  const CellValues& type() const { return type_; }
  // Rises with each cell that settles something. Those cells alone would teach another the same.
  int lessons() const { return lessons_; }

 private:
  absl::StatusOr<Decimal> ReadNumber(std::string_view text);
  absl::StatusOr<Decimal> ReadDate(std::string_view text);

  CellReading reading_;
  CellValues type_;
  bool is_spelled_date_ = false;  // And not a number such as 20240130.
  char mark_ = '\0';              // The decimal mark, once a cell has shown it.
  int lessons_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_CELL_PARSER_H_
