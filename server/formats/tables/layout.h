// The one judge of tables, whether their rows come from a text, a sheet, JSON or a frame.
//
// A *doubt* is evidence for two readings that give different graphs. It is a refusal, which names
// the option for each reading. Without such evidence a table is read as a list of edges.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_LAYOUT_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_LAYOUT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/read_options.h"
#include "server/formats/source.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/header.h"
#include "server/formats/tables/matrix_shape.h"
#include "server/formats/tables/rows.h"
#include "server/formats/tables/style.h"

namespace pathlift::formats {

// How to read a table.
struct Layout {
  // As where files were joined.
  bool RepeatsHeader(const Row& row) const;

  // If this is set, the table is a matrix and only `notes` applies too.
  std::optional<MatrixShape> matrix;

  Top top;
  std::vector<std::string> header;  // A name for each column, or none.
  Ends ends;
  bool guessed = false;  // Neither the header nor the user named the ends.
  // The columns that are not named here hold data of the edges.
  std::optional<size_t> index_column;
  std::optional<size_t> direction_column;
  // The table declares no direction, but its ends have names such as payer and payee.
  bool names_say_direction = false;

  std::vector<std::string> notes;  // What the user may not expect, though the evidence is clear.
};

// Gives the layout of a table of edges or a matrix, or else the doubt. It changes nothing. `sample`
// must have a row. A few questions, such as whether a label ever comes again, take a pass over
// `source`; the answer is void if that is interrupted.
absl::StatusOr<Layout> JudgeTable(const Source& source, const Sample& sample,
                                  const TableStyle& style, const ReadOptions& options,
                                  Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_LAYOUT_H_
