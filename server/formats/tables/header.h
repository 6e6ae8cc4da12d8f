#ifndef PATHLIFT_SERVER_FORMATS_TABLES_HEADER_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_HEADER_H_

#include <cstddef>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/read_options.h"
#include "server/formats/source.h"
#include "server/formats/tables/rows.h"
#include "server/formats/tables/style.h"

namespace pathlift::formats {

// A header is looked for among this many rows.
inline constexpr size_t kMostTitleRows = 30;

// What stands above a table's edges.
struct Top {
  size_t titles = 0;    // Rows.
  bool header = false;  // The row after them names the columns.
  bool marked = false;  // That row starts with a mark that stands above no column.
};

// `rows` are the first of the source, and there is one at least. The options overrule the style.
absl::StatusOr<Top> FindTop(const Source& source, Rows rows, const TableStyle& style,
                            const ReadOptions& options, Interrupt& interrupt);

// Whether a row is 0, 1, 2, ..., perhaps after an empty cell, as pandas names columns by default.
bool NumbersColumns(const Row& row);

// Whether white space stands before `row` on its line, and none before `next`.
bool IsIndented(const Source& source, const Row& row, const Row& next);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_HEADER_H_
