#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_NAMED_CELLS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_NAMED_CELLS_H_

// Finds the cells that the values of a test or a pattern name. A value names the cells that have
// its text. In a column of numbers it names those that equal it, so 1 finds 1.0. A number with a
// zero in front, such as 007, is a code, and a column that has one is no column of numbers.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/columns/scanner.h"
#include "server/graph/column.h"
#include "server/graph/decimal.h"

namespace pathlift {

// Nothing for a code, which is also what has too many digits to be read without rounding.
std::optional<Decimal> PlainNumber(std::string_view text, bool decimal_comma);
// What programs write among numbers where they have none.
bool StandsForNoNumber(std::string_view text);

struct NamedValue {
  std::string text;
  Scanner place;  // Where it was read, for messages.
};

// For each value, the codes of its cells. It takes one or two passes over the column's texts,
// however many the values are. Unless `allow_unknown`, a value without a cell is INVALID_ARGUMENT,
// which suggests the nearest.
absl::StatusOr<std::vector<std::vector<CellCode>>> FindNamedCells(
    const Column& column, std::span<const NamedValue> values, bool allow_unknown,
    Interrupt& interrupt);

// For a column of numbers, by code: texts that are equal where the numbers are. Else nothing.
std::optional<std::vector<std::string>> SpelledAsNumbers(const Column& column,
                                                         Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_NAMED_CELLS_H_
