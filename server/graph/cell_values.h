#ifndef PATHLIFT_SERVER_GRAPH_CELL_VALUES_H_
#define PATHLIFT_SERVER_GRAPH_CELL_VALUES_H_

// Reads a column as numbers or as dates. Each distinct text is parsed once. What one cell leaves in
// doubt, the others may settle: 03/04/2024 is in April if the column has 25/04/2024.

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/column.h"
#include "server/graph/dates.h"
#include "server/graph/decimal.h"
#include "server/graph/labels.h"

namespace pathlift {

// How to read a column.
struct CellReading {
  bool dates = false;          // Whether it may hold dates or times of day.
  bool compact_dates = false;  // Whether numbers are dates if they all look like 20240130.
  DateOrder order = DateOrder::kUnknown;
  bool skips_empty = false;  // An empty cell is left unread, and is no error.
  // By row or vertex: 1 for the cells to read. Empty for all. The others may hold anything, though
  // they still help to settle a doubt.
  std::span<const uint8_t> wanted = {};
};

struct CellValues {
  enum class Kind : uint8_t { kNumbers, kDates, kTimesOfDay };

  // With a `time_unit`, the column's numbers count 10^time_unit seconds, from 1970 on.
  //
  // A value to compare with the cells, such as the 1000 in `amount>=1000`.
  absl::StatusOr<Decimal> ParseValue(std::string_view text,
                                     std::optional<int> time_unit = std::nullopt) const;
  // A difference between two cells, not negative: a number for numbers, and else such as "7d".
  absl::StatusOr<Decimal> ParseSpan(std::string_view text,
                                    std::optional<int> time_unit = std::nullopt) const;

  Kind kind = Kind::kNumbers;
  DateOrder order = DateOrder::kUnknown;  // As given, or as the cells settle it.
  bool decimal_comma = false;             // Whether a cell has one.
  bool has_values = true;                 // If no cell was read, the column has no kind.
  // The value of row or vertex i is by_code[column.codes[i]]. Dates and times are in seconds, and
  // InUnits(value, -9) is exact for them.
  std::vector<Decimal> by_code = {};
  // By code: whether the text was read. One that was not has the value of the first that was.
  std::vector<uint8_t> is_read = {};
};

// The first cell to read decides the kind. A CellError names the first that is empty, does not
// parse or stays in doubt.
absl::StatusOr<CellValues> ReadCells(const LabeledGraph& graph, const Column& column,
                                     const CellReading& reading, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_CELL_VALUES_H_
