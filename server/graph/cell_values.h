#ifndef PATHLIFT_SERVER_GRAPH_CELL_VALUES_H_
#define PATHLIFT_SERVER_GRAPH_CELL_VALUES_H_

// Reads a whole column as numbers or as dates. Each distinct text is parsed once. What one cell
// leaves in doubt, the others may settle: 03/04/2024 is in April if the column has 25/04/2024.

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/column.h"
#include "server/graph/dates.h"
#include "server/graph/decimal.h"
#include "server/graph/labels.h"

namespace pathlift {

struct CellValues {
  enum class Kind : uint8_t { kNumbers, kDates, kTimesOfDay };

  // A value to compare with the cells, such as the 1000 in `amount>=1000`.
  absl::StatusOr<Decimal> ParseValue(std::string_view text) const;
  // A difference between two cells, not negative: a number for numbers, and else such as "7d".
  absl::StatusOr<Decimal> ParseSpan(std::string_view text) const;

  Kind kind = Kind::kNumbers;
  DateOrder order = DateOrder::kUnknown;  // As given, or as the cells settle it.
  bool decimal_comma = false;             // Whether a cell has one.
  // The value of row or vertex i is by_code[column.codes[i]]. Dates and times are in seconds, and
  // InUnits(value, -9) is exact for them.
  std::vector<Decimal> by_code = {};
};

// Both give a CellError for the first cell that is empty, does not parse or stays in doubt.
absl::StatusOr<CellValues> ReadNumbers(const LabeledGraph& graph, const Column& column,
                                       Interrupt& interrupt);
// The first cell decides the kind.
absl::StatusOr<CellValues> ReadNumbersOrDates(const LabeledGraph& graph, const Column& column,
                                              DateOrder order, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_CELL_VALUES_H_
